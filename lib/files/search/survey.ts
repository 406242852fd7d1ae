/** A walk over all that a tool was asked about: every granted folder, and where links lead. */

import { attempt } from "../../base/attempt.ts";
import { basename, resolve } from "../../base/path.ts";
import { causeOf } from "../../base/system_error.ts";
import type { FileEntry } from "../entry.ts";
import { compareNames, isMisnamed, NOT_UTF8 } from "../listing.ts";
import type { Locator } from "../locator.ts";
import { inside } from "../spelling.ts";
import { type Place, verifiedStat } from "../verify.ts";
import { descend, namesBetween, NOT_A_FOLDER, type Start } from "../walk.ts";
import { Lookahead } from "./lookahead.ts";
import type { NameFilter } from "./name_filter.ts";
import { type Listener, Omissions } from "./omissions.ts";

/** The system resolves every folder above a path at each use, so cost grows with depth cubed. */
export const MAX_DEPTH = 100;

/** In a cursor, this follows the name of the link that the path goes through. */
const THROUGH = "/./";

export interface Found extends Place, Pick<FileEntry, "path" | "type"> {
  /** Whether the filter takes it, and it has not come up under another name. */
  isWanted: boolean;
  /** As `from`, this starts a survey at it. */
  cursor: string;
}

export interface SurveyOptions {
  /** Every granted folder by default. */
  path?: string;
  from?: string;
  filter?: NameFilter;
  /** For a look inside files: leaves out what is ignored, and takes a link for its file. */
  forContent?: boolean;
  omissions?: Listener;
}

/** A link, or a granted folder within another: a second way to a place. */
type Detour = Pick<FileEntry, "path" | "absolutePath" | "names"> & { top: string };

/** The granted folders, the first one first, without those that lie in an earlier one. */
export function topFolders(locator: Locator): string[] {
  // With no folder at all, this gives the reason.
  if (locator.roots.length === 0) locator.locate(".");
  return locator.roots.map(({ path }) => path).filter((path, at, all) =>
    !all.slice(0, at).some((earlier) => inside(earlier, path) !== undefined)
  );
}

/**
 * Visits the folders themselves, and then what only their links lead to, so a file comes up once,
 * and by its own name if it can. It yields nothing while it goes over old ground, so that its
 * driver can pause.
 */
export function* survey(locator: Locator, options: SurveyOptions): Generator<Found | undefined> {
  const { path, from, omissions = new Omissions() } = options;
  const tops = path === undefined ? topFolders(locator) : [path];
  let tour = new Tour(locator, options);
  const isDetour = from?.includes(THROUGH);
  if (!isDetour) yield* tour.direct(tops, { from, omissions });
  if (from !== undefined) {
    // What earlier pages saw decides which links are left to follow.
    tour = new Tour(locator, options);
    for (const _ of tour.direct(tops, { omissions: new Omissions() })) yield;
  }
  yield* tour.detours({ from: isDetour ? from : undefined, omissions });
}

/** A survey of a folder, or the one file that `path` names. */
export function filesAt(
  locator: Locator,
  options: SurveyOptions,
): { files: Lookahead<Found | undefined>; isNamed: boolean } {
  const place = options.path === undefined ? undefined : locator.locate(options.path);
  const isNamed = place !== undefined && !verifiedStat(place).isDirectory;
  function walk(omissions: Listener): Iterable<Found | undefined> {
    if (!isNamed) return survey(locator, { ...options, omissions, forContent: true });
    const path = locator.display(place.real);
    return [{ ...place, path, cursor: path, type: "file", isWanted: true }];
  }
  return { files: new Lookahead(walk, options.omissions ?? new Omissions()), isNamed };
}

interface Leg {
  from?: string;
  omissions: Listener;
}

class Tour {
  /** The real paths of the folders that were entered, and of the entries that were wanted. */
  readonly #entered = new Set<string>();
  readonly #taken: string[] = [];
  /** The same, once a detour can meet one again. Most surveys have none, and a list is quicker. */
  #takenSet: Set<string> | undefined;
  readonly #detours: Detour[] = [];
  readonly #followed = new Set<string>();
  #tops: string[] = [];

  constructor(readonly locator: Locator, readonly options: SurveyOptions) {}

  *direct(paths: string[], { from, omissions }: Leg): Generator<Found> {
    const { locator } = this;
    const isSole = paths.length === 1;
    const tops = isSole ? [locator.locate(paths[0]).real] : paths;
    this.#tops = tops;
    const goal = from === undefined ? undefined : resolve(locator.roots[0].path, from);
    const first = goal === undefined ? -1 : tops.findIndex((top) => inside(top, goal));
    for (const [at, top] of tops.entries()) {
      if (at < first) continue;
      const shown = locator.display(top);
      try {
        const place = locator.locate(top);
        if (!verifiedStat(place).isDirectory) throw NOT_A_FOLDER;
        const from = at === first ? namesBetween(top, goal!)! : [];
        yield* this.#visit({ ...place, shown, names: [] }, { top, from, omissions });
      } catch (error) {
        // One granted folder that has gone must not hide the others.
        const cause = causeOf(error);
        if (isSole || !cause) throw error;
        omissions.fail(shown, cause);
      }
    }
    if (this.options.path !== undefined) return;
    // A granted folder counts even where the one around it ignores it.
    for (const { path: top } of locator.roots.filter(({ path }) => !tops.includes(path))) {
      this.#detours.push({ path: locator.display(top), absolutePath: top, names: [], top });
    }
  }

  *detours({ from, omissions }: Leg): Generator<Found | undefined> {
    const [link, rest = ""] = from?.split(THROUGH) ?? [];
    let isBehind = from !== undefined;
    // The list grows while it is read, as links lead to more links.
    for (const detour of this.#detours) {
      const isResumed = detour.path === link;
      const heard = isBehind && !isResumed ? new Omissions() : omissions;
      for (const found of this.#follow(detour, heard)) {
        const tail = found.path.slice(detour.path.length + 1);
        if (isResumed && compareTrails(tail.split("/"), rest.split("/")) >= 0) isBehind = false;
        yield isBehind ? undefined : { ...found, cursor: detour.path + THROUGH + tail };
      }
      if (isResumed) isBehind = false;
      yield;
    }
    if (isBehind) omissions.fail(link, "it has changed since the last page; start again");
  }

  *#follow({ path, absolutePath, names, top }: Detour, omissions: Listener): Generator<Found> {
    const { filter, forContent } = this.options;
    if (this.#followed.has(absolutePath)) return;
    this.#followed.add(absolutePath);
    this.#takenSet ??= new Set(this.#taken);
    // A denied target is counted like one that is missing or outside, which tells nothing of it.
    const place = attempt(() => this.locator.locate(absolutePath));
    const info = place && attempt(() => verifiedStat(place));
    if (!place || !info) return omissions.count("link");
    if (!info.isDirectory) {
      if (!forContent) return;
      const type = info.isFile ? "file" : "other";
      const entry: FileEntry = { path, absolutePath: place.real, names, type };
      yield this.#judge(entry, { base: place.base, topName: basename(top) });
      return;
    }
    const isLoop = Boolean(inside(place.real, absolutePath));
    if (this.#entered.has(place.real) && (isLoop || !filter?.readsFolders)) return;
    try {
      yield* this.#visit({ ...place, shown: path, names }, { top, from: [], omissions });
    } catch (error) {
      const cause = causeOf(error);
      if (!cause) throw error;
      omissions.fail(path, cause);
    }
  }

  *#visit(
    start: Start,
    { top, from, omissions }: { top: string; from: string[]; omissions: Listener },
  ): Generator<Found> {
    const { filter, forContent } = this.options;
    const isDirect = start.real === top && start.names.length === 0;
    const topName = basename(top);
    this.#entered.add(start.real);
    const entries = descend(this.locator, start, {
      from,
      skipIgnored: forContent,
      enters: (folder) => {
        const real = folder.absolutePath;
        if (isDirect && this.#tops.includes(real)) {
          this.#detours.push({ ...folder, top });
          return false;
        }
        if (this.#entered.has(real) && !filter?.readsFolders) return false;
        if (forContent && filter?.excludes(folder.names, topName)) return false;
        if (folder.names.length > MAX_DEPTH) omissions.count("deep", folder.path);
        else this.#entered.add(real);
        return folder.names.length <= MAX_DEPTH;
      },
      keeps: ({ path, names, type }) => {
        const isFolder = type === "directory";
        if (filter?.asksFor(names, { isFolder, topName })) return true;
        if (isFolder && names.at(-1) !== ".git") omissions.count("ignored folder", path);
        if (!isFolder && filter?.takes(names, { isFolder, topName }) !== false) {
          omissions.count("ignored file", path);
        }
        return false;
      },
      failed: ({ path, absolutePath }, error) =>
        omissions.fail(path, isMisnamed(absolutePath) ? NOT_UTF8 : causeOf(error) ?? String(error)),
    });
    const within = { base: start.base, topName };
    for (const entry of entries) {
      if (entry.type === "link") this.#detours.push({ ...entry, top });
      const found = this.#judge(entry, within);
      if (isDirect && forContent && entry.type === "file" && !found.isWanted) {
        omissions.count("other name");
      }
      yield found;
    }
  }

  #judge(
    { path, absolutePath: real, names, type }: FileEntry,
    { base, topName }: { base: string; topName: string },
  ): Found {
    const { filter, forContent } = this.options;
    const isWanted = (type === "file" || !forContent) &&
      filter?.takes(names, { isFolder: type === "directory", topName }) !== false &&
      !this.#takenSet?.has(real);
    if (isWanted) this.#takenSet?.add(real) ?? this.#taken.push(real);
    return { path, real, base, type, isWanted, cursor: path };
  }
}

/** Compares two lists of names in the order of a walk. */
function compareTrails(a: string[], b: string[]): number {
  const fork = a.findIndex((name, at) => name !== b[at]);
  return fork === -1 || fork === b.length ? a.length - b.length : compareNames(a[fork], b[fork]);
}
