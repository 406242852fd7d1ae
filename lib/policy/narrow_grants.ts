import type { Capability } from "../base/capability.ts";
import type { Grants } from "./policy.ts";

/** The grants as they look to a caller that has only these capabilities, if it is held to some. */
export function narrowGrants(grants: Grants, usable: readonly Capability[] | undefined): Grants {
  if (!usable) return grants;
  const { folders, protect: _, search, fetch, ...rules } = grants;
  const canWrite = usable.includes("write");
  const canSearch = usable.includes("search");
  const files = canWrite
    ? grants
    : usable.includes("read")
    ? { ...rules, folders: folders.map(({ path }) => ({ path, writable: false })) }
    : { folders: [], deny: [], expose: [], clientRoots: false, maskSecrets: true };
  return {
    ...files,
    search: canSearch ? search : [],
    fetch: usable.includes("fetch")
      ? { ...fetch, results: fetch.results && canSearch }
      : { hosts: [], results: false, ask: false },
  };
}
