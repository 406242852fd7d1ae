import type { Grants } from "./policy.ts";

/** The grants in words, a line for each. */
export function describeGrants(grants: Grants): string[] {
  const { folders, deny, expose, search, fetch } = grants;
  const sources = [
    ...fetch.hosts.map((host) => host === "*" ? "any public host" : host),
    ...fetch.results ? ["URLs that web_search returned"] : [],
    ...fetch.ask ? ["URLs that the person approves"] : [],
  ];
  const providers = search.map(({ provider, host }) => `${provider} (${host})`);
  const denied = ["credentials such as .env, private keys and .ssh", ...deny];
  const fileLines = [
    ...folders.map(({ path, writable }) => `${writable ? "Read and write" : "Read"}: ${path}`),
    `Denied: ${denied.join(", ")}`,
    ...expose.length > 0 ? [`Exposed: ${expose.join(", ")}`] : [],
    `Secrets in files: ${grants.maskSecrets ? "masked" : "not masked"}`,
    ...grants.clientRoots ? ["Folders are narrowed to the client's roots"] : [],
  ];
  return [
    ...folders.length > 0 ? fileLines : ["Files: none (--read DIR or --write DIR grants a folder)"],
    `Search: ${providers.join(", then ") || "off"}`,
    `Fetch: ${sources.join(", ") || "off (--fetch HOST grants a host)"}`,
  ];
}
