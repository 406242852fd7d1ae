/** The bounds on what one message or call may cost. */
export interface Limits {
  /** The size of an incoming message. 16 MiB by default. */
  messageBytes: number;
  /** How deeply an incoming message may nest. 64 by default. */
  messageDepth: number;
  /** The text in one result. 24,000 by default. */
  resultChars: number;
  /** The images and audio in one result. 5 MiB by default. */
  mediaBytes: number;
  /** A document to extract, packed and unpacked, or a file to edit. 64 MiB by default. */
  documentBytes: number;
  /** A download, after decompression. 10 MiB by default. */
  downloadBytes: number;
  /** The time for one call. 30 by default. */
  callSeconds: number;
  /** The calls that run at once. 64 by default. */
  concurrentCalls: number;
  /** The memory that the search index may take. 256 MiB by default. */
  indexBytes?: number;
}

/** Where searches go. */
export interface SearchProviderSettings {
  /** The kind of service. `"duckduckgo"` by default. */
  provider?: "duckduckgo" | "searxng" | "brave" | "tavily";
  /** The URL that queries go to. SearXNG has no default. */
  url?: string;
  /** The file that holds the key. `BRAVE_API_KEY` or `TAVILY_API_KEY` by default. */
  apiKeyFile?: string;
}

/** What a server may do. This is the shape of the policy file; `docs/policy.md` has every key. */
export interface PolicySettings {
  /** Folders that may be read. */
  read?: string[];
  /** Folders that may be read and written. */
  write?: string[];
  /** Globs of paths that may be neither read nor written. */
  deny?: string[];
  /** Globs of paths that are freed from the built-in rules. */
  expose?: string[];
  /** Globs of paths that may be read but not changed. */
  protect?: string[];
  /** Offer `trash_file` in the writable folders. */
  trash?: boolean;
  /** The folder for the undo history and the search index. By default, the system's usual one. */
  state?: string;
  /** How much undo history is kept. By default 14 days and 1 GiB. */
  undo?: { enabled?: boolean; days?: number; maxBytes?: number };
  /** Keep the search index in the state folder between runs. */
  keepIndex?: boolean;
  /** Narrow the folders to the client's roots. */
  clientRoots?: boolean;
  /** Mask well-known secrets in file content. On by default. */
  maskSecrets?: boolean;
  /** Allow no network at all. */
  offline?: boolean;
  /** Web search, which is on unless `offline` is set. */
  search?: SearchProviderSettings & {
    fallbacks?: SearchProviderSettings[];
    region?: string;
    safeSearch?: "off" | "moderate" | "strict";
    intervalMs?: number;
  };
  /** Which URLs may be fetched. None by default. */
  fetch?: { hosts?: string[]; results?: boolean; ask?: boolean; robots?: boolean };
  /** How requests leave the machine. */
  network?: {
    allowAddresses?: string[];
    userAgent?: string;
    proxy?: string;
    noProxy?: string[];
    caFile?: string;
  };
  /** The names of tools to turn off. */
  disabledTools?: string[];
  /** Bounds on size and time. */
  limits?: Partial<Limits>;
  /** Calls a minute, in all and by tool. A `total` of 0 lifts every rate limit. */
  rateLimits?: { total?: number; tools?: Record<string, number> };
  /** The HTTP transport and who may use it. */
  http?: {
    listen?: string;
    tokenFile?: string;
    tokens?: { name: string; file?: string; sha256?: string; tools?: string[] }[];
    tlsCertFile?: string;
    tlsKeyFile?: string;
    allowedHosts?: string[];
    allowedOrigins?: string[];
    stateKeyFile?: string;
  };
  /** The audit log. */
  audit?: { file?: string; maxBytes?: number; keep?: number };
  /** What is logged on stderr. `"info"` by default. */
  logLevel?: "debug" | "info" | "warn" | "error" | "off";
  /** The file that these settings came from. No tool may change it. */
  source?: string;
}

/** Settings that cannot be used. The message names the cause and the way out. */
export class PolicyError extends Error {
  /** Always `"PolicyError"`. */
  override readonly name: string = "PolicyError";
}
