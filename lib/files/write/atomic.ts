/** Puts bytes on disk so that a crash at any moment leaves the old content or the new. */

import { attempt } from "../../base/attempt.ts";
import { exists } from "../../base/exists.ts";
import { Failure } from "../../base/failure.ts";
import type { Checkpoint } from "../../base/pace.ts";
import { dirname, join } from "../../base/path.ts";
import { NAME } from "../../base/product.ts";
import { sameFile } from "../../base/same_file.ts";
import { writeAll } from "../../base/write_all.ts";
import { chunksOf } from "../../formats/joined_source.ts";
import type { Source } from "../../formats/source.ts";
import { CHANGED } from "../tree.ts";
import { MOVED, type Place, verifiedStat, verifyIdentity } from "../verify.ts";

/** Scanners and indexers hold a file open for a moment, during which Windows will not replace it. */
const RENAME_WAITS_MS = [10, 40, 150, 400, 900];

export interface NewFile {
  content: Source;
  checkpoint: Checkpoint;
  mode?: number;
  owner?: Pick<Deno.FileInfo, "uid" | "gid">;
  modified?: number;
  /** Called before the sync. A disk takes syncs that start together for little more than one. */
  onWritten?(): void;
}

export function temporaryBeside({ real, base }: Place): Place {
  return { real: join(dirname(real), `.${NAME}-${crypto.randomUUID().slice(0, 13)}.tmp`), base };
}

/** The folders above a place that do not exist, outermost first. */
export function missingFolders({ real, base }: Place): string[] {
  const folder = dirname(real);
  if (folder.length <= base.length || exists(folder)) return [];
  return [...missingFolders({ real: folder, base }), folder];
}

/** Makes those folders, proving each before the next goes into it. */
export function makeFolders(folders: readonly string[], base: string): void {
  for (const real of folders) {
    checkFolder({ real: dirname(real), base });
    if (exists(real)) throw CHANGED;
    Deno.mkdirSync(real);
  }
}

export function checkFolder(place: Place): void {
  if (verifiedStat(place).isDirectory) return;
  throw new Failure("a part of the path is a file, not a folder; choose another name");
}

/** Removes those of the folders that are empty, innermost first. */
export function pruneFolders(folders: readonly string[], base: string): void {
  for (const real of folders.toReversed()) {
    attempt(() => verifiedStat({ real, base }).isDirectory && Deno.removeSync(real));
  }
}

/** Creates and syncs a file that nothing refers to yet. */
export async function createFile(place: Place, options: NewFile): Promise<void> {
  const { content, checkpoint, mode, owner, modified } = options;
  const since = Date.now();
  // Until it has the original's group, no one but the owner may open it.
  using file = Deno.openSync(place.real, {
    write: true,
    createNew: true,
    mode: mode === undefined ? 0o666 : mode & 0o600,
  });
  const info = file.statSync();
  if (!sameFile(info, Deno.lstatSync(place.real))) throw MOVED;
  verifyIdentity(place, { info, since });
  let written = 0;
  for (const chunk of chunksOf(content)) {
    writeAll(file, chunk);
    written += chunk.length;
    await checkpoint();
  }
  if (written !== content.size) throw CHANGED;
  if (mode !== undefined && Deno.build.os !== "windows") {
    const { uid, gid } = owner ?? info;
    const chown = (user: number | null): boolean | undefined =>
      attempt(() => (Deno.chownSync(place.real, user, gid), true));
    const grouped = uid === info.uid && gid === info.gid || chown(uid) || chown(null);
    // Rights that were given to one group must not pass to another. FAT keeps no rights at all.
    attempt(() => Deno.chmodSync(place.real, mode & (grouped ? 0o7777 : 0o1707)));
  }
  if (modified !== undefined) attempt(() => file.utimeSync(new Date(), new Date(modified)));
  options.onWritten?.();
  await file.sync();
}

/** Gives a new file the name of an old one, which must be closed, and unchanged since `before`. */
export async function renameOver(
  from: string,
  { place, before }: { place: Place; before: Deno.FileInfo },
): Promise<void> {
  for (const wait of [...RENAME_WAITS_MS, undefined]) {
    const now = verifiedStat(place);
    const isSame = sameFile(now, before) && now.size === before.size &&
      now.mtime?.getTime() === before.mtime?.getTime();
    if (!isSame) throw CHANGED;
    try {
      return Deno.renameSync(from, place.real);
    } catch (error) {
      const isInUse = error instanceof Deno.errors.Busy || Deno.build.os === "windows" &&
          /\(os error (?:5|32|33)\)/.test(String(error));
      if (!isInUse) throw error;
      if (!wait) throw new Failure("another program has it open; close it there, and try again");
      await new Promise((resolve) => setTimeout(resolve, wait));
    }
  }
}

/** A rename silently replaces. A hard link refuses to, so it is used wherever the disk has them. */
export function renameToFreeName(from: string, to: string): void {
  if (Deno.lstatSync(from).isFile && attempt(() => (Deno.linkSync(from, to), true))) {
    try {
      return Deno.removeSync(from);
    } catch (error) {
      Deno.removeSync(to);
      throw error;
    }
  }
  if (exists(to)) throw CHANGED;
  Deno.renameSync(from, to);
}

/** Removes a temporary file or folder, if there is one. */
export function discard(real: string): void {
  const info = attempt(() => Deno.lstatSync(real));
  if (!info || attempt(() => (Deno.removeSync(real, { recursive: true }), true))) return;
  // A folder that is read-only does not let go of its entries.
  attempt(() => {
    if (!info.isDirectory) return;
    Deno.chmodSync(real, 0o700);
    for (const { name } of [...Deno.readDirSync(real)]) discard(join(real, name));
    Deno.removeSync(real);
  });
}
