/**
 * Globs, matched without regular expressions. Patterns come from the model and from `.gitignore`
 * files, and as a regular expression `*a*a*a*a*a*a*a*b` can run for hours. Here the work is bounded
 * by the length of the pattern times the length of the path.
 */

import { Failure, quote } from "./failure.ts";

/** Tests the first `length` components of a path; all of them by default. */
export type Glob = (names: readonly string[], length?: number) => boolean;

/** Tests one character or one name. `null` stands for any run of them. */
type Step = ((item: string) => boolean) | null;

const MAX_ALTERNATIVES = 256;

/** Supports `*`, `?`, `[a-z]`, `**`, `{a,b}` and backslash escapes. Wildcards match leading dots. */
export function compileGlob(pattern: string, { braces = true }: { braces?: boolean } = {}): Glob {
  const globs = (braces ? expandBraces(pattern) : [pattern]).map(compilePath);
  return globs.length === 1
    ? globs[0]
    : (names, length) => globs.some((glob) => glob(names, length));
}

/** As in `.gitignore`: a pattern without a slash matches a name at any depth. */
export function compileNameOrPath(pattern: string, options?: { braces?: boolean }): Glob {
  return compileGlob(pattern.includes("/") ? pattern : `**/${pattern}`, options);
}

function expandBraces(pattern: string): string[] {
  const done: string[] = [];
  const todo = [pattern];
  for (let next = todo.pop(); next !== undefined; next = todo.pop()) {
    const group = /(?<![\\[])\{([^{},]*,[^{}]*)\}/.exec(next);
    if (group) {
      const before = next.slice(0, group.index);
      const after = next.slice(group.index + group[0].length);
      for (const choice of group[1].split(",")) todo.push(before + choice + after);
    } else done.push(next);
    if (done.length + todo.length > MAX_ALTERNATIVES) {
      throw new Failure(
        `Cannot use the glob ${
          quote(pattern)
        }: it has over ${MAX_ALTERNATIVES} alternatives; use fewer braces`,
      );
    }
  }
  return done;
}

function compilePath(pattern: string): Glob {
  const parts = pattern.split("/").filter((part) => part !== "" && part !== ".");
  // "a/**" is everything inside "a", but not "a" itself.
  if (parts.at(-1) === "**") parts.push("*");
  const steps = parts.map((part) => part === "**" ? null : compileName(part));
  const last = steps.at(-1);
  if (!last) return () => false;
  return (names, length = names.length) =>
    length > 0 && last(names[length - 1]) && matchSteps(steps, names, length);
}

function compileName(pattern: string): (name: string) => boolean {
  // Nearly every real pattern has one of these three shapes.
  const [, before, star, after] = pattern.match(/^([^*?[\\]*)(\*?)([^*?[\\]*)$/) ?? [];
  if (star === "") return (name) => name === pattern;
  if (star && before === "") return (name) => name.endsWith(after);
  if (star && after === "") return (name) => name.startsWith(before);

  const tokens = pattern.match(/\\.|\[[!^]?\]?(?:\[:\w+:\]|\\.|[^\]\\[]|\[(?!:))*\]|./gsu) ?? [];
  const steps = tokens.map(compileToken);
  return (name) => {
    const chars = /[\ud800-\udbff]/.test(name) ? [...name] : name;
    return matchSteps(steps, chars, chars.length);
  };
}

const CLASSES: Record<string, string> = {
  alnum: "0-9A-Za-z",
  alpha: "A-Za-z",
  digit: "0-9",
  lower: "a-z",
  space: " \t-\r",
  upper: "A-Z",
  xdigit: "0-9A-Fa-f",
};

function compileToken(token: string): Step {
  if (token === "*") return null;
  if (token === "?") return () => true;
  if (token[0] !== "[" || token.length < 3) {
    const literal = token.replace(/^\\(?=.)/s, "");
    return (char) => char === literal;
  }
  const negated = /^\[[!^]/.test(token);
  const body = token.slice(negated ? 2 : 1, -1)
    .replace(
      /\[:(\w+):\]/g,
      (_, name: string) => Object.hasOwn(CLASSES, name) ? CLASSES[name] : "",
    );
  const ranges = [...body.matchAll(/\\?(.)(?:-\\?(.))?/gsu)];
  return (char) => ranges.some(([, from, to = from]) => char >= from && char <= to) !== negated;
}

/** On a mismatch only the latest wildcard takes one more item, so nothing is tried twice. */
function matchSteps(steps: readonly Step[], items: ArrayLike<string>, length: number): boolean {
  let step = 0;
  let wildcard = -1;
  let resume = 0;
  for (let item = 0; item < length;) {
    const test = steps[step];
    if (test === null) {
      wildcard = step++;
      resume = item;
    } else if (test?.(items[item])) {
      step++;
      item++;
    } else if (wildcard === -1) return false;
    else {
      step = wildcard + 1;
      item = ++resume;
    }
  }
  while (steps[step] === null) step++;
  return step === steps.length;
}
