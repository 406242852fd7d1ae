/** Which of Deno's permissions a set of options needs, and which the process holds beyond that. */

import { attempt } from "../base/attempt.ts";
import { dirname, resolve } from "../base/path.ts";
import { NAME, VERSION } from "../base/product.ts";
import { inside, pathFromUri } from "../files/spelling.ts";
import { holds, homeFolder, startsAtHome, variable, VARIABLES } from "../policy/environment.ts";
import { formatHostPattern, parseListen } from "../policy/hosts.ts";
import { settingFiles } from "../policy/paths.ts";
import { realLocation } from "../policy/real_location.ts";
import { hostsWanted } from "../policy/resolve_web.ts";
import type { PolicySettings } from "../policy/settings.ts";
import { stateUses, usualStateFolder } from "../policy/state.ts";
import { type Invocation, portableArguments, sourceFolder } from "./options.ts";

/** The arguments of the narrowest `deno` command that serves the same. */
export function denoArguments(invocation: Invocation, settings: PolicySettings): string[] {
  const { entry, flags } = invocation;
  const { read = [], write = [], source, audit, http } = settings;
  const folder = sourceFolder(entry);
  const state = stateFolder(settings);
  const kept = [...audit?.file ? [dirname(audit.file)] : [], ...state ? [state] : []];
  const own = [source, flags.isolate && folder].filter((path) => typeof path === "string");
  const listen = http?.listen && parseListen(http.listen);
  const hosts = hostsWanted(settings);
  const allow = (kind: string, items: string[]): string[] =>
    items.length > 0 ? [`--allow-${kind}=${items.join(",")}`] : [];
  return [
    "run",
    // Outside a checkout, Deno would obey the deno.json of some other project.
    ...folder && entry.pathname.endsWith(".ts") || Deno.build.standalone ? [] : ["--no-config"],
    ...flags.isolate ? ["--unstable-worker-options"] : [],
    ...allow("read", outermost([...read, ...write, ...kept, ...own, ...settingFiles(settings)])),
    ...allow("write", outermost([...write, ...kept])),
    ...hosts === true
      ? ["--allow-net"]
      : allow("net", [...hosts, ...listen ? [formatHostPattern(listen)] : []]),
    ...allow("env", variablesNeeded(settings)),
    folder
      ? resolve(pathFromUri(entry.href))
      : Deno.build.standalone
      ? "main.ts"
      : `jsr:@${NAME}/server@${VERSION}/main`,
    ...serverArguments(invocation, settings),
  ];
}

/** Our own options, for a client that starts us in another folder and with other variables. */
export function serverArguments(invocation: Invocation, settings: PolicySettings): string[] {
  const state = settings.state ? undefined : stateFolder(settings);
  return [...portableArguments(invocation), ...state ? ["--state", state] : []];
}

function stateFolder(settings: PolicySettings): string | undefined {
  return stateUses(settings).length > 0 ? settings.state ?? usualStateFolder() : undefined;
}

/** The kinds of permission that the process holds without any limit, and has no need to. */
export function blanketPermissions(settings: PolicySettings): string[] {
  return (["read", "write", "net", "run", "ffi"] as const)
    .filter((name) => holds({ name }) && !(name === "net" && hostsWanted(settings) === true));
}

/** Deno judges a path as it is spelt, so a linked one is needed under both names. */
function outermost(given: string[]): string[] {
  const paths = [...new Set(given.flatMap((path) => [path, realLocation(path)]).map(spellable))];
  return paths.filter((path) => !paths.some((other) => inside(other, path)));
}

/** Deno 2.9 has no escape for a comma in its flags, so the folder above such a name stands in. */
function spellable(path: string): string {
  return path.includes(",") ? spellable(dirname(path)) : path;
}

function needsKeyVariable({ search, offline }: PolicySettings, provider: string): boolean {
  const providers = offline ? [] : [search, ...search?.fallbacks ?? []];
  return providers.some((one) => one?.provider === provider && !one.apiKeyFile);
}

export function variablesNeeded(settings: PolicySettings): typeof VARIABLES[number][] {
  const { source, http, network, offline, read = [], write = [] } = settings;
  const policyText = source && attempt(() => Deno.readTextFileSync(source).replaceAll("\0", ""));
  const home = homeFolder();
  // A model writes "~/notes" as the person does.
  const usesHome = (policyText || "").split('"').some(startsAtHome) ||
    home && [...read, ...write].some((path) => inside(home, path) !== undefined);
  const needed: Record<string, unknown> = {
    [Deno.build.os === "windows" ? "USERPROFILE" : "HOME"]: usesHome,
    MCP_SECURE_LOCAL_TOKEN: http?.listen && !http.tokenFile &&
      (!http.tokens?.length || variable("MCP_SECURE_LOCAL_TOKEN")),
    MCP_SECURE_LOCAL_STATE_KEY: !http?.stateKeyFile && variable("MCP_SECURE_LOCAL_STATE_KEY"),
    BRAVE_API_KEY: needsKeyVariable(settings, "brave"),
    TAVILY_API_KEY: needsKeyVariable(settings, "tavily"),
    DENO_TLS_CA_STORE: !offline,
  };
  return VARIABLES.filter((name) =>
    /proxy/i.test(name) ? !offline && !network?.proxy && variable(name) : needed[name]
  );
}
