import { messageOf, quote } from "../base/failure.ts";
import { compileGlob } from "../base/glob.ts";
import { holds, homeFolder } from "./environment.ts";
import { settingFiles } from "./paths.ts";
import type { FilePolicy, Root, Warning } from "./policy.ts";
import { realLocation } from "./real_location.ts";
import { PolicyError, type PolicySettings } from "./settings.ts";
import { resolveState, usualStateFolder } from "./state.ts";

export function resolveFiles(settings: PolicySettings, warnings: Warning[]): FilePolicy {
  const { read = [], write = [], deny = [], expose = [], protect = [], search, http, audit } =
    settings;
  const roots: Root[] = [];
  const missing: string[] = [];
  for (const alias of new Set([...read, ...write])) {
    const root = resolveRoot(alias, { writable: write.includes(alias), warnings });
    if (root) roots.push(root);
    else missing.push(alias);
  }
  for (const glob of [...deny, ...expose, ...protect]) {
    try {
      compileGlob(glob);
    } catch (error) {
      throw new PolicyError(messageOf(error));
    }
  }
  const secretFiles = [
    ...[search, ...search?.fallbacks ?? []].map((provider) => provider?.apiKeyFile),
    ...http?.tokens?.map(({ file }) => file) ?? [],
    http?.tokenFile,
    http?.tlsKeyFile,
    http?.stateKeyFile,
  ];
  const executable = Deno.build.standalone ? Deno.execPath() : undefined;
  return {
    roots,
    missing,
    deny,
    expose,
    protect,
    trash: settings.trash ?? false,
    state: resolveState(settings, warnings),
    stateFolders: withRealPaths([settings.state, usualStateFolder()]),
    secretFiles: withRealPaths(secretFiles),
    ownFiles: withRealPaths([settings.source, audit?.file, executable, ...settingFiles(settings)]),
    clientRoots: settings.clientRoots ?? false,
    maskSecrets: settings.maskSecrets ?? true,
    home: homeFolder(),
  };
}

function resolveRoot(
  alias: string,
  { writable, warnings }: { writable: boolean; warnings: Warning[] },
): Root | undefined {
  const leaveOut = (cause: string, permission?: true): undefined =>
    void warnings.push({
      message: `Cannot serve the folder ${quote(alias)}: ${cause}`,
      permission,
    });
  if (!holds({ name: "read", path: alias })) return leaveOut(advice("read", alias), true);
  const path = realLocation(alias);
  try {
    if (!holds({ name: "read", path })) return leaveOut(advice("read", `${alias},${path}`), true);
    if (!Deno.statSync(path).isDirectory) return leaveOut("it is a file; grant its folder");
  } catch (error) {
    const missing = error instanceof Deno.errors.NotFound;
    return leaveOut(missing ? "it does not exist; check the path" : messageOf(error));
  }
  if (writable && !holds({ name: "write", path })) {
    const message = `Cannot write in ${quote(alias)}: ${advice("write", path)}`;
    warnings.push({ message, permission: true });
    return { path, alias, writable: false };
  }
  return { path, alias, writable };
}

function advice(kind: "read" | "write", paths: string): string {
  return `the process lacks the permission; restart it, with --allow-${kind}=${paths} for Deno`;
}

/** A file is protected under the name it was given and at its real location. */
function withRealPaths(paths: (string | undefined)[]): string[] {
  const given = paths.filter((path) => path !== undefined);
  return [...new Set([...given, ...given.map(realLocation)])];
}
