/**
 * Git takes any folder with the right entries for a repository's own, whatever its name, and runs
 * the commands in its `config` and `hooks`. So such a folder is known by its entries.
 */

import { exists } from "../base/exists.ts";
import { basename, dirname, join } from "../base/path.ts";
import { holds } from "../policy/environment.ts";
import { foldName } from "../policy/names.ts";
import type { Verdict } from "../policy/path_rules.ts";

export const REPOSITORY: Verdict = {
  rule: "repository",
  cause: "it would complete or change a Git repository's own folder, whose settings run code; " +
    "pass --expose to lift that",
};

export function isRepository(has: (name: string) => boolean): boolean {
  return has("HEAD") && (has("commondir") || has("objects") && has("refs"));
}

/** The innermost repository's folder that a path is in, or would be in once it exists. */
export function repositoryAround(real: string): string | undefined {
  for (let child = real; dirname(child) !== child; child = dirname(child)) {
    const folder = dirname(child);
    if (!holds({ name: "read", path: folder })) return undefined;
    const added = foldName(basename(child));
    if (isRepository((name) => foldName(name) === added || exists(join(folder, name)))) {
      return folder;
    }
  }
}
