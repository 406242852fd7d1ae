/** The options that say what a server may do, and how they combine with a policy file. */

import { quote } from "../base/failure.ts";
import { dirname, resolve } from "../base/path.ts";
import { pathFromUri } from "../files/spelling.ts";
import { absolutePath } from "../policy/environment.ts";
import { anchorPaths } from "../policy/paths.ts";
import type { PolicySettings } from "../policy/settings.ts";
import type { CommandLine, Flag } from "./flags.ts";
import { UsageError } from "./output.ts";

export const OPTIONS = {
  "read": { value: "DIR", repeats: true, help: "Grant a folder for reading, as a bare DIR does" },
  "write": { value: "DIR", repeats: true, help: "Grant a folder for reading and writing" },
  "deny": { value: "GLOB", repeats: true, help: "Hide what matches. This always wins" },
  "expose": { value: "GLOB", repeats: true, help: "Lift a built-in rule, such as the one on .env" },
  "protect": { value: "GLOB", repeats: true, help: "Keep what matches read-only" },
  "trash": { help: "Offer trash_file, which undo_change reverses" },
  "state": { value: "DIR", help: "Where the undo history and the index are kept" },
  "keep-index": { help: "Keep the search index between runs" },
  "client-roots": { help: "Narrow the folders to the client's roots" },
  "offline": { help: "Allow no network. Otherwise web_search is on" },
  "search": { value: "NAME", help: "duckduckgo (the default), searxng, brave or tavily" },
  "search-url": { value: "URL", help: "Where queries go" },
  "search-fallback": { value: "NAME", repeats: true, help: "Where to search when that fails" },
  "fetch": {
    value: "HOST",
    repeats: true,
    help: "Grant HOST[:PORT], *.example.com or * to web_fetch",
  },
  "fetch-results": { help: "Let web_fetch open the URLs that web_search returned" },
  "fetch-ask": { help: "Let web_fetch ask you about any other URL" },
  "proxy": { value: "URL", help: "Send every request through an HTTP or SOCKS5 proxy" },
  "ca-file": { value: "FILE", help: "Trust further certificate authorities" },
  "policy": { value: "FILE", help: "Read settings from JSONC. Flags add to it and override it" },
  "audit": { value: "FILE", help: "Append a record of each call" },
  "rate-limit": { value: "N", help: "Calls a minute in all; 0 lifts every rate limit" },
  "http": { value: "[HOST:]PORT", help: "Serve HTTP, on 127.0.0.1 by default" },
  "token-file": { value: "FILE", help: "The bearer token. Default: $MCP_SECURE_LOCAL_TOKEN" },
  "tls-cert": { value: "FILE", help: "The certificate, needed beyond loopback" },
  "tls-key": { value: "FILE", help: "The certificate's private key" },
  "isolate": { help: "Run tools in narrowed workers, as the binary always does" },
  "log-level": { value: "LEVEL", help: "debug, info (the default), warn, error or off" },
} as const satisfies Record<string, Flag>;

export const AUDIT_OPTIONS = {
  tool: { value: "NAME", help: "Only this tool, prompt or resource template" },
  client: { value: "NAME", help: "Only this client or token" },
  denied: { help: "Only refusals" },
  since: { value: "TIME", help: "Only from a date or time, or the last 30m, 12h or 7d" },
  grep: { value: "TEXT", help: "Only records that hold this text" },
  json: { help: "Print the records themselves" },
} as const satisfies Record<string, Flag>;

const SINCE = { value: "TIME", help: "Only from a date or time, or the last 30m, 12h or 7d" };

export const HISTORY_OPTIONS = {
  since: SINCE,
  change: { value: "N", help: "Only the change with this number" },
  diff: { help: "Show the newest of them as a diff" },
} as const satisfies Record<string, Flag>;

export const UNDO_OPTIONS = {
  "since": { ...SINCE, help: "Reverse every change since then, newest first" },
  "change": { value: "N", help: "Reverse this change, which may itself be an undo" },
  "dry-run": { help: "Say what would be reversed, and change nothing" },
  "force": { help: "Also replace what was changed since. That is kept in the history" },
} as const satisfies Record<string, Flag>;

export const CONFIG_OPTIONS = {
  apply: { help: "Merge it into the client's file, and keep a backup" },
} as const satisfies Record<string, Flag>;

export const GENERAL_OPTIONS = {
  help: { help: "Print this help" },
  version: { help: "Print the version" },
} as const satisfies Record<string, Flag>;

export type Flags = CommandLine<keyof typeof OPTIONS>["flags"];

/** What every command that concerns a server is given. */
export interface Invocation {
  flags: Flags;
  /** The bare folders and those of `--read` and `--write`, in the order given. */
  folders: string[];
  /** The main module. */
  entry: URL;
}

/** The flags whose values have a form that the schema checks, by key. The rest take any text. */
export const FLAG_OF_KEY: Record<string, string> = {
  "search.provider": "search",
  "search.url": "search-url",
  "search.fallbacks": "search-fallback",
  "fetch.hosts": "fetch",
  "network.proxy": "proxy",
  "http.listen": "http",
  "logLevel": "log-level",
};

export function isIsolated({ flags }: Invocation): boolean {
  return Deno.build.standalone || flags.isolate !== undefined;
}

/** Where the source is, if it runs from a checkout. */
export function sourceFolder(entry: URL): string | undefined {
  if (Deno.build.standalone || entry.protocol !== "file:") return undefined;
  return dirname(resolve(pathFromUri(entry.href)));
}

/** Reads the policy file, if there is one, and lays the flags over it. */
export async function loadSettings(given: Omit<Invocation, "entry">): Promise<PolicySettings> {
  const { flags } = given;
  const own = anchorPaths(await checkedFlags(given));
  if (!flags.policy) return own;
  const file = (await import("../policy/file.ts")).readPolicyFile(flags.policy[0]);
  // The file's folders come first, also if they are writable.
  file.read = [...file.read ?? [], ...file.write ?? []];
  // An address or a key that was meant for one provider must not go to another.
  if (file.search && flags.search && flags.search[0] !== (file.search.provider ?? "duckduckgo")) {
    file.search = { ...file.search, url: undefined, apiKeyFile: undefined };
  }
  return merge(file, own) as PolicySettings;
}

/** The same options with absolute paths, for a client that starts the server in another folder. */
export function portableArguments({ flags, folders }: Invocation): string[] {
  const { read: _, write = [], ...rest } = flags;
  const { deny, expose, protect } = flags;
  const globs = anchorPaths({ deny, expose, protect }) as Flags;
  return [
    ...folders.flatMap((dir) => [write.includes(dir) ? "--write" : "--read", absolutePath(dir)]),
    ...Object.entries({ ...rest, ...globs }).flatMap(([name, values]) => {
      const { value }: Flag = OPTIONS[name as keyof Flags];
      if (!value) return `--${name}`;
      const isPath = value === "FILE" || value === "DIR";
      return (values ?? []).flatMap((one) =>
        one.startsWith("-") && !isPath
          ? `--${name}=${one}`
          : [`--${name}`, isPath ? absolutePath(one) : one]
      );
    }),
  ];
}

/** The schema needs zod, which is a quarter of a launch, so it is loaded only if it has work. */
async function checkedFlags(
  { flags, folders }: Omit<Invocation, "entry">,
): Promise<PolicySettings> {
  if (folders.includes("")) throw new UsageError('Cannot use "": give the path of a folder');
  const settings = settingsOf(flags, folders) as PolicySettings;
  if (!Object.values(FLAG_OF_KEY).some((flag) => flag in flags)) return settings;
  return (await import("../policy/validate.ts")).validateSettings(settings, (path) => {
    const flag = FLAG_OF_KEY[path.slice(0, 2).join(".")];
    return `Cannot use ${flag ? `--${flag}` : "the command line"}`;
  });
}

function settingsOf(flags: Flags, folders: string[]): unknown {
  const one = (name: keyof Flags): string | undefined => flags[name]?.[0];
  const on = (name: keyof Flags): true | undefined => flags[name] && true;
  const total = one("rate-limit");
  if (total !== undefined && !(/^\d+$/.test(total) && Number.isSafeInteger(Number(total)))) {
    throw new UsageError(
      `Cannot use --rate-limit ${quote(total)}: give a number of calls a minute, such as 600`,
    );
  }
  return merge({}, {
    read: folders,
    write: flags.write,
    deny: flags.deny,
    expose: flags.expose,
    protect: flags.protect,
    trash: on("trash"),
    state: one("state"),
    keepIndex: on("keep-index"),
    clientRoots: on("client-roots"),
    offline: on("offline"),
    search: {
      provider: one("search"),
      url: one("search-url"),
      fallbacks: flags["search-fallback"]?.map((provider) => ({ provider })),
    },
    fetch: { hosts: flags.fetch, results: on("fetch-results"), ask: on("fetch-ask") },
    network: { proxy: one("proxy"), caFile: one("ca-file") },
    audit: { file: one("audit") },
    rateLimits: { total: total && Number(total) },
    http: {
      listen: one("http"),
      tokenFile: one("token-file"),
      tlsCertFile: one("tls-cert"),
      tlsKeyFile: one("tls-key"),
    },
    logLevel: one("log-level"),
  });
}

/** Lists are joined and values replaced. What `over` leaves unset or empty changes nothing. */
function merge(under: unknown, over: unknown): unknown {
  if (Array.isArray(over)) return [...under as unknown[] ?? [], ...over];
  if (typeof over !== "object" || over === null) return over ?? under;
  const merged: Record<string, unknown> = { ...under as object };
  for (const [key, value] of Object.entries(over)) {
    const result = merge(merged[key], value);
    if (result !== undefined) merged[key] = result;
  }
  return Object.keys(merged).length > 0 ? merged : undefined;
}
