/** A file or a whole folder, as plain data. */

import { createHash } from "node:crypto";
import { Failure } from "../base/failure.ts";
import type { Checkpoint } from "../base/pace.ts";
import { join } from "../base/path.ts";
import { NAME } from "../base/product.ts";
import { chunksOf } from "../formats/joined_source.ts";
import type { Source } from "../formats/source.ts";
import { isMisnamed } from "./listing.ts";
import { OpenFile } from "./open_file.ts";
import { type Place, verifiedStat } from "./verify.ts";

export interface Item {
  /** Below the top of its tree, which is "". */
  path: string;
  type: "file" | "folder" | "other";
  mode?: number;
  /** Of a file. The others have 0. */
  size: number;
  /** Of a file, in milliseconds since 1970. */
  modified?: number;
  owner?: Pick<Deno.FileInfo, "uid" | "gid">;
  sha256?: string;
}

/** The work is begun again when this is thrown, since what it had read no longer holds. */
export const CHANGED: Failure = new Failure(
  "another program changed it meanwhile; read it again, then retry",
);

export function isWorkingFile(name: string): boolean {
  return name.startsWith(`.${NAME}-`) && name.endsWith(".tmp");
}

export function within({ real, base }: Place, path: string): Place {
  return { real: join(real, path), base };
}

export function itemOf(info: Deno.FileInfo, path = ""): Item {
  const { isFile, isDirectory, mode, size, mtime, uid, gid } = info;
  const rights = {
    mode: mode === null ? undefined : mode & 0o7777,
    owner: uid === null ? undefined : { uid, gid },
  };
  return isFile
    ? { path, type: "file", ...rights, size, modified: mtime?.getTime() }
    : { path, type: isDirectory ? "folder" : "other", ...rights, size: 0 };
}

/** What is at a place and inside it, parents first. Links are not followed. */
export async function* itemsAt(place: Place, checkpoint: Checkpoint): AsyncGenerator<Item> {
  const top = itemOf(verifiedStat(place));
  yield top;
  const folders = top.type === "folder" ? [""] : [];
  for (const folder of folders) {
    for (const { name, isDirectory } of [...Deno.readDirSync(join(place.real, folder))]) {
      if (isWorkingFile(name)) continue;
      const path = join(folder, name);
      const isGarbled = isMisnamed(join(place.real, path));
      if (isGarbled && isDirectory) {
        throw new Failure("it holds a folder whose name is not valid UTF-8; rename that first");
      }
      // Such a file cannot be opened, but it can move with its folder.
      const item: Item = isGarbled
        ? { path, type: "other", size: 0 }
        : itemOf(Deno.lstatSync(join(place.real, path)), path);
      yield item;
      if (item.type === "folder") folders.push(path);
      await checkpoint();
    }
  }
}

export async function digestOf(source: Source, checkpoint: Checkpoint): Promise<string> {
  const hash = createHash("sha256");
  for (const chunk of chunksOf(source)) {
    hash.update(chunk);
    await checkpoint();
  }
  return hash.digest("hex");
}

export async function withDigests(
  items: readonly Item[],
  { place, checkpoint }: { place: Place; checkpoint: Checkpoint },
): Promise<Item[]> {
  const digested: Item[] = [];
  for (const item of items) {
    using file = item.type === "file" ? openItem(place, item) : undefined;
    digested.push({ ...item, sha256: file && await digestOf(file, checkpoint) });
  }
  return digested;
}

/** Opens a file of a tree, which must be as it was when it was listed. */
export function openItem(place: Place, { path, size, modified }: Item): OpenFile {
  const file = OpenFile.open(within(place, path));
  if (file.size === size && file.info.mtime?.getTime() === modified) return file;
  file[Symbol.dispose]();
  throw CHANGED;
}

/** The content of each file, one after another. */
export function* contentOf(place: Place, items: readonly Item[]): Generator<Uint8Array> {
  for (const item of items) {
    using file = item.type === "file" ? openItem(place, item) : undefined;
    if (file) yield* chunksOf(file);
  }
}

export function sizeOf(items: readonly Item[]): number {
  return items.reduce((sum, { size }) => sum + size, 0);
}
