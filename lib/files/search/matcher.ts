import { Failure, messageOf } from "../../base/failure.ts";
import { compileGlance } from "./glance.ts";
import type { TextQuery } from "./query.ts";

/** How long a regular expression may take on one block of text. */
const REGEX_TIMEOUT_MS = 250;

export const TOO_SLOW: Failure = new Failure(
  "the regular expression takes too long; avoid nested repeats such as (a+)+, and a leading .*",
);

export interface Matcher {
  /** For each line that matches, the index of its match. */
  find(lines: readonly string[]): Map<number, number>;
  /** Whether text could hold a match, judged by its ASCII alone. Absent if any text could. */
  mayMatch?(text: string): boolean;
  /** The same for a file, by its real path. */
  mayBeInFile?(real: string): boolean;
}

export async function compileMatcher({ pattern, regex, ignoreCase }: TextQuery): Promise<Matcher> {
  if (pattern.includes("\n")) throw new Failure("a match cannot span lines; search for one line");
  const flags = ignoreCase ? "i" : "";
  const expression = regex
    ? compileRegex(pattern, flags)
    : new RegExp(escape(pattern), `${flags}u`);
  const find: Matcher["find"] = (lines) => {
    const hits = new Map<number, number>();
    for (let at = 0; at < lines.length; at++) {
      const index = lines[at].search(expression);
      if (index !== -1) hits.set(at, index);
    }
    return hits;
  };
  return regex ? { find: await withTimeout(find) } : { find, ...prefilters(pattern, flags) };
}

function escape(literal: string): string {
  return literal.replace(/[\\^$.*+?()[\]{}|/]/g, "\\$&");
}

function compileRegex(pattern: string, flags: string): RegExp {
  // Models often write the inline flag of other engines.
  const source = pattern.replace(/^\(\?i\)/, "");
  const all = source === pattern ? flags : "i";
  try {
    return new RegExp(source, `${all}u`);
  } catch {
    // Unicode mode forbids needless escapes, such as \-, that other engines accept.
    try {
      return new RegExp(source, all);
    } catch (error) {
      const reason = messageOf(error).split(": ").at(-1);
      throw new Failure(`the regular expression is invalid (${reason}); fix it, or drop regex`);
    }
  }
}

/** Looks for the longest ASCII part of a literal, so that most text is never masked or split. */
function prefilters(literal: string, flags: string): Omit<Matcher, "find"> {
  const [needle] = (literal.match(/[ -~]{1,200}/g) ?? []).sort((a, b) => b.length - a.length);
  if (needle === undefined) return {};
  const folded = flags ? new RegExp(escape(needle), flags) : undefined;
  return {
    mayMatch: (text) => folded ? folded.test(text) : text.includes(needle),
    mayBeInFile: compileGlance(needle, flags !== ""),
  };
}

/** Only a `node:vm` timeout stops a regular expression. Ending its worker leaves it spinning. */
async function withTimeout(find: Matcher["find"]): Promise<Matcher["find"]> {
  const { createContext, Script } = await import("node:vm");
  const context = createContext({ find, lines: [] });
  const script = new Script("find(lines)");
  return (lines) => {
    context.lines = lines;
    try {
      return script.runInContext(context, { timeout: REGEX_TIMEOUT_MS });
    } catch {
      // Either the timeout, or the engine ran out of stack while backtracking.
      throw TOO_SLOW;
    }
  };
}
