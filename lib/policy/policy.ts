import type { Capability } from "../base/capability.ts";
import { quote } from "../base/failure.ts";
import { formatHostPattern, type HostPattern } from "./hosts.ts";
import type { Limits, PolicySettings } from "./settings.ts";
import type { WebPolicy } from "./web_policy.ts";

export interface Root {
  /** Its real location. */
  path: string;
  /** The absolute path that was granted, which may lead there through a link. */
  alias: string;
  writable: boolean;
}

export interface Link {
  path: string;
  /** Where it ends. */
  target: string;
}

export interface LinkSearch {
  links: Link[];
  /** By the system's clock, which threads share. */
  ended: number;
  /** In milliseconds. */
  took: number;
}

export interface StatePolicy {
  /** Its real location. It may not exist yet. */
  folder: string;
  /** Whether the person named it. */
  isChosen: boolean;
  undo: { lifeMs: number; maxBytes: number } | undefined;
  keepIndex: boolean;
}

export interface FilePolicy {
  roots: Root[];
  /** Folders that were granted, but cannot be served. */
  missing: string[];
  deny: string[];
  expose: string[];
  protect: string[];
  trash: boolean;
  state: StatePolicy | undefined;
  /** Where this server or another keeps its state, which no tool may read. */
  stateFolders: string[];
  /** The server's own tokens and keys, which no tool may read. */
  secretFiles: string[];
  /** The server's own policy and logs, which no tool may change. */
  ownFiles: string[];
  clientRoots: boolean;
  maskSecrets: boolean;
  home: string | undefined;
  homeLinks: Link[];
  /** Present if another thread has just searched for the links. */
  linkSearch?: LinkSearch;
}

export interface Token {
  name: string;
  /** Either the token or its SHA-256. */
  secret?: string;
  sha256?: string;
  tools?: string[];
}

export interface HttpPolicy {
  listen: { host: string; port: number } | undefined;
  tokens: Token[];
  tls: { cert: string; key: string } | undefined;
  allowedHosts: HostPattern[];
  allowedOrigins: string[];
  stateKey: string | undefined;
}

export interface AuditPolicy {
  file: string;
  maxBytes: number;
  keep: number;
}

/** Settings once they are checked, completed with defaults and cut to the permissions held. */
export interface Policy {
  files: FilePolicy;
  web: WebPolicy;
  http: HttpPolicy;
  audit: AuditPolicy | undefined;
  limits: Limits;
  rateLimits: { total: number; tools: Record<string, number> };
  disabledTools: string[];
  logLevel: NonNullable<PolicySettings["logLevel"]>;
}

/** Something that was granted but cannot be served, or that deserves a second look. */
export interface Warning {
  /** The capability that it concerns, if it matters only to those who need that. */
  capability?: Capability;
  /** Whether a permission of Deno's is all that is missing. */
  permission?: boolean;
  message: string;
}

/** What a server grants now. It holds no secret. */
export interface Grants {
  /** The real paths of the granted folders. Relative paths start at the first. */
  folders: { path: string; writable: boolean }[];
  /** Folders that were granted but cannot be served, as when one does not exist. */
  missing?: string[];
  /** The read-only rules that were added to the built-in ones. */
  protect?: string[];
  /** The deny rules that were added to the built-in ones. */
  deny: string[];
  /** The globs that are freed from the built-in rules. */
  expose: string[];
  /** Whether the folders are narrowed to the client's roots. */
  clientRoots: boolean;
  /** Whether secrets in files are masked. */
  maskSecrets: boolean;
  /** The search providers, in the order in which they are tried. */
  search: { provider: string; host: string }[];
  /** Which URLs may be fetched. */
  fetch: { hosts: string[]; results: boolean; ask: boolean };
}

export function grantsOf({ files, web }: Policy): Grants {
  const { missing, deny, expose, protect, clientRoots, maskSecrets } = files;
  const { hosts, results, ask } = web.fetch;
  return {
    folders: files.roots.map(({ path, writable }) => ({ path, writable })),
    ...missing.length > 0 && { missing },
    ...protect.length > 0 && { protect },
    deny,
    expose,
    clientRoots,
    maskSecrets,
    search: web.search.providers.map(({ name, url }) => ({
      provider: name,
      host: new URL(url).host,
    })),
    fetch: { hosts: hosts.map(formatHostPattern), results, ask },
  };
}

/** For a capability that is not granted: how to grant it. */
export function missingGrant({ files, web }: Policy, capability: Capability): string | undefined {
  switch (capability) {
    case "read":
      if (files.roots.length > 0) return undefined;
      return files.missing.length > 0
        ? unserved(files.missing[0])
        : "no folder is granted; pass --read DIR";
    case "write":
      return files.roots.some((root) => root.writable)
        ? undefined
        : "no folder is writable; pass --write DIR";
    case "search":
      return web.search.providers.length > 0
        ? undefined
        : "search is off; drop --offline, and give Deno --allow-net for the provider";
    case "fetch":
      return web.fetch.hosts.length > 0 || web.fetch.results || web.fetch.ask
        ? undefined
        : "no host is granted; pass --fetch HOST, without --offline";
  }
}

export function unserved(folder: string): string {
  return `the granted folder ${quote(folder)} was missing or unreadable when the server started; ` +
    "ask the person to check its path and restart the server";
}

export const NO_TRASH = {
  rule: "no trash grant",
  cause: "nothing may be deleted; pass --trash to allow it",
};

export const NO_HISTORY = {
  rule: "no undo history",
  cause: "no undo history is kept, as undo.enabled is off or Deno's permissions do not reach the " +
    "state folder; the server's log names the flag",
};
