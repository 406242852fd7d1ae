/** The few things that any change does to the disk. */

import { attempt } from "../../base/attempt.ts";
import { sameFile } from "../../base/same_file.ts";
import { writeAll } from "../../base/write_all.ts";
import { chunksOf, partOf } from "../../formats/joined_source.ts";
import type { Source } from "../../formats/source.ts";
import { printOf } from "../history/compare.ts";
import type { Action } from "../history/record.ts";
import { OpenFile } from "../open_file.ts";
import type { Scope } from "../scope.ts";
import {
  CHANGED,
  contentOf,
  digestOf,
  type Item,
  itemOf,
  itemsAt,
  withDigests,
  within,
} from "../tree.ts";
import { type Place, verifiedStat } from "../verify.ts";
import { createFile, renameOver, renameToFreeName } from "./atomic.ts";
import type { Plan } from "./plan.ts";

/** Syncing files one after another would take most of a copy's time. */
const FILES_AT_ONCE = 16;

interface At {
  action: Action;
  place: Place;
}

/** Puts `content` in the place of an open file, which is closed for the rename. */
export function replacing(
  { checkpoint }: Scope,
  { action, place, file, content, mode }: At & { file: OpenFile; content: Source; mode?: number },
): Plan {
  const old = itemOf(file.info);
  // As when the system itself writes to a file, new content does not inherit set-user-ID.
  mode ??= old.mode && old.mode & 0o1777;
  return {
    action,
    place,
    changes: [[place.real, place.real]],
    async describe(): ReturnType<Plan["describe"]> {
      const before = [{ ...old, sha256: await digestOf(file, checkpoint) }];
      const sha256 = await digestOf(content, checkpoint);
      const after: Item[] = [{ path: "", type: "file", mode, size: content.size, sha256 }];
      return { effect: { kind: "swap", place, before, after }, data: chunksOf(file) };
    },
    stage: (temporary, onWritten) =>
      createFile(temporary, { content, checkpoint, mode, owner: file.info, onWritten }),
    commit({ real }): Promise<void> {
      // FAT and many shares cannot rename over a file that is open.
      file[Symbol.dispose]();
      return renameOver(real, { place, before: file.info });
    },
  };
}

/** Builds a file or a whole tree under another name, so that a failure leaves no half of it. */
export function adding(
  { checkpoint }: Scope,
  { action, place, items, open }: At & {
    items: Item[];
    open(item: Item): Source & Partial<Disposable>;
  },
): Plan {
  async function withContent<T>(item: Item, use: (content: Source) => Promise<T>): Promise<T> {
    const content = open(item);
    try {
      return await use(content);
    } finally {
      content[Symbol.dispose]?.();
    }
  }
  return {
    action,
    place,
    changes: pathsOf(items, { from: place, to: place }),
    async describe(): ReturnType<Plan["describe"]> {
      const after: Item[] = [];
      for (const item of items) {
        const digest = (): Promise<string> => withContent(item, (one) => digestOf(one, checkpoint));
        after.push({
          ...item,
          sha256: item.type === "file" ? item.sha256 ?? await digest() : undefined,
        });
      }
      return { effect: { kind: "swap", place, before: [], after } };
    },
    async stage(temporary, onWritten): Promise<void> {
      const { folder: folders = [], file: files = [] } = Object.groupBy(items, ({ type }) => type);
      for (const { path, mode } of folders) {
        Deno.mkdirSync(within(temporary, path).real, { mode: mode === undefined ? 0o777 : 0o700 });
      }
      const create = (item: Item): Promise<void> =>
        withContent(
          item,
          (content) =>
            createFile(within(temporary, item.path), { ...item, content, checkpoint, onWritten }),
        );
      for (let at = 0; at < files.length; at += FILES_AT_ONCE) {
        // Each must have ended before a failure clears the place.
        const results = await Promise.allSettled(files.slice(at, at + FILES_AT_ONCE).map(create));
        for (const result of results) if (result.status === "rejected") throw result.reason;
      }
      for (const { path, mode, owner } of Deno.build.os === "windows" ? [] : folders.toReversed()) {
        if (mode === undefined) continue;
        const { real } = within(temporary, path);
        if (owner) attempt(() => Deno.chownSync(real, owner.uid, owner.gid));
        attempt(() => Deno.chmodSync(real, mode));
      }
    },
    commit: ({ real }) => renameToFreeName(real, place.real),
  };
}

/** Takes away a file or a whole tree, which `items` lists. */
export function removing(
  { checkpoint }: Scope,
  { action, place, items }: At & { items: Item[] },
): Plan {
  return {
    action,
    place,
    mustKeep: true,
    changes: pathsOf(items, { from: place, to: place }),
    async describe(): ReturnType<Plan["describe"]> {
      const before = await withDigests(items, { place, checkpoint });
      return { effect: { kind: "swap", place, before, after: [] }, data: contentOf(place, items) };
    },
    async commit({ real }): Promise<void> {
      // Keeping a large folder takes a while, and what came into it meanwhile was not kept.
      const now = await Array.fromAsync(itemsAt(place, checkpoint));
      const kept = new Set(items.map((item) => JSON.stringify(item)));
      if (!now.every((item) => kept.has(JSON.stringify(item)))) throw CHANGED;
      Deno.renameSync(place.real, real);
    },
  };
}

/** Appends in place, since a log may be huge and open in another program. */
export function appending(
  { checkpoint }: Scope,
  { action, place, file, content }: At & { file: OpenFile; content: Source },
): Plan {
  return {
    action,
    place,
    changes: [[place.real, place.real]],
    async describe(): ReturnType<Plan["describe"]> {
      const lead = await printOf(file, { kind: "tail", checkpoint });
      return {
        effect: { kind: "tail", place, at: file.size, length: content.size, grows: true, lead },
        data: chunksOf(content),
      };
    },
    async commit(): Promise<void> {
      const { handle } = file;
      const info = handle.statSync();
      if (!sameFile(info, verifiedStat(place))) throw CHANGED;
      try {
        writeAll(handle, content.read(0, content.size));
        await handle.sync();
      } catch (error) {
        truncate(place, info.size);
        throw error;
      }
    },
  };
}

/** Cuts a file off `at` a byte. */
export function shortening(
  { checkpoint }: Scope,
  { action, place, file, at }: At & { file: OpenFile; at: number },
): Plan {
  return {
    action,
    place,
    changes: [[place.real, place.real]],
    async describe(): ReturnType<Plan["describe"]> {
      const lead = await printOf(partOf(file, 0, at), { kind: "tail", checkpoint });
      return {
        effect: { kind: "tail", place, at, length: file.size - at, grows: false, lead },
        data: chunksOf(partOf(file, at)),
      };
    },
    commit(): void {
      if (verifiedStat(place).size !== file.size) throw CHANGED;
      truncate(place, at);
    },
  };
}

/** Windows does not shorten a file through a handle that appends. */
export function truncate(place: Place, size: number): void {
  using file = OpenFile.open(place, { read: true, write: true });
  file.handle.truncateSync(size);
  file.handle.syncSync();
}

export function moving(
  { checkpoint }: Scope,
  { action, place, from, items }: At & { from: Place; items: Item[] },
): Plan {
  return {
    action,
    place,
    changes: pathsOf(items, { from, to: place }),
    async describe(): ReturnType<Plan["describe"]> {
      // A file can be moved without the right to read it.
      using file = items[0].type === "file" ? attempt(() => OpenFile.open(from)) : undefined;
      const print = file && await printOf(file, { kind: "move", checkpoint });
      return { effect: { kind: "move", place, from, size: file?.size ?? 0, print } };
    },
    commit(): void {
      const source = verifiedStat(from);
      const there = attempt(() => Deno.lstatSync(place.real));
      // On a disk that ignores case, "a" to "A" finds the source already at the destination.
      if (there && sameFile(source, there)) Deno.renameSync(from.real, place.real);
      else renameToFreeName(from.real, place.real);
    },
  };
}

function pathsOf(items: Item[], { from, to }: Record<"from" | "to", Place>): Plan["changes"] {
  return items.map(({ path }) => [within(from, path).real, within(to, path).real]);
}
