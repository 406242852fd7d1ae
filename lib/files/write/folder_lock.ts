/** Keeps servers from changing one folder at once, whether or not they share a state folder. */

import { attempt } from "../../base/attempt.ts";
import { ExpiringMap } from "../../base/expiring_map.ts";
import { Failure } from "../../base/failure.ts";
import { lockFile } from "../../base/file_lock.ts";
import { dirname, join } from "../../base/path.ts";
import { NAME } from "../../base/product.ts";
import { sameFile } from "../../base/same_file.ts";
import { CHANGED, isWorkingFile } from "../tree.ts";
import type { Place } from "../verify.ts";
import { checkFolder, discard, missingFolders } from "./atomic.ts";

const LOCK_NAME = `.${NAME}-lock.tmp`;
const MAX_OPENINGS = 200;

const swept = new ExpiringMap<true>({ lifeMs: 60_000, capacity: 10_000 });

/** Locks the innermost folder that exists above each place. */
export async function lockFolders(places: Place[], signal: AbortSignal): Promise<Disposable> {
  const holderOf = (place: Place): string =>
    place.real === place.base ? place.real : dirname(missingFolders(place)[0] ?? place.real);
  const bases = new Map(places.map((place) => [holderOf(place), place.base]));
  const locks: Disposable[] = [];
  const release = (): void => locks.forEach((lock) => lock[Symbol.dispose]());
  try {
    // In one order everywhere, so that no two servers wait for each other.
    for (const real of [...bases.keys()].sort()) {
      const folder = { real, base: bases.get(real)! };
      checkFolder(folder);
      const lock = await lockItself(real, signal) ?? await lockFileIn(folder, signal);
      if (lock) locks.push(lock);
      sweep(real);
    }
    if (!places.every((place) => bases.has(holderOf(place)))) throw CHANGED;
  } catch (error) {
    release();
    throw error;
  }
  return { [Symbol.dispose]: release };
}

function lockItself(folder: string, signal: AbortSignal): Promise<Disposable | undefined> {
  const isPossible = Deno.build.os !== "windows";
  return locked(isPossible ? attempt(() => Deno.openSync(folder)) : undefined, signal);
}

/** Windows and some network disks lock only files. One that a kill leaves is empty and unlocked. */
async function lockFileIn(folder: Place, signal: AbortSignal): Promise<Disposable | undefined> {
  const path = join(folder.real, LOCK_NAME);
  for (let tries = 0; tries < MAX_OPENINGS; tries++) {
    // An open may have failed because the folder was moved.
    checkFolder(folder);
    const open = (createNew: boolean): Deno.FsFile | undefined =>
      attempt(() => Deno.openSync(path, { read: true, write: true, createNew }));
    const opened = open(true) ?? open(false);
    if (!opened) {
      // Windows refuses a name while its last holder removes it.
      await new Promise((resolve) => setTimeout(resolve, 2));
      continue;
    }
    const file = await locked(opened, signal);
    if (!file) return void discard(path);
    if (attempt(() => sameFile(Deno.lstatSync(path), file.statSync()))) {
      return { [Symbol.dispose]: () => (discard(path), file.close()) };
    }
    file.close();
    tries = 0;
  }
}

/** Nothing, if the disk has no locks. A change is then still refused if its file has changed. */
async function locked(
  file: Deno.FsFile | undefined,
  signal: AbortSignal,
): Promise<Deno.FsFile | undefined> {
  try {
    if (file) await lockFile(file, signal);
    return file;
  } catch (error) {
    file?.close();
    if (signal.aborted || error instanceof Failure) throw error;
  }
}

/** A temporary file in a folder whose lock is ours was left by a server that was killed. */
function sweep(folder: string): void {
  if (swept.get(folder)) return;
  swept.set(folder, true);
  for (const { name } of attempt(() => [...Deno.readDirSync(folder)]) ?? []) {
    if (isWorkingFile(name) && name !== LOCK_NAME) discard(join(folder, name));
  }
}
