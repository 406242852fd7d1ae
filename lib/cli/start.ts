import { instructionsFor } from "../../tools/instructions.ts";
import { builtins } from "../../tools/mod.ts";
import { quote } from "../base/failure.ts";
import { NAME, VERSION } from "../base/product.ts";
import { suggest } from "../base/suggest.ts";
import { holds } from "../policy/environment.ts";
import { PolicyError, type PolicySettings } from "../policy/settings.ts";
import { assembleServer, type Server } from "../server/server.ts";
import { type Invocation, isIsolated, loadSettings } from "./options.ts";
import { sourceFolder } from "./permissions.ts";

export const TOOL_NAMES: string[] = Object.values(builtins)
  .filter(({ kind }) => kind === "tool").map(({ name }) => name);

/** The entries of the other threads, without their extension. */
export const WORKER_MODULES: string[] = ["lib/cli/worker", "lib/cli/assistant"];

export function adviseOnTool(unknown: string): string {
  return suggest(unknown, TOOL_NAMES) ?? `the tools are ${TOOL_NAMES.join(", ")}`;
}

/** The settings of an invocation. A mistyped tool name would leave a tool unguarded, so it is an error. */
export async function checkedSettings(invocation: Invocation): Promise<PolicySettings> {
  const settings = await loadSettings(invocation);
  const { disabledTools = [], rateLimits, http, source } = settings;
  const named = {
    "disabledTools": disabledTools,
    "rateLimits.tools": Object.keys(rateLimits?.tools ?? {}),
    "http.tokens": http?.tokens?.flatMap(({ tools }) => tools ?? []) ?? [],
  };
  for (const [key, names] of Object.entries(named)) {
    const unknown = names.find((name) => !TOOL_NAMES.includes(name));
    if (unknown === undefined) continue;
    const advice = adviseOnTool(unknown);
    throw new PolicyError(
      `Cannot load the policy ${source}: ${key} names the unknown tool ${
        quote(unknown)
      }; ${advice}`,
    );
  }
  return settings;
}

/** Creates the executable's server, and under isolation gives up what it does not need. */
export function startServer(invocation: Invocation, settings: PolicySettings): Server {
  const [isolate, assistant] = isIsolated(invocation) ? workerModules(invocation) : [];
  const server = assembleServer({
    name: NAME,
    version: VERSION,
    instructionsFor,
    features: Object.values(builtins),
    policy: settings,
    isolate,
  }, { assistant });
  if (isolate) revokeUnneeded(server, { settings, fromDisk: !!sourceFolder(invocation.entry) });
  return server;
}

function workerModules({ entry }: Invocation): URL[] {
  const path = sourceFolder(entry);
  if (path && !holds({ name: "read", path })) {
    throw new PolicyError(
      `Cannot isolate: Deno loads a worker only from a folder that it may read; add ${path} to --allow-read`,
    );
  }
  // A bundle has the same layout as the source.
  return WORKER_MODULES.map((path) => new URL(path + entry.pathname.slice(-3), entry));
}

function revokeUnneeded(
  { grants: { folders, search, fetch } }: Server,
  { settings, fromDisk }: { settings: PolicySettings; fromDisk: boolean },
): void {
  const { source, audit, http, keepIndex } = settings;
  const needed = {
    read: folders.length > 0 || source || audit?.file || fromDisk,
    write: folders.some(({ writable }) => writable) || audit?.file || keepIndex,
    net: search.length > 0 || fetch.hosts.length > 0 || fetch.results || fetch.ask || http?.listen,
    // A policy file is read again when it changes, and may need "~" or a key.
    env: source,
    run: false,
    ffi: false,
    sys: false,
  };
  for (const [name, isNeeded] of Object.entries(needed)) {
    if (!isNeeded) Deno.permissions.revokeSync({ name } as Deno.PermissionDescriptor);
  }
}
