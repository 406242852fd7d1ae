/**
 * Proves, after the fact, that a path led where it was checked to lead. Deno has no `openat`, so
 * between the check and the use another program could swap a folder on the way for a link.
 */

import { attempt } from "../base/attempt.ts";
import { Failure } from "../base/failure.ts";
import { isLink } from "../base/is_link.ts";
import { dirname } from "../base/path.ts";
import { sameFile } from "../base/same_file.ts";
import type { Located } from "./locator.ts";

export type Place = Pick<Located, "real" | "base">;

const TRIALS = 32;

export const MOVED: Failure = new Failure("it was moved or replaced while in use; try again", {
  rule: "path changed",
});

/**
 * Whether the folders from `real` up to the root have stood still since before `since`. Renaming a
 * folder stamps its change time. They are asked innermost first, so that each answer vouches for
 * the path by which the previous one was reached.
 */
function stoodStill({ real, base }: Place, since: number): boolean {
  for (let folder = real; folder.length > base.length; folder = dirname(folder)) {
    const info = attempt(() => Deno.lstatSync(folder));
    const changed = info?.ctime?.getTime();
    if (!info?.isDirectory || changed === undefined) return false;
    // Stamps lag by a clock tick, and some disks keep only whole seconds.
    if (changed > since - (changed % 1000 === 0 ? 2000 : 50)) return false;
  }
  return true;
}

/**
 * Throws unless what was seen inside `folder` since `since` was really there. If a folder on the
 * way changed lately, two questions are asked in random order: is the path free of links, and does
 * it show the same thing? A swapped path can pass only one at a time, so it must guess every coin.
 */
export function verifySeen(
  folder: Place,
  { since, looksSame }: { since: number; looksSame: () => boolean },
): void {
  if (stoodStill(folder, since)) return;
  const linkFree = (): boolean => Deno.realPathSync(folder.real) === folder.real;
  const [coins] = crypto.getRandomValues(new Uint32Array(1));
  for (let trial = 0; trial < TRIALS; trial++) {
    if (!attempt(coins >>> trial & 1 ? linkFree : looksSame)) throw MOVED;
  }
}

/** Throws unless `info`, taken after `since`, describes what is really at the place. */
export function verifyIdentity(
  { real, base }: Place,
  { info, since }: { info: Deno.FileInfo; since: number },
): void {
  const looksSame = (): boolean => sameFile(Deno.lstatSync(real), info);
  verifySeen({ real: dirname(real), base }, { since, looksSame });
}

/** Repeats work that met a change, since an editor that saves a file causes one too. */
export function retryIfMoved<T>(work: () => T): T {
  for (let tries = 1;; tries++) {
    try {
      return work();
    } catch (error) {
      if (error !== MOVED || tries === 3) throw error;
    }
  }
}

export function verifiedStat(place: Place): Deno.FileInfo {
  return retryIfMoved(() => {
    const since = Date.now();
    const info = Deno.lstatSync(place.real);
    if (isLink(info)) throw MOVED;
    verifyIdentity(place, { info, since });
    return info;
  });
}
