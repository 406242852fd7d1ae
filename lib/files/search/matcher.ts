import { Failure, messageOf } from "../../base/failure.ts";
import { isAscii } from "../../base/is_ascii.ts";
import { fold } from "./fold.ts";
import {
  beforeMasks,
  compileCue,
  compileTest,
  escapeLiteral,
  mayTouchMask,
  needOfCue,
} from "./need.ts";
import type { TextQuery } from "./query.ts";
import { translate, type Translation } from "./regex_syntax.ts";
import { compileNeed, type Signature } from "./signature.ts";
import { spellingsOf } from "./spellings.ts";

/** How long a regular expression may take on one block of text. */
const REGEX_TIMEOUT_MS = 250;

const HYPHEN = "(?:-\\n?)?";
const GROUPING = "[,.' ]?";

export const TOO_SLOW: Failure = new Failure(
  "the regular expression takes too long; avoid nested repeats such as (a+)+, and a leading .*",
);

export interface Matcher {
  /** The form in which it takes text. Lines keep their numbers. */
  form(text: string): string;
  /**
   * For each line of a match that starts in `text`, counted from 0, where the match starts in it.
   * A match may run on into `ahead`.
   */
  find(text: string, ahead: string): Map<number, number>;
  spansLines: boolean;
  /** Whether a document is also searched without its reader's marks. */
  overlooksMarks?: boolean;
  mayBeIn(signature: Signature): boolean;
  /**
   * Present if text may be ruled out before it is masked. It finds, in linear time and in text of
   * the matcher's form, something that each match holds.
   */
  rawCue?: RegExp;
  /** As `mayBeIn`, for what `rawCue` finds. That is short, so one part of a text holds it whole. */
  mayHoldCue(part: Signature): boolean;
  /** Whether a match may take in lines that what `rawCue` finds does not. */
  outrunsCue?: boolean;
}

export interface MatcherOptions extends Pick<TextQuery, "pattern" | "regex" | "ignoreCase"> {
  isLoose?: boolean;
  /** Read an expression as JavaScript alone does. */
  isJavaScript?: boolean;
}

export async function compileMatcher(options: MatcherOptions): Promise<Matcher> {
  return options.regex ? await regexMatcher(options) : literalMatcher(options);
}

function compose(text: string): string {
  return /[\u0300-\uffff]/.test(text) ? text.normalize("NFC") : text;
}

function literalMatcher({ pattern, ignoreCase, isLoose }: MatcherOptions): Matcher {
  const literal = pattern.replace(/\r\n?/g, "\n");
  const exact = compose(literal);
  const spellings = spellingsOf(literal);
  const source = isLoose ? spellings.map(looseSource).join("|") : escapeLiteral(exact);
  const expression = new RegExp(source, ignoreCase && !isLoose ? "giu" : "gu");
  // The same for both tries, so that the loose one needs only what the strict one looked into.
  const mayBeIn = compileNeed([spellings.map((one) => [one])]);
  return {
    form: isLoose ? fold : compose,
    find: (text, ahead) => findAcross(expression, text, ahead),
    spansLines: Boolean(isLoose) || literal.includes("\n"),
    overlooksMarks: isLoose,
    mayBeIn,
    mayHoldCue: mayBeIn,
    rawCue: spellings.some(mayTouchMask) ? undefined : expression,
  };
}

/**
 * Lets a space be any white space, with Markdown's emphasis around it. A word may gain or lose a
 * hyphen, and a number the signs that group its digits. A line may end after a hyphen, or anywhere
 * in a script that has no spaces.
 */
function looseSource(literal: string): string {
  const chars = [...fold(literal).trim().replace(/\s+/g, " ")];
  const isLetter = (char = ""): boolean => /[\p{L}\p{N}]/u.test(char);
  const isNumber = (text: string): boolean => /^\d+$/.test(text);
  // Groups have three digits, or in India two before the last three.
  const startsGroup = (at: number): boolean =>
    /^(?:(?:\d{3})+|(?:\d\d)+\d{3})(?!\d)/.test(chars.slice(at, at + 24).join(""));
  const emphasis = (beside: string): string => /[*_~]/.test(beside) ? "" : "[*_~]{0,3}";
  return chars.map((char, at) => {
    const next = chars[at + 1] ?? " ";
    const isInNumber = /\d/.test(chars[at - 1] ?? "") && startsGroup(at + 1);
    if (char === " ") {
      const space = `${emphasis(chars[at - 1])}\\s+${emphasis(next)}`;
      return isInNumber ? `(?:${space}|[,.']?)` : space;
    }
    if (isInNumber && /[,.']/.test(char)) return GROUPING;
    if (next === " ") return escapeLiteral(char);
    if (char === "-" && isLetter(chars[at - 1]) && isLetter(next)) {
      return isNumber(chars[at - 1] + next) ? "-\\n?" : HYPHEN;
    }
    const joint = char >= "\u2e80" || next >= "\u2e80" || /[\u0e00-\u109f]/.test(char)
      ? "\\s*"
      : char === "-"
      ? "\\n?"
      : isNumber(char + next)
      ? startsGroup(at + 1) ? `(?:-\\n|${GROUPING})` : "(?:-\\n)?"
      : isLetter(char) && isLetter(next)
      ? HYPHEN
      : "";
    return escapeLiteral(char) + joint;
  }).join("") || "(?!)";
}

async function regexMatcher(options: MatcherOptions): Promise<Matcher> {
  const { pattern, ignoreCase, isJavaScript } = options;
  const translation = translate(pattern);
  const spansLines = translation.spansLines && !isJavaScript;
  const flags = (ignoreCase || translation.ignoreCase ? "i" : "") +
    (translation.dotAll ? "s" : "") + (spansLines ? "gm" : "");
  const { any, ascii, isTranslated } = compileRegex(options, { translation, flags });
  const need = isTranslated ? translation.need : [];
  const cue = compileCue(need);
  const isMet = compileTest(need);
  const rawCue = compileCue(beforeMasks(need));
  const inTime = await withTimeout();

  /**
   * The expression runs only on masked text that meets its need, so what was ruled out before
   * masking has no bearing. One that is slow on purpose would otherwise show, by failing, that a
   * guess at a secret had let it run.
   */
  function find(text: string, ahead: string): Map<number, number> {
    const expression = isAscii(text) && isAscii(ahead) ? ascii : any;
    if (spansLines) {
      return isMet(text + ahead) ? inTime(() => findAcross(expression, text, ahead)) : new Map();
    }
    if (cue && text.search(cue) === -1) return new Map();
    return inTime(() => findInLines(text, (line) => isMet(line) ? line.search(expression) : -1));
  }
  return {
    form: compose,
    find,
    spansLines,
    mayBeIn: compileNeed(rawCue ? beforeMasks(need) : need),
    mayHoldCue: compileNeed(needOfCue(beforeMasks(need))),
    rawCue,
    outrunsCue: spansLines,
  };
}

function compileRegex(
  { pattern, isJavaScript }: MatcherOptions,
  { translation, flags }: { translation: Translation; flags: string },
): { any: RegExp; ascii: RegExp; isTranslated: boolean } {
  const own = compose(pattern).replace(/^\(\?i\)/, "");
  const tries = isJavaScript
    // Unicode mode forbids needless escapes, such as \-, that other engines accept.
    ? [[own, own, "u"], [own, own, ""]]
    : [[translation.source, translation.asciiSource, "u"]];
  let reason: string | undefined;
  for (const [any, ascii, mode] of tries) {
    try {
      const compile = (source: string): RegExp => new RegExp(source, flags + mode);
      return { any: compile(any), ascii: compile(ascii), isTranslated: !isJavaScript };
    } catch (error) {
      reason = messageOf(error).split(": ").at(-1);
    }
  }
  throw new Failure(`the regular expression is invalid (${reason}); fix it, or drop regex`);
}

function findInLines(text: string, search: (line: string) => number): Map<number, number> {
  const hits = new Map<number, number>();
  for (let start = 0, line = 0; start < text.length; line++) {
    const found = text.indexOf("\n", start);
    const end = found === -1 ? text.length : found;
    const index = search(text.slice(start, end));
    if (index !== -1) hits.set(line, index);
    start = end + 1;
  }
  return hits;
}

function findAcross(expression: RegExp, text: string, ahead: string): Map<number, number> {
  const hits = new Map<number, number>();
  const all = text + ahead;
  const endOf = (start: number): number => all.indexOf("\n", start) + 1 || Infinity;
  let [line, start, next] = [0, 0, endOf(0)];
  for (const { index, 0: match } of all.matchAll(expression)) {
    if (index >= text.length) break;
    for (;; [line, start, next] = [line + 1, next, endOf(next)]) {
      if (next > index && !hits.has(line)) hits.set(line, Math.max(0, index - start));
      if (next > index && next >= index + match.length) break;
    }
  }
  return hits;
}

let timed: Promise<(work: () => unknown) => unknown> | undefined;

/** Only a `node:vm` timeout stops a regular expression. Ending its worker leaves it spinning. */
async function withTimeout(): Promise<<T>(work: () => T) => T> {
  const run = await (timed ??= import("node:vm").then(({ createContext, Script }) => {
    const context = createContext({});
    const script = new Script("work()");
    return (work) => {
      context.work = work;
      return script.runInContext(context, { timeout: REGEX_TIMEOUT_MS });
    };
  }));
  return <T>(work: () => T): T => {
    try {
      return run(work) as T;
    } catch {
      // Either the timeout, or the engine ran out of stack while backtracking.
      throw TOO_SLOW;
    }
  };
}
