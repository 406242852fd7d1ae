import { attempt } from "../base/attempt.ts";
import { exists } from "../base/exists.ts";
import { compileNameOrPath, type Glob } from "../base/glob.ts";
import { join } from "../base/path.ts";
import { decode } from "../formats/text/encoding.ts";
import { isBulk } from "./listing.ts";
import { OpenFile } from "./open_file.ts";
import type { Place } from "./verify.ts";

/** One line of an ignore file. */
export interface IgnoreRule {
  test: Glob;
  negated: boolean;
  foldersOnly: boolean;
  /** How many names below the root the file's folder lies. */
  depth: number;
}

const MAX_BYTES = 1 << 20;

export function parseIgnoreFile(text: string, depth: number): IgnoreRule[] {
  return text.replace(/^\ufeff/, "").split(/\r?\n/).flatMap((line) => {
    let end = line.length;
    while (line[end - 1] === " " && line[end - 2] !== "\\") end--;
    if (end === 0 || end > 1024 || line.startsWith("#")) return [];
    const negated = line.startsWith("!");
    const foldersOnly = line[end - 1] === "/";
    const pattern = line.slice(negated ? 1 : 0, foldersOnly ? end - 1 : end);
    // Git does not tidy a pattern as it would a path, so one like "./build" matches nothing.
    if (/(?:^|\/)\.(?:\/|$)|\/\/|.\/$/.test(pattern)) return [];
    return { test: compileNameOrPath(pattern, { braces: false }), negated, foldersOnly, depth };
  });
}

/** The rules in force inside a folder. A repository does not inherit from the one around it. */
export function rulesInside(
  folder: Place & { depth: number; has(name: string): boolean },
  inherited: IgnoreRule[],
): IgnoreRule[] {
  const load = (name: string): IgnoreRule[] =>
    attempt(() => {
      using file = OpenFile.open({ real: join(folder.real, name), base: folder.base });
      return parseIgnoreFile(decode(file.read(0, MAX_BYTES), "utf-8"), folder.depth);
    }) ?? [];
  const outer = folder.has(".git") ? load(".git/info/exclude") : inherited;
  return folder.has(".gitignore") ? [...outer, ...load(".gitignore")] : outer;
}

/** `names` lead from the root to the entry. The last rule that matches decides. */
export function isIgnored(rules: IgnoreRule[], names: string[], isFolder: boolean): boolean {
  let depth = 0;
  let relative = names;
  for (let at = rules.length - 1; at >= 0; at--) {
    const rule = rules[at];
    if (rule.foldersOnly && !isFolder) continue;
    if (rule.depth !== depth) relative = names.slice(depth = rule.depth);
    if (rule.test(relative)) return !rule.negated;
  }
  return false;
}

/** The rules of the folders above a start. If they ignore the start, asking for it overrules them. */
export function inheritedRules(base: string, lead: string[]): IgnoreRule[] {
  let rules: IgnoreRule[] = [];
  for (let depth = 0; depth < lead.length; depth++) {
    const real = join(base, ...lead.slice(0, depth));
    const has = (name: string): boolean => exists(join(real, name));
    rules = rulesInside({ real, base, depth, has }, rules);
    if (isBulk(lead[depth]) || isIgnored(rules, lead.slice(0, depth + 1), true)) rules = [];
  }
  return rules;
}
