/** Puts bytes on disk so that a crash at any moment leaves the old content or the new. */

import { attempt } from "../../base/attempt.ts";
import { exists } from "../../base/exists.ts";
import { Failure } from "../../base/failure.ts";
import { dirname, join } from "../../base/path.ts";
import { NAME } from "../../base/product.ts";
import { sameFile } from "../../base/same_file.ts";
import { writeAll } from "../../base/write_all.ts";
import { MOVED, type Place, verifiedStat, verifyIdentity } from "../verify.ts";

/** Fills a new file. */
export type Fill = (write: (bytes: Uint8Array) => void) => Promise<void> | void;

export function temporaryBeside({ real, base }: Place): Place {
  return { real: join(dirname(real), `.${NAME}-${crypto.randomUUID().slice(0, 13)}.tmp`), base };
}

/** Creates a folder and its missing parents, proving each before the next goes into it. */
export function makeFolder({ real, base }: Place): void {
  if (!exists(real) && real.length > base.length) {
    makeFolder({ real: dirname(real), base });
    Deno.mkdirSync(real);
  }
  if (!verifiedStat({ real, base }).isDirectory) {
    throw new Failure("a part of the path is a file, not a folder; choose another name");
  }
}

/** Creates and syncs a file that nothing refers to yet. `like` gives it its mode. */
export async function createFile(
  place: Place,
  { fill, like }: { fill: Fill; like?: Deno.FileInfo },
): Promise<void> {
  const since = Date.now();
  const mode = like?.mode ?? undefined;
  // Until it has the original's group, no one but the owner may open it.
  using file = Deno.openSync(place.real, {
    write: true,
    createNew: true,
    mode: mode === undefined ? 0o666 : mode & 0o600,
  });
  const info = file.statSync();
  if (!sameFile(info, Deno.lstatSync(place.real))) throw MOVED;
  verifyIdentity(place, { info, since });
  await fill((bytes) => writeAll(file, bytes));
  if (like && mode !== undefined && Deno.build.os !== "windows") {
    const owned = like.uid === info.uid && like.gid === info.gid ||
      attempt(() => (Deno.chownSync(place.real, like.uid, like.gid), true));
    const grouped = owned || attempt(() => (Deno.chownSync(place.real, null, like.gid), true));
    // Rights that were given to one group must not pass to another.
    Deno.chmodSync(place.real, mode & (grouped ? 0o1777 : 0o1707));
  }
  await file.sync();
}

/**
 * Writes a temporary file beside the place, then gives it the name. With `replaces` it takes the
 * place of that very file, unchanged since it was read; otherwise the name must be free.
 */
export async function putFile(
  place: Place,
  options: { fill: Fill; signal: AbortSignal; like?: Deno.FileInfo; replaces?: Deno.FileInfo },
): Promise<void> {
  const { fill, signal, replaces, like = replaces } = options;
  const temporary = temporaryBeside(place);
  try {
    await createFile(temporary, { fill, like });
    signal.throwIfAborted();
    if (replaces) {
      checkUnchanged(place, replaces);
      Deno.renameSync(temporary.real, place.real);
    } else renameToFreeName(temporary.real, place.real);
  } catch (error) {
    attempt(() => Deno.removeSync(temporary.real));
    throw error;
  }
  await syncFolder(dirname(place.real));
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
  if (exists(to)) throw new Failure("it already exists; choose another name");
  Deno.renameSync(from, to);
}

/** Makes a rename durable. Not every system can open a folder. */
export async function syncFolder(real: string): Promise<void> {
  using folder = attempt(() => Deno.openSync(real));
  await folder?.sync().catch(() => {});
}

function checkUnchanged(place: Place, before: Deno.FileInfo): void {
  const now = verifiedStat(place);
  if (
    sameFile(now, before) && now.size === before.size &&
    now.mtime?.getTime() === before.mtime?.getTime()
  ) return;
  throw new Failure("another program changed it meanwhile; read it again, then retry");
}
