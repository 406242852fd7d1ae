/** What the policy takes from the process: variables, files and permissions. None of it prompts. */

import { messageOf, quote } from "../base/failure.ts";
import { join, resolve } from "../base/path.ts";
import { decodeSetting } from "../formats/text/encoding.ts";
import { normalizeNewlines } from "../formats/text/stream.ts";
import { PolicyError } from "./settings.ts";

/** Every environment variable that the server reads. */
export const VARIABLES = [
  "HOME",
  "USERPROFILE",
  "XDG_STATE_HOME",
  "LOCALAPPDATA",
  "MCP_SECURE_LOCAL_TOKEN",
  "MCP_SECURE_LOCAL_STATE_KEY",
  "BRAVE_API_KEY",
  "HTTPS_PROXY",
  "HTTP_PROXY",
  "NO_PROXY",
  "https_proxy",
  "http_proxy",
  "no_proxy",
  "ALL_PROXY",
  "all_proxy",
  "TAVILY_API_KEY",
  "DENO_TLS_CA_STORE",
  "APPDATA",
  "XDG_CONFIG_HOME",
  "CODEX_HOME",
  "GEMINI_CLI_HOME",
] as const;

const MAX_SETTING_BYTES = 4 << 20;

export function holds(permission: Deno.PermissionDescriptor): boolean {
  try {
    return Deno.permissions.querySync(permission).state === "granted";
  } catch {
    // What Deno cannot even parse, it has not granted.
    return false;
  }
}

/** A variable's value, or `undefined` if it is unset, empty or not permitted. */
export function variable(name: typeof VARIABLES[number]): string | undefined {
  return holds({ name: "env", variable: name }) && Deno.env.get(name) || undefined;
}

export function homeFolder(): string | undefined {
  return variable("HOME") ?? variable("USERPROFILE");
}

export function startsAtHome(path: string): boolean {
  return /^~(?:[/\\]|$)/.test(path);
}

export function expandHome(path: string): string {
  if (!startsAtHome(path)) return path;
  const home = homeFolder();
  if (home) return join(home, path.slice(1));
  throw new PolicyError(
    `Cannot expand ${quote(path)}: HOME is not set or not permitted; ` +
      "write the full path, or pass --allow-env=HOME to Deno",
  );
}

export function absolutePath(path: string, base?: string): string {
  return resolve(base ?? "", expandHome(path));
}

/** Reads a small text file that a person saved. `what` names it in errors. */
export function readSetting(path: string, what: string): string {
  const fail = (cause: string): PolicyError =>
    new PolicyError(`Cannot read the ${what} ${quote(path)}: ${cause}`);
  if (!holds({ name: "read", path })) throw fail(`pass --allow-read=${path} to Deno`);
  let bytes: Uint8Array | undefined;
  try {
    const { isFile, size } = Deno.statSync(path);
    if (isFile && size <= MAX_SETTING_BYTES) bytes = Deno.readFileSync(path);
  } catch (error) {
    throw fail(
      error instanceof Deno.errors.NotFound
        ? "there is no such file; check the path"
        : messageOf(error),
    );
  }
  if (!bytes) throw fail("it is not a regular file under 4 MiB; check the path");
  const text = decodeSetting(bytes);
  if (text === undefined) throw fail("it is neither UTF-8 nor UTF-16; save it as UTF-8");
  return normalizeNewlines(text);
}

/** Reads a token or a key, which goes into a header or signs requests. */
export function readSecret(path: string, what: string): string {
  return checkSecret(readSetting(path, what), `the ${what} ${quote(path)}`);
}

export function checkSecret(text: string, place: string): string {
  const secret = text.trim();
  if (/^[!-~]+$/.test(secret)) return secret;
  throw new PolicyError(`Cannot use ${place}: it must hold one word of printable ASCII`);
}
