import { instructionsFor } from "../../tools/instructions.ts";
import { builtins } from "../../tools/mod.ts";
import { quote } from "../base/failure.ts";
import { NAME, VERSION } from "../base/product.ts";
import { suggest } from "../base/suggest.ts";
import { PolicyError, type PolicySettings } from "../policy/settings.ts";
import { assembleServer, type Server } from "../server/server.ts";
import { workerModules } from "./isolation.ts";
import { type Invocation, isIsolated, loadSettings, sourceFolder } from "./options.ts";

export const TOOL_NAMES: string[] = Object.values(builtins)
  .filter(({ kind }) => kind === "tool").map(({ name }) => name);

export function adviseOnTool(unknown: string): string {
  return suggest(unknown, TOOL_NAMES) ?? `the tools are ${TOOL_NAMES.join(", ")}`;
}

export async function checkedSettings(invocation: Invocation): Promise<PolicySettings> {
  const settings = await loadSettings(invocation);
  checkToolNames(settings);
  return settings;
}

/** A mistyped tool name would leave a tool unguarded, so it is an error. */
export function checkToolNames(settings: PolicySettings): void {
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
