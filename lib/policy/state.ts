/** The server's own folder, which holds the undo history and the search index. */

import { quote } from "../base/failure.ts";
import { isAbsolute, join } from "../base/path.ts";
import { NAME } from "../base/product.ts";
import { holds, homeFolder, variable } from "./environment.ts";
import type { StatePolicy, Warning } from "./policy.ts";
import { realLocation } from "./real_location.ts";
import type { PolicySettings } from "./settings.ts";

const DAY_MS = 86_400_000;

/** Where the system's convention puts it, if the variables that say so may be read. */
export function usualStateFolder(): string | undefined {
  const named = [variable("XDG_STATE_HOME"), variable("LOCALAPPDATA")]
    .slice(0, Deno.build.os === "windows" ? 2 : 1).find((path) => path && isAbsolute(path));
  if (named) return join(named, NAME);
  const below: Record<string, string> = {
    darwin: "Library/Application Support",
    windows: "AppData/Local",
  };
  const home = homeFolder();
  return home && join(home, below[Deno.build.os] ?? ".local/state", NAME);
}

/** What the settings would keep in the state folder, in words. */
export function stateUses({ write, undo, keepIndex }: PolicySettings): string[] {
  return [
    ...write?.length && undo?.enabled !== false ? ["undo history"] : [],
    ...keepIndex ? ["search index"] : [],
  ];
}

/** Nothing is created here: the folder is made when there is something to keep. */
export function resolveState(
  settings: PolicySettings,
  warnings: Warning[],
): StatePolicy | undefined {
  const uses = stateUses(settings);
  if (uses.length === 0) return undefined;
  const given = settings.state ?? usualStateFolder();
  const folder = given && realLocation(given);
  if (folder && holds({ name: "read", path: folder }) && holds({ name: "write", path: folder })) {
    const { days = 14, maxBytes = 1 << 30 } = settings.undo ?? {};
    return {
      folder,
      isChosen: settings.state !== undefined,
      undo: uses.includes("undo history") ? { lifeMs: days * DAY_MS, maxBytes } : undefined,
      keepIndex: settings.keepIndex ?? false,
    };
  }
  const advice = folder
    ? `Deno's permissions do not reach ${quote(folder)}; add it to --allow-read and --allow-write`
    : "the home folder is not known; pass --state DIR, and add DIR to Deno's --allow-read and " +
      "--allow-write";
  warnings.push({
    capability: settings.keepIndex ? "read" : "write",
    permission: true,
    message: `Cannot keep the ${uses.join(" or the ")}: ${advice}`,
  });
}
