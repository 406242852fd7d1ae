import { z } from "zod";
import { parseListen } from "./hosts.ts";
import { count, flag, hostPattern, list, parsed, text, webUrl } from "./schema_fields.ts";
import type { PolicySettings } from "./settings.ts";
import { fetchSchema, networkSchema, searchSchema } from "./web_schema.ts";

/** The newest version of the policy file format. A file without a version is version 1. */
export const POLICY_VERSION = 1;

function limitsSchema(): z.ZodType<PolicySettings["limits"]> {
  return z.strictObject({
    messageBytes: count("The size of an incoming message. Default: 16 MiB.", 1024),
    messageDepth: z.int().min(8).max(1000).optional()
      .describe("How deeply an incoming message may nest. Default: 64."),
    resultChars: count("The text in one result. Default: 24000.", 1000),
    mediaBytes: count("The images and audio in one result. Default: 5 MiB.", 0),
    documentBytes: count("A document to extract, or a file to edit. Default: 64 MiB.", 0),
    downloadBytes: count("A download, after decompression. Default: 10 MiB.", 0),
    callSeconds: z.number().min(0.05).max(86_400).optional()
      .describe("The time for one call. Default: 30."),
    concurrentCalls: count("The calls that run at once; more wait their turn. Default: 64.", 1),
    indexBytes: count("The memory of the search index; 0 turns it off. Default: 256 MiB.", 0),
  });
}

function rateLimitsSchema(): z.ZodType<PolicySettings["rateLimits"]> {
  return z.strictObject({
    total: count("Calls a minute in all; 0 lifts every rate limit. Default: 6000.", 0),
    tools: z.record(z.string(), z.int().min(0)).optional()
      .describe("Calls a minute by tool; 0 lifts one. Default: web_search 20, web_fetch 60."),
  });
}

function httpSchema(): z.ZodType<PolicySettings["http"]> {
  const token = z.strictObject({
    name: z.string().min(1).describe("What logs call the holder."),
    file: text("The file that holds the token."),
    sha256: z.string().regex(/^[0-9a-f]{64}$/i, "expected 64 hexadecimal digits").optional()
      .describe("The SHA-256 of the token, in place of a file."),
    tools: list("The tools that the holder may use. Default: all."),
  }).refine(({ file, sha256 }) => !file !== !sha256, 'expected either "file" or "sha256"');
  return z.strictObject({
    listen: parsed(parseListen, "PORT or HOST:PORT").optional()
      .describe("Serve HTTP at [HOST:]PORT. The default host is 127.0.0.1."),
    tokenFile: text("The file of a token that may use every tool."),
    tokens: z.array(token).optional().describe("Named tokens, each with its own tools."),
    tlsCertFile: text("The certificate chain, in PEM. Needed beyond loopback."),
    tlsKeyFile: text("The certificate's private key, in PEM."),
    allowedHosts: list("Further names that the Host header may have.", hostPattern()),
    allowedOrigins: list("Further origins that may send requests.", webUrl("https://app.example")),
    stateKeyFile: text("The file of a key that replicas share to sign request state."),
  });
}

function auditSchema(): z.ZodType<PolicySettings["audit"]> {
  return z.strictObject({
    file: text("The file to append records to."),
    maxBytes: count("The size at which the file is rotated. Default: 10 MiB.", 1024),
    keep: count("How many rotated files are kept. Default: 5.", 1),
  });
}

function undoSchema(): z.ZodType<PolicySettings["undo"]> {
  return z.strictObject({
    enabled: flag("Keep what it takes to undo each change. Default: true."),
    days: z.number().positive().optional().describe("How long a change is kept. Default: 14."),
    maxBytes: count(
      "The size of the history; the oldest changes go first. Default: 1 GiB.",
      65_536,
    ),
  });
}

const KEYS: Record<string, () => z.ZodType> = {
  $schema: () => text("The JSON Schema that editors complete this file with."),
  version: () =>
    z.literal(POLICY_VERSION, `expected ${POLICY_VERSION}; a later one needs a newer release`)
      .optional().describe("The version of this format."),
  read: () => list("Folders that may be read."),
  write: () => list("Folders that may be read and written."),
  deny: () => list("Globs of paths that may be neither read nor written."),
  expose: () => list("Globs of paths that are freed from the built-in rules."),
  protect: () => list("Globs of paths that may be read but not changed."),
  trash: () => flag("Offer trash_file in the writable folders."),
  state: () => text("The folder for the undo history and the search index."),
  undo: () => undoSchema().optional().describe("The undo history."),
  keepIndex: () => flag("Keep the search index in the state folder between runs."),
  clientRoots: () => flag("Narrow the folders to the client's roots."),
  maskSecrets: () => flag("Mask well-known secrets in file content. Default: true."),
  offline: () => flag("Allow no network at all."),
  search: () => searchSchema().optional().describe("Web search."),
  fetch: () => fetchSchema().optional().describe("Which URLs may be fetched."),
  network: () => networkSchema().optional().describe("How requests leave the machine."),
  disabledTools: () => list("The names of tools to turn off."),
  limits: () => limitsSchema().optional().describe("Bounds on size and time."),
  rateLimits: () => rateLimitsSchema().optional().describe("Bounds on calls a minute."),
  http: () => httpSchema().optional().describe("The HTTP transport and who may use it."),
  audit: () => auditSchema().optional().describe("The audit log."),
  logLevel: () =>
    z.enum(["debug", "info", "warn", "error", "off"]).optional()
      .describe("What is logged on stderr. Default: info."),
};

const built = new Map<string, z.ZodType>();

/** The schema of the policy. Given `keys`, it builds no others, which keeps start-up short. */
export function policySchema(keys: string[] = Object.keys(KEYS)): z.ZodType<PolicySettings> {
  const known = keys.filter((key) => Object.hasOwn(KEYS, key));
  for (const key of known) if (!built.has(key)) built.set(key, KEYS[key]());
  return z.strictObject(Object.fromEntries(known.map((key) => [key, built.get(key)!])));
}
