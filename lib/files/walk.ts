import { attempt } from "../base/attempt.ts";
import { Failure } from "../base/failure.ts";
import { sep } from "../base/path.ts";
import type { FileEntry, WalkOptions } from "./entry.ts";
import { type IgnoreRule, inheritedRules, isIgnored, rulesInside } from "./gitignore.ts";
import { compareNames, detailsOf, isBulk, type Listed, listFolder, prefixOf } from "./listing.ts";
import type { Locator } from "./locator.ts";
import type { Scope } from "./scope.ts";
import { inside } from "./spelling.ts";
import { type Place, verifiedStat } from "./verify.ts";

/** How many entries' details are fetched, and proven, at a time. */
export const DETAILS_AT_ONCE = 256;

export const NOT_A_FOLDER: Failure = new Failure("it is not a folder; use read_file");

/** A folder to walk, and what to call it. */
export interface Start extends Place {
  shown: string;
  /** What the `names` of its entries begin with. */
  names: string[];
}

export interface Descent extends Pick<WalkOptions, "details" | "skipIgnored"> {
  /** The names that lead from the start to the first entry wanted. */
  from: string[];
  enters(folder: FileEntry): boolean;
  /** Hears of what `skipIgnored` is about to leave out, and may overrule that. */
  keeps?(ignored: FileEntry): boolean;
  /** Hears of a folder that cannot be read, or that has just gone. */
  failed?(folder: FileEntry, error: unknown): void;
}

/** A folder that the walk is in. */
interface Level extends Start {
  prefix: string;
  entries: readonly Listed[];
  next: number;
  /** Those of the next entries, last first. */
  details: ReturnType<typeof detailsOf>;
  ignore: IgnoreRule[];
  /** The names that lead to it from its base, as ignore rules count them. */
  lead: string[];
  /** The names that lead to where the walk starts, while that is in this folder. */
  from: string[];
}

/** Visits one folder's tree, and follows no link. */
export async function* walk(
  { locator, checkpoint }: Scope,
  place: Place,
  { depth = Infinity, from, ...options }: WalkOptions,
): AsyncGenerator<FileEntry> {
  if (!verifiedStat(place).isDirectory) throw NOT_A_FOLDER;
  const entries = descend(locator, { ...place, shown: locator.display(place.real), names: [] }, {
    ...options,
    from: from ? namesBetween(place.real, locator.absolute(from)) ?? [] : [],
    enters: ({ names }) => names.length < depth,
  });
  for (const entry of entries) {
    yield entry;
    await checkpoint();
  }
}

/** The walk itself. It does not wait, so whoever drives it must pause now and then. */
export function* descend(locator: Locator, start: Start, descent: Descent): Generator<FileEntry> {
  const { details, skipIgnored, enters, keeps, failed } = descent;
  const { base } = start;
  const skipsBulk = !start.real.split(sep).some(isBulk);

  function enter(folder: Omit<Level, "prefix" | "entries" | "next" | "details">): Level {
    const { real, lead, from } = folder;
    const { entries, gitNames } = listFolder(locator.rules, folder);
    const has = (name: string): boolean => gitNames.includes(name);
    const ignore = skipIgnored
      ? rulesInside({ real, base, has, depth: lead.length }, folder.ignore)
      : [];
    const next = from.length > 0 ? firstFrom(entries, from[0]) : 0;
    return { ...folder, ignore, entries, next, details: [], prefix: prefixOf(real) };
  }

  function isLeftOut({ ignore, lead }: Level, { name, type }: Listed): boolean {
    return (skipsBulk ? isBulk(name) : name === ".git") ||
      ignore.length > 0 && isIgnored(ignore, [...lead, name], type === "directory");
  }

  const lead = namesBetween(base, start.real) ?? [];
  const ignore = skipIgnored ? inheritedRules(base, lead) : [];
  const levels = [enter({ ...start, lead, ignore, from: descent.from })];
  for (let level = levels.at(-1); level; level = levels.at(-1)) {
    const at = level.next++;
    const listed = level.entries[at];
    if (!listed) {
      levels.pop();
      continue;
    }
    const { name, type } = listed;
    const real = listed.real ??= level.prefix + name;
    const path = level.shown === "."
      ? locator.display(real)
      : level.shown + (level.shown.endsWith("/") ? "" : "/") + name;
    const entry: FileEntry = { path, absolutePath: real, names: [...level.names, name], type };
    if (details) Object.assign(entry, nextDetails(level, at));
    if (skipIgnored && isLeftOut(level, listed) && !keeps?.(entry)) continue;
    const from = name === level.from[0] ? level.from.slice(1) : [];
    if (from.length === 0) yield entry;
    if (type !== "directory" || !enters(entry)) continue;
    try {
      const { ignore, lead } = level;
      const { names } = entry;
      levels.push(enter({ real, base, shown: path, names, ignore, from, lead: [...lead, name] }));
    } catch (error) {
      failed?.(entry, error);
    }
  }
}

function nextDetails(level: Level, at: number): Level["details"][number] | undefined {
  if (level.details.length === 0) {
    const entries = level.entries.slice(at, at + DETAILS_AT_ONCE);
    level.details = attempt(() => detailsOf(level, entries).reverse()) ?? [];
  }
  return level.details.pop();
}

/** The names that lead from a folder to a path, unless that lies outside it. */
export function namesBetween(folder: string, path: string): string[] | undefined {
  return inside(folder, path)?.split(sep).filter(Boolean);
}

function firstFrom(entries: readonly Listed[], name: string): number {
  let [low, high] = [0, entries.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (compareNames(entries[middle].name, name) < 0) low = middle + 1;
    else high = middle;
  }
  return low;
}
