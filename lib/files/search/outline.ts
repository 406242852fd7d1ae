/** Folders as a tree of rows, any page of which costs about the same. */

import { attempt } from "../../base/attempt.ts";
import { showName } from "../../base/show_name.ts";
import { causeOf } from "../../base/system_error.ts";
import type { FileEntry } from "../entry.ts";
import {
  detailsOf,
  isBulk,
  isMisnamed,
  type Listed,
  listFolder,
  NOT_UTF8,
  prefixOf,
} from "../listing.ts";
import type { Scope } from "../scope.ts";
import { inside } from "../spelling.ts";
import { type Place, verifiedStat } from "../verify.ts";
import { DETAILS_AT_ONCE, NOT_A_FOLDER } from "../walk.ts";
import { MAX_DEPTH } from "./survey.ts";

export interface OutlineOptions {
  /** Every granted folder by default. */
  path: string | undefined;
  depth: number;
  sort: "name" | "size" | "time";
  /** How many rows to pass over. */
  offset: number;
}

export interface Row extends Listed, Pick<FileEntry, "path" | "size" | "modified"> {
  level: number;
  remark?: string;
}

interface Branch extends Place {
  /** How many more levels to show below this folder's entries. */
  below: number;
  level: number;
  entries: readonly Listed[];
}

/** What a look at an entry adds to its row, and what to show below it. */
type Sight = Partial<Row> & { branch?: Branch };

/** The order of a first page, which its later pages keep to. It goes when the folder changes. */
const orders = new WeakMap<readonly Listed[], { sort: string; entries: Listed[] }>();

/** Gives the rows from `offset` on, and in the end how many rows there are. */
export async function* outline(
  { locator, checkpoint }: Scope,
  { path, depth, sort, offset }: OutlineOptions,
): AsyncGenerator<Row, number> {
  const first = locator.locate(path ?? ".");
  const others = path === undefined
    ? new Set(locator.roots.map((root) => root.path))
    : new Set<string>();
  others.delete(first.real);
  /** Folders that are shown in a place of their own, and so not again below a link. */
  const shown = [first.real, ...others];
  let count = 0;

  async function order(folder: Branch): Promise<readonly Listed[]> {
    if (sort === "name") return folder.entries;
    const known = orders.get(folder.entries);
    if (offset > 0 && known?.sort === sort) return known.entries;
    const ranks = new Map<Listed, number>();
    for (let at = 0; at < folder.entries.length; at += DETAILS_AT_ONCE) {
      const some = folder.entries.slice(at, at + DETAILS_AT_ONCE);
      for (const [at, { size = 0, modified = 0 }] of detailsOf(folder, some).entries()) {
        ranks.set(some[at], sort === "time" ? +modified : some[at].type === "file" ? size : -1);
      }
      await checkpoint();
    }
    const entries = folder.entries.toSorted((a, b) => ranks.get(b)! - ranks.get(a)!);
    orders.set(folder.entries, { sort, entries });
    return entries;
  }

  /** A folder further down that cannot be read does not end the list. */
  function open(place: Place, { level, below }: Pick<Branch, "level" | "below">): Sight {
    if (level > MAX_DEPTH) return { remark: `over ${MAX_DEPTH} levels deep; pass it as path` };
    try {
      return {
        branch: { ...place, level, below, entries: listFolder(locator.rules, place).entries },
      };
    } catch (error) {
      return { remark: causeOf(error) ?? String(error) };
    }
  }

  function look(folder: Branch, { name, type }: Listed): Sight {
    const real = prefixOf(folder.real) + name;
    const { base, below } = folder;
    const inner = { level: folder.level + 1, below: below - 1 };
    if (isMisnamed(real)) return { remark: NOT_UTF8 };
    if (type === "directory") {
      const opens = below > 0 && !isBulk(name) && !others.has(real);
      return opens ? open({ real, base }, inner) : {};
    }
    const target = type === "link" ? attempt(() => locator.locate(real)) : undefined;
    if (!target || !attempt(() => verifiedStat(target).isDirectory)) return {};
    const remark = `link to ${showName(locator.display(target.real))}`;
    const overlaps = (other: string): boolean =>
      (inside(other, target.real) ?? inside(target.real, other)) !== undefined;
    if (below === 0 || isBulk(name) || shown.some(overlaps)) return { type: "directory", remark };
    shown.push(target.real);
    return { type: "directory", remark, ...open(target, inner) };
  }

  async function* rowsOf(folder: Branch): AsyncGenerator<Row> {
    const { level, below } = folder;
    const passed = below === 0 ? Math.min(Math.max(0, offset - count), folder.entries.length) : 0;
    count += passed;
    if (passed === folder.entries.length) return;
    const entries = await order(folder);
    let details: ReturnType<typeof detailsOf> = [];
    for (let at = passed; at < entries.length; at++) {
      const entry = entries[at];
      const isShown = count++ >= offset;
      if (!isShown && entry.type === "file") continue;
      await checkpoint();
      const { branch, ...seen } = look(folder, entry);
      if (isShown) {
        if (details.length === 0) {
          details = detailsOf(folder, entries.slice(at, at + DETAILS_AT_ONCE)).reverse();
        }
        const path = locator.display(prefixOf(folder.real) + entry.name);
        yield { ...entry, ...details.pop(), ...seen, path, level };
      }
      if (branch) yield* rowsOf(branch);
    }
  }

  const below = depth - 1;
  if (others.size === 0) {
    if (!verifiedStat(first).isDirectory) throw NOT_A_FOLDER;
    const { entries } = listFolder(locator.rules, first);
    yield* rowsOf({ ...first, level: 0, below, entries });
    return count;
  }
  for (const real of [first.real, ...others]) {
    const isFirst = real === first.real;
    const place = attempt(() => locator.locate(real));
    if (!place) continue;
    const { branch, remark } = open(place, { level: isFirst ? 0 : 1, below });
    // The first folder is where relative paths start, so its entries need no heading.
    if ((!isFirst || remark) && count++ >= offset) {
      yield { name: real, path: real, type: "directory", level: 0, remark };
    }
    if (branch) yield* rowsOf(branch);
  }
  return count;
}
