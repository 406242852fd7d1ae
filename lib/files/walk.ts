import { attempt } from "../base/attempt.ts";
import { exists } from "../base/exists.ts";
import { Failure } from "../base/failure.ts";
import { join, sep } from "../base/path.ts";
import { foldName, foldPath } from "../policy/path_rules.ts";
import type { FileEntry, WalkOptions } from "./entry.ts";
import { type IgnoreRule, isIgnored, rulesInside } from "./gitignore.ts";
import type { Located } from "./locator.ts";
import type { Scope } from "./scope.ts";
import { inside } from "./spelling.ts";
import { type Place, verifiedStat, verifySeen } from "./verify.ts";

/** Folders that are large and seldom wanted. */
export function isBulk(name: string): boolean {
  return name === ".git" || name === "node_modules";
}

interface Listed {
  name: string;
  type: FileEntry["type"];
  info?: Deno.FileInfo;
}

/** A folder that the walk is in. */
interface Level {
  /** These two end with a separator, or are empty. */
  realPrefix: string;
  shownPrefix: string;
  names: string[];
  folded: string[];
  ignore: IgnoreRule[];
  /** What is left to visit, last first. */
  rest: Listed[];
  /** The names that lead to where the walk starts, while that is in this folder. */
  from: string[];
}

export async function* walk(
  { locator, checkpoint }: Scope,
  start: Located,
  { depth = Infinity, details = false, skipIgnored = false, from }: WalkOptions,
): AsyncGenerator<FileEntry> {
  if (!verifiedStat(start).isDirectory) throw new Failure("it is not a folder; use read_file");
  const { base } = start;
  const lead = split(inside(base, start.real));
  const skipsBulk = skipIgnored && !start.real.split(sep).some(isBulk);

  async function enter(real: string, level: Omit<Level, "rest" | "realPrefix">): Promise<Level> {
    const rest = await list({ real, base }, { details, checkpoint });
    const has = (name: string): boolean => rest.some((entry) => entry.name === name);
    const folder = { real, base, has, depth: lead.length + level.names.length };
    const ignore = skipIgnored ? rulesInside(folder, level.ignore) : [];
    return { ...level, ignore, rest, realPrefix: real.endsWith(sep) ? real : real + sep };
  }

  const shown = locator.display(start.real);
  const levels = [
    await enter(start.real, {
      shownPrefix: shown === "." ? "" : `${shown.replace(/[/]$/, "")}/`,
      names: [],
      folded: foldPath(start.real),
      ignore: skipIgnored ? inheritedRules(base, lead) : [],
      from: from ? split(inside(start.real, locator.absolute(from))) : [],
    }),
  ];
  while (levels.length > 0) {
    const level = levels.at(-1)!;
    const listed = level.rest.pop();
    if (!listed) {
      levels.pop();
      continue;
    }
    const { name, type, info } = listed;
    if (level.from.length > 0 && compareNames(name, level.from[0]) < 0) continue;
    const folded = [...level.folded, foldName(name)];
    if (locator.rules.denial(folded, level.folded.length)) continue;
    const names = [...level.names, name];
    if (skipsBulk && isBulk(name) || skipIgnored && name === ".git") continue;
    if (
      level.ignore.length > 0 && isIgnored(level.ignore, [...lead, ...names], type === "directory")
    ) {
      continue;
    }

    const absolutePath = level.realPrefix + name;
    const path = level.shownPrefix ? level.shownPrefix + name : locator.display(absolutePath);
    const ahead = name === level.from[0] ? level.from.slice(1) : [];
    if (ahead.length === 0) {
      yield {
        path,
        absolutePath,
        names,
        type,
        size: info?.size,
        modified: info?.mtime ?? undefined,
      };
    }
    await checkpoint();
    if (type !== "directory" || names.length >= depth) continue;
    const inner = { shownPrefix: `${path}/`, names, folded, ignore: level.ignore, from: ahead };
    // A folder that cannot be read, or that has just gone, does not end the walk.
    await enter(absolutePath, inner).then((next) => levels.push(next), checkpoint);
  }
}

function split(relative: string | undefined): string[] {
  return relative ? relative.split(sep) : [];
}

function compareNames(a: string, b: string): number {
  return Number(isBulk(a)) - Number(isBulk(b)) || (a < b ? -1 : a > b ? 1 : 0);
}

/** The entries of a folder, last first, proven to come from that folder. */
async function list(
  folder: Place,
  { details, checkpoint }: Pick<Scope, "checkpoint"> & { details: boolean },
): Promise<Listed[]> {
  const since = Date.now();
  let entries = Array.from(Deno.readDirSync(folder.real), (entry): Listed => ({
    name: entry.name,
    type: entry.isFile
      ? "file"
      : entry.isDirectory
      ? "directory"
      : entry.isSymlink
      ? "link"
      : "other",
  }));
  for (const entry of details ? entries : []) {
    entry.info = attempt(() => Deno.lstatSync(join(folder.real, entry.name)));
    await checkpoint();
  }
  function looksSame(): boolean {
    const present = new Set(Array.from(Deno.readDirSync(folder.real), ({ name }) => name));
    entries = entries.filter(({ name }) => present.has(name));
    return true;
  }
  verifySeen(folder, { since, looksSame });
  return entries.sort((a, b) => compareNames(b.name, a.name));
}

/** The rules of the folders above the start. If they ignore the start, asking for it overrules them. */
function inheritedRules(base: string, lead: string[]): IgnoreRule[] {
  let rules: IgnoreRule[] = [];
  for (let depth = 0; depth < lead.length; depth++) {
    const real = join(base, ...lead.slice(0, depth));
    const has = (name: string): boolean => exists(join(real, name));
    rules = rulesInside({ real, base, depth, has }, rules);
    if (isBulk(lead[depth]) || isIgnored(rules, lead.slice(0, depth + 1), true)) rules = [];
  }
  return rules;
}
