import { showName } from "../base/show_name.ts";
import type { Grants } from "./policy.ts";

/** The grants in words, a line for each. */
export function describeGrants(grants: Grants): string[] {
  const { folders, missing = [], deny, protect = [], expose, search } = grants;
  const providers = search.map(({ provider, host }) => `${provider} (${host})`);
  const denied = ["credentials such as .env, private keys and .ssh", ...deny];
  const rules = [
    `Denied: ${denied.join(", ")}`,
    ...protect.length > 0 ? [`Read-only: ${protect.join(", ")}`] : [],
    ...expose.length > 0 ? [`Exposed: ${expose.join(", ")}`] : [],
    `Secrets in files: ${grants.maskSecrets ? "masked" : "not masked"}`,
    ...grants.clientRoots ? ["Folders are narrowed to the client's roots"] : [],
  ];
  return [
    ...folders.map(({ path, writable }) =>
      `${writable ? "Read and write" : "Read"}: ${showName(path)}`
    ),
    ...missing.map((path) => `Missing or unreadable when the server started: ${showName(path)}`),
    ...folders.length > 0 ? rules : ["Files: none (--read DIR or --write DIR grants a folder)"],
    `Search: ${providers.join(", then ") || "off"}`,
    `Fetch: ${fetchSources(grants).join(", ") || "off (--fetch HOST grants a host)"}`,
  ];
}

export function fetchSources({ fetch }: Grants): string[] {
  return [
    ...fetch.hosts.map((host) => host === "*" ? "any public host" : host),
    ...fetch.results ? ["URLs that web_search returned"] : [],
    ...fetch.ask ? ["URLs that the person approves"] : [],
  ];
}
