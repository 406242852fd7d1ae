/** Globs as people write them. Rules and ignore files have the strict reading of `base/glob.ts`. */

import { compileNameOrPath, type Glob } from "../../base/glob.ts";
import { isBulk } from "../listing.ts";
import { fold } from "./fold.ts";

interface Entry {
  isFolder: boolean;
  /** The name of the folder that was walked, with which people often begin a glob. */
  topName: string;
}

/** Each test takes the names that lead to an entry from the folder that was walked. */
export interface NameFilter {
  takes(names: string[], entry: Entry): boolean;
  /** Whether a folder is ruled out with all that it holds. */
  excludes(names: string[], topName: string): boolean;
  /** Whether an ignored entry is asked for all the same. */
  asksFor(names: string[], entry: Entry): boolean;
  /** Whether the names of folders matter, so that a file may match by one route and not another. */
  readsFolders: boolean;
}

export interface FilterOptions {
  /** Ignore case, accents and depth, and take a word for any name that holds it. */
  isLoose?: boolean;
  /** Choose files to look into. Naming a folder then chooses all that it holds. */
  forContent?: boolean;
  windows?: boolean;
}

/** One way to read one glob. */
interface Reading {
  test(names: string[], topName: string): boolean;
  /** The folders that it names outright. */
  folders: string[];
  foldersOnly: boolean;
  hasSlash: boolean;
  /** Whether it has no wildcard. */
  isPlain: boolean;
}

/** A list such as `*.md, *.txt, !draft*` takes what any glob matches and no `!` glob does. */
export function compileFilter(pattern: string, options: FilterOptions = {}): NameFilter {
  const { forContent, windows = Deno.build.os === "windows" } = options;
  // A backslash before a name or a star escapes nothing that a name would hold.
  const whole = pattern.normalize("NFC").replace(
    windows ? /\\/g : /(?<=\w)\\(?=\w|\*\.|\*\*)/g,
    "/",
  );
  const parts = splitList(whole);
  const isExclusion = (glob: string): boolean => glob.length > 1 && glob.startsWith("!");
  const read = (glob: string): Reading[] => readingsOf(glob, options);
  const refused = parts.filter(isExclusion).flatMap((glob) => readingsOf(glob.slice(1), {}));
  const wanted = parts.filter((glob) => !isExclusion(glob)).flatMap(read);
  // A name may itself hold a comma.
  if (parts.length > 1 && wanted.length > 0) wanted.push(...read(whole));
  const matches = (readings: Reading[], names: string[], { isFolder, topName }: Entry): boolean =>
    readings.some(({ test, foldersOnly }) => (isFolder || !foldersOnly) && test(names, topName));
  const isWithin = (readings: Reading[], names: string[], topName: string): boolean =>
    readings.length > 0 &&
    names.some((_, at) =>
      at > 0 && matches(readings, names.slice(0, at), { isFolder: true, topName })
    );
  const folders = forContent ? wanted.filter((one) => one.folders.length > 0 && one.isPlain) : [];
  return {
    takes: (names, entry) =>
      (wanted.length === 0 || matches(wanted, names, entry) ||
        isWithin(folders, names, entry.topName)) &&
      !matches(refused, names, entry) && !isWithin(refused, names, entry.topName),
    excludes: (names, topName) => matches(refused, names, { isFolder: true, topName }),
    asksFor(names, entry): boolean {
      const name = lower(names.at(-1)!);
      if (entry.isFolder && wanted.some(({ folders }) => folders.includes(name))) return true;
      // As in ripgrep, "*" lifts .gitignore. It would be no help if it let these two in as well.
      return !isBulk(name) && matches(wanted, names, entry);
    },
    readsFolders: folders.length + refused.length > 0 || wanted.some(({ hasSlash }) => hasSlash),
  };
}

/** Splits at commas, semicolons and bars outside brackets, and at a space between two globs. */
function splitList(pattern: string): string[] {
  const parts = pattern.match(/(?:\\.|\{(?:[^{}]|\{[^{}]*\})*\}|\[[^\]]*\]|[^,;|])+/gs) ?? [];
  return parts.map((part) => parts.length > 1 ? part.trim() : part).flatMap((part) => {
    const words = part.split(/ +/);
    const isList = words.every((word) => /^!|\*.*\.[\w{},]+$/.test(word));
    return isList ? words : [part];
  }).filter(Boolean);
}

function readingsOf(given: string, { isLoose, forContent }: FilterOptions): Reading[] {
  const foldersOnly = given.length > 1 && given.endsWith("/");
  const strict = foldersOnly ? given.slice(0, -1) : given;
  const glob = isLoose ? fold(strict) : strict;
  const isPlain = !/[*?]/.test(glob);
  const hasSlash = glob.includes("/");
  const segments = glob.split("/");
  const folders = (isPlain ? segments : segments.slice(0, -1)).map(lower);
  const shared = { folders, foldersOnly, hasSlash, isPlain };
  const form = isLoose ? fold : glob === glob.toLowerCase() ? lower : composed;
  const literal = glob.replace(/[[\]{}]/g, "\\$&");
  const unbraced = glob.replace(/(?<=\.)\{(\w+)\}/g, "$1");
  const anywhere = isLoose && hasSlash && !glob.startsWith(".") ? `**/${glob}` : glob;
  const readings = [...new Set([glob, literal, unbraced, anywhere])].map((one): Reading => ({
    ...shared,
    test: withTop(compileNameOrPath(one), { form, first: hasSlash ? segments[0] : undefined }),
  }));
  // Among files to look into, "a.md" must not bring in "data.md". "md" and ".md" are endings.
  if (isPlain && (isLoose || forContent && !hasSlash && glob.lastIndexOf(".") <= 0)) {
    const words = fold(given).split(/[\s/_-]+/).filter(Boolean);
    const test = (names: string[]): boolean => {
      const name = fold(hasSlash ? names.join("/") : names.at(-1)!);
      return words.length > 0 && words.every((word) => name.includes(word));
    };
    readings.push({ ...shared, folders: [], test });
  }
  return readings;
}

function withTop(
  glob: Glob,
  { form, first }: { form: (name: string) => string; first: string | undefined },
): Reading["test"] {
  if (first === undefined) return (names) => glob([form(names.at(-1)!)]);
  return (names, topName) => {
    const formed = names.map(form);
    return glob(formed) || form(topName) === first && glob([first, ...formed]);
  };
}

function composed(name: string): string {
  return /[^\0-\x7f]/.test(name) ? name.normalize("NFC") : name;
}

function lower(name: string): string {
  return composed(name).toLowerCase();
}
