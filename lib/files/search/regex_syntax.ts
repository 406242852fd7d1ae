/** Reads a regular expression as ripgrep, Python, PCRE or JavaScript would, and writes JavaScript's. */

import { attempt } from "../../base/attempt.ts";
import { escapeLiteral, type Need } from "./need.ts";

export interface Translation {
  /** For the `u` flag. */
  source: string;
  /** The same for text that is all ASCII, where JavaScript's own classes are right, and quicker. */
  asciiSource: string;
  ignoreCase: boolean;
  dotAll: boolean;
  /** Whether it asks for a line break. If not, it is tried on each line alone. */
  spansLines: boolean;
  need: Need;
}

const WORD = String.raw`\p{Alphabetic}\p{M}\p{Nd}\p{Pc}`;
const IS_WORD = `[${WORD}]`;
const WORD_START = `(?<!${IS_WORD})(?=${IS_WORD})`;
const WORD_END = `(?<=${IS_WORD})(?!${IS_WORD})`;

const POSIX: Record<string, string> = {
  alnum: "0-9A-Za-z",
  alpha: "A-Za-z",
  ascii: String.raw`\x00-\x7f`,
  blank: String.raw` \t`,
  cntrl: String.raw`\x00-\x1f\x7f`,
  digit: "0-9",
  graph: "!-~",
  lower: "a-z",
  print: " -~",
  punct: String.raw`!-\/:-@\[-\x60{-~`,
  space: String.raw` \t-\r`,
  upper: "A-Z",
  word: "0-9A-Za-z_",
  xdigit: "0-9A-Fa-f",
};

/** Escapes that stand for a class, as they are written inside brackets. */
const CLASSES: Record<string, string> = { w: WORD, d: String.raw`\p{Nd}`, h: String.raw`\t\p{Zs}` };

const ANCHORS: Record<string, string> = {
  "\\b": `(?:${WORD_START}|${WORD_END})`,
  "\\B": `(?!${WORD_START}|${WORD_END})`,
  "\\b{start}": WORD_START,
  "\\b{end}": WORD_END,
  "\\A": "^",
  "\\z": "$",
  "\\Z": "$",
  "\\R": "\\n",
};

const ESCAPE = String
  .raw`\\(?:[pPxu]\{[^}]*\}|[pP][A-Z]|x\p{AHex}{2}|u\p{AHex}{4}|c[A-Z]|k<\w+>|\d+|.)`;
const MEMBERS = String.raw`(?:\[:\^?\w+:\]|\\.|[^\[\]\\])+?`;
/** One class within or without another, such as `[\w&&[^_]]` and `[a-z--x]`. */
const TWO_CLASSES = String.raw`\[(\^?)(${MEMBERS})(&&|--)(?:\[(${MEMBERS})\]|(${MEMBERS}))\]`;
const TOKEN = new RegExp(
  [
    String.raw`\\Q.*?(?:\\E|$)`,
    String.raw`\\b\{(?:start|end)\}`,
    ESCAPE,
    TWO_CLASSES,
    String.raw`\[\^?\](?![^\[]*\])`,
    String.raw`\[\^?\]?(?:\[:\^?\w+:\]|\\.|[^\]\\])*\]`,
    String.raw`\(\?(?:#[^)]*\)|P=\w+\)|P?<\w+>|<?[=!]|>|[a-zU-]*[:)])`,
    String.raw`(?:[*+?]|\{(?:\d+,?\d*|,\d+)\})[?+]?`,
    ".",
  ].join("|"),
  "gsu",
);
const IN_CLASS = new RegExp(String.raw`\[:\^?\w+:\]|${ESCAPE}|.`, "gsu");
const REPEAT = /^(?:[*+?]|\{[\d,]+\})/;
/** A line break, a class that names one, and the usual ways to write "anything at all". */
const BREAK =
  /^(?:\n|\\[nR]|\\x0[aA]|\[(?!\^)(?:\\.|[^\\])*?(?:\\n|\n)|\[(?:\\s\\S|\\S\\s|\\w\\W|\\d\\D|\^)\]|\(\?[a-z]*s[a-z]*:)/;

export function translate(pattern: string): Translation {
  const [lead = "", flags = ""] = pattern.match(/^\(\?([imsuxU]+)(?:-[a-z]+)?\)/) ?? [];
  let body = pattern.slice(lead.length).normalize("NFC");
  if (flags.includes("x")) body = body.replace(/(\\.|\[(?:\\.|[^\]\\])*\])|\s+|#.*/g, "$1");
  const tokens = (body.match(TOKEN) ?? []).flatMap((token) =>
    token.startsWith("\\Q")
      ? Array.from(token.slice(2).replace(/\\E$/, ""), escapeLiteral)
      : token.startsWith("(?#")
      ? []
      : token
  );
  const write = (isAscii: boolean): string =>
    tokens.map((token, at) => edge(tokens, at) ?? rewrite(token, isAscii)).join("");
  const inner = tokens.map((token) => token.match(/^\(\?([a-z]+)[-a-z]*([:)])/) ?? []);
  const has = (flag: string): boolean =>
    flags.includes(flag) || inner.some(([, on, end]) => end === ")" && on.includes(flag));
  return {
    source: write(false),
    asciiSource: write(true),
    ignoreCase: has("i"),
    dotAll: has("s"),
    spansLines: tokens.some((token) => BREAK.test(token)) || has("s"),
    need: needOf(tokens.toReversed()),
  };
}

function edge(tokens: string[], at: number): string | undefined {
  // These are a word's edges to grep, and needlessly escaped brackets to others. Both will do.
  if (tokens[at] === "\\<") return `(?:<|${WORD_START})`;
  if (tokens[at] === "\\>") return `(?:>|${WORD_END})`;
  // Every line ends in "\n" here, whatever the file has.
  if (tokens[at] === "\\r" && tokens[at + 1] === "\\n") return "";
}

function rewrite(token: string, isAscii: boolean): string {
  if (token.length > 1 && token[0] === "[") return rewriteClass(token);
  if (token.startsWith("(?")) {
    if (token.startsWith("(?P=")) return `\\k<${token.slice(4, -1)}>`;
    if (token.endsWith(")")) return "";
    return token === "(?>" ? "(?:" : token.replace("(?P<", "(?<")
      // JavaScript knows only some of the flags of a group.
      .replace(/^\(\?[a-zU-]+:$/, (flags) => flags.replace(/[uU]/g, "").replace("-:", ":"));
  }
  // A possessive repeat only saves work, in nearly every pattern that has one.
  if (REPEAT.test(token)) return token.replace("{,", "{0,").replace(/(?<=.)\+$/, "");
  if (token[0] !== "\\") return /^[\]{}]$/.test(token) ? `\\${token}` : token;
  if (isAscii && /^\\[bBwWdD]$/.test(token)) return token;
  const members = CLASSES[token.slice(1).toLowerCase()];
  if (members) return `[${/[A-Z]/.test(token) ? "^" : ""}${members}]`;
  return ANCHORS[token] ?? rewriteEscape(token);
}

function rewriteClass(token: string): string {
  if (/^\[\^?\]$/.test(token)) return token;
  const [, not, left, operator, ...right] = token.match(new RegExp(`^${TWO_CLASSES}$`, "su")) ?? [];
  if (operator) {
    const condition = `(?${operator === "&&" ? "=" : "!"}${rewriteClass(`[${right.join("")}]`)})`;
    const both = condition + rewriteClass(`[${left}]`);
    return not ? `(?:(?!${both})[^])` : `(?:${both})`;
  }
  // People often leave out the outer brackets of [[:digit:]].
  const whole = /^\[:[a-z]{4,6}:\]$/.test(token) ? `[${token}]` : token;
  const isNegated = whole[1] === "^";
  const items = whole.slice(isNegated ? 2 : 1, -1).match(IN_CLASS) ?? [];
  const isSet = (item = ""): boolean => /^(?:\\[wdshWDSpP]|\[:)/.test(item);
  /** JavaScript cannot put the complement of several classes inside brackets. */
  const complements: string[] = [];
  const members = items.map((item, at) => {
    const [, not, name] = item.match(/^\[:(\^?)(\w+):\]$/) ?? [];
    const posix = name && Object.hasOwn(POSIX, name) ? POSIX[name] : undefined;
    if (item === "\\W" || not && posix) {
      complements.push(`[^${posix ?? WORD}]`);
      return "";
    }
    if (item === "-" && (isSet(items[at - 1]) || isSet(items[at + 1]))) return "\\-";
    if (item === "\\D") return "\\P{Nd}";
    if (item[0] === "\\") return CLASSES[item.slice(1)] ?? rewriteEscape(item);
    return posix ?? (/^[\]^]$/.test(item) ? `\\${item}` : item);
  }).join("");
  if (complements.length === 0) return `[${isNegated ? "^" : ""}${members}]`;
  const any = [`[${members}]`, ...complements].join("|");
  return isNegated ? `(?:(?!${any})[^])` : `(?:${any})`;
}

function rewriteEscape(token: string): string {
  const [, kind, name] = token.match(/^\\([pP])\{?([^}]+)\}?$/) ?? [];
  if (kind) return `\\${kind}{${property(name)}}`;
  if (token.startsWith("\\x{")) return `\\u${token.slice(2)}`;
  if (token === "\\e") return "\\x1b";
  // Other engines let any sign be escaped.
  return /^\\[^A-Za-z\d]$/u.test(token) ? `\\u{${token.codePointAt(1)!.toString(16)}}` : token;
}

/** Others write a script's name bare, and in any case. */
function property(name: string): string {
  const bare = name.replace(/^(?:Is|In)(?=[A-Z])|^(?:sc|script)[=:]/i, "");
  const titled = bare.toLowerCase().replace(/(?<=^|[ _])./g, (c) => c.toUpperCase()).replaceAll(
    " ",
    "_",
  );
  return [name, titled, `Script=${titled}`, `Script=${name}`].find((one) =>
    attempt(() => new RegExp(`\\p{${one}}`, "u"))
  ) ?? name;
}

/** The literal text that any match holds. It takes tokens, last first, to the end of their group. */
function needOf(rest: string[]): Need {
  const alternatives: Need[] = [[]];
  let run = "";
  for (let token = rest.pop(); token !== undefined && token !== ")"; token = rest.pop()) {
    const opens = token[0] === "(" && !token.endsWith(")");
    const inner = opens ? needOf(rest) : [];
    const repeat = REPEAT.test(rest.at(-1) ?? "") ? rest.pop()! : "";
    const isOptional = /^(?:[*?]|\{0*[,}])/.test(repeat);
    const literal = token.match(/^(?:([^\\.^$|([*+?])|\\([^\p{L}\d<>]))$/u);
    if (literal && !isOptional) run += literal[1] ?? literal[2];
    if (literal && !repeat) continue;
    alternatives.at(-1)!.push(telling(run), ...isOptional || /^\(\?<?!/.test(token) ? [] : inner);
    run = "";
    if (token === "|") alternatives.push([]);
  }
  alternatives.at(-1)!.push(telling(run));
  return [alternatives];
}

/** One ASCII character rules out too little to be worth looking for. */
function telling(literal: string): string {
  return /^[\0-\x7f]$/.test(literal) ? "" : literal;
}
