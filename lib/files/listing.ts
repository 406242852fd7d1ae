/** What one folder holds, without what the rules deny. */

import { attempt } from "../base/attempt.ts";
import { exists } from "../base/exists.ts";
import { ExpiringMap } from "../base/expiring_map.ts";
import { sep } from "../base/path.ts";
import { sameFile } from "../base/same_file.ts";
import { foldName, foldPath } from "../policy/names.ts";
import type { PathRules } from "../policy/path_rules.ts";
import type { FileEntry } from "./entry.ts";
import { type Place, verifySeen } from "./verify.ts";
import { versionOf } from "./version.ts";

export interface Listed extends Pick<FileEntry, "type"> {
  name: string;
  /** Kept by the first walk. A string that has been a key before is far quicker to look up. */
  real?: string;
}

export interface Listing {
  /** In the order of `compareNames`. */
  entries: readonly Listed[];
  /** Which of `.git` and `.gitignore` it holds, even if they are denied. */
  gitNames: string[];
}

export const NOT_UTF8 = "its name is not valid UTF-8, so it cannot be opened; rename it";

const KEPT_ENTRIES = 400_000;

interface KeptListing extends Listing {
  version: string;
  /** Denied by name. Content can clear a name, and can change, so these are judged at each use. */
  doubted: Listed[];
}

const kept = new WeakMap<PathRules, ExpiringMap<KeptListing>>();

/** Deno lists a name that is not UTF-8 with U+FFFD for its bytes, and then cannot find it. */
export function isMisnamed(real: string): boolean {
  return real.includes("\ufffd") && !exists(real);
}

/** Folders that are large and seldom wanted. */
export function isBulk(name: string): boolean {
  return name === ".git" || name === "node_modules";
}

export function compareNames(a: string, b: string): number {
  return Number(isBulk(a)) - Number(isBulk(b)) || (a < b ? -1 : a > b ? 1 : 0);
}

/** A folder's path with a separator at its end, ready for a name. */
export function prefixOf(folder: string): string {
  return folder.endsWith(sep) ? folder : folder + sep;
}

/** Lists a folder that may be read. While it stays unchanged, that costs one look at it. */
export function listFolder(rules: PathRules, folder: Place): Listing {
  let listings = kept.get(rules);
  if (!listings) {
    kept.set(rules, listings = new ExpiringMap({ lifeMs: 300_000, capacity: KEPT_ENTRIES }));
  }
  const stamp = folderVersion(Deno.lstatSync(folder.real));
  const version = `${rules.version} ${stamp}`;
  let known = listings.get(folder.real);
  if (known?.version !== version) {
    const all = provenEntries(folder).sort(byName);
    const isAllowed = judge(rules, folder);
    const [entries, doubted, gitNames]: [Listed[], Listed[], string[]] = [[], [], []];
    for (const entry of all) {
      (isAllowed(entry.name) ? entries : doubted).push(entry);
      if (entry.name === ".git" || entry.name === ".gitignore") gitNames.push(entry.name);
    }
    known = { entries, doubted, gitNames, version };
    if (stamp) listings.set(folder.real, known, all.length + 4);
  }
  if (known.doubted.length === 0) return known;
  const isAllowed = judge(rules, folder);
  const cleared = known.doubted.filter(({ name }) => isAllowed(name, prefixOf(folder.real) + name));
  if (cleared.length === 0) return known;
  return { ...known, entries: [...known.entries, ...cleared].sort(byName) };
}

function byName(a: Listed, b: Listed): number {
  return compareNames(a.name, b.name);
}

function judge(rules: PathRules, { real }: Place): (name: string, path?: string) => boolean {
  const folded = [...foldPath(real), ""];
  const cleared = folded.length - 1;
  return (name, path) => {
    folded[cleared] = foldName(name);
    return !rules.denial(folded, cleared, path);
  };
}

/**
 * Not every disk stamps a folder when its entries change. Mounted cloud storage, whose folders have
 * no size, does not; nor does FAT under Windows, whose times are coarse.
 */
function folderVersion(info: Deno.FileInfo): string | undefined {
  const isStamped = Deno.build.os === "windows" ? Number(info.mtime) % 10 !== 0 : info.size > 0;
  return isStamped && info.isDirectory ? versionOf(info) : undefined;
}

function provenEntries(folder: Place): Listed[] {
  const since = Date.now();
  let entries: Listed[] = [];
  for (const { name, isFile, isDirectory, isSymlink } of Deno.readDirSync(folder.real)) {
    const type = isFile ? "file" : isDirectory ? "directory" : isSymlink ? "link" : "other";
    entries.push({ name, type, real: undefined });
  }
  function looksSame(): boolean {
    const again = Array.from(Deno.readDirSync(folder.real), ({ name }) => name);
    if (entries.every(({ name }, at) => again[at] === name)) return true;
    const present = new Set(again);
    entries = entries.filter(({ name }) => present.has(name));
    return true;
  }
  verifySeen(folder, { since, looksSame });
  return entries;
}

/** The size and time of some entries of a folder as they are now. One that has gone has neither. */
export function detailsOf(
  folder: Place,
  entries: readonly Listed[],
): Pick<FileEntry, "size" | "modified">[] {
  const since = Date.now();
  const prefix = prefixOf(folder.real);
  const look = ({ name }: Listed): Deno.FileInfo | undefined =>
    attempt(() => Deno.lstatSync(prefix + name));
  const infos = entries.map(look);
  function looksSame(): boolean {
    for (const [at, then] of infos.entries()) {
      const now = then && look(entries[at]);
      if (!now || !sameFile(then, now)) infos[at] = undefined;
    }
    return true;
  }
  verifySeen(folder, { since, looksSame });
  return infos.map((info) => ({ size: info?.size, modified: info?.mtime ?? undefined }));
}
