import { messageOf, quote } from "../base/failure.ts";
import { causeOf } from "../base/system_error.ts";
import { holds } from "./environment.ts";
import type { FilePolicy, Root, Warning } from "./policy.ts";
import { realLocation } from "./real_location.ts";
import type { PolicySettings } from "./settings.ts";
import { resolveState } from "./state.ts";

/** The granted folders and the server's own, as far as they can be served. */
export function resolvePlaces(
  settings: PolicySettings,
  warnings: Warning[],
): Pick<FilePolicy, "roots" | "missing" | "state"> {
  const { read = [], write = [] } = settings;
  const roots: Root[] = [];
  const missing: string[] = [];
  for (const alias of new Set([...read, ...write])) {
    const root = resolveRoot(alias, { writable: write.includes(alias), warnings });
    if (root) roots.push(root);
    else missing.push(alias);
  }
  const served = roots.filter(({ writable }) => writable).map(({ path }) => path);
  const state = resolveState({ ...settings, write: served }, warnings);
  return { roots, missing, state };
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
    return leaveOut(
      missing ? "it does not exist; check the path" : causeOf(error) ?? messageOf(error),
    );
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
