/** Damage to markup and other text, a token at a time, so that most of it still parses. */

/** Repetition stops here. It is enough to overflow a stack, and to show work that is quadratic. */
export const MOST_GROWTH = 400_000;

const NUMBERS = [
  ...["0", "1", "-1", "2", "9", "64", "255", "256", "1200", "16384", "32767", "65536", "65001"],
  ...["1048576", "2958466", "2147483647", "-2147483648", "4294967296", "9007199254740993"],
  ...["0.5", "1e9", "1e308", "-1e308", "1e999", "1e-320", "ffffffff", "9".repeat(400), ""],
];

/** One character for each byte. */
const WORDS = [
  ...["", "__proto__", "constructor", "toString", "../..", "/", "%", "%ff", "XFD1048576", "A0"],
  ...["\0", "\xff\xfe", "\xed\xa0\x80", "\xf0\x9f\x98\x80", "\xe2\x80\xae", "\xd7\x90", "\x1b$B"],
  ...["&#0;", "&#xd800;", "&#x110000;", "&", "<", ">", "<!--", "<![CDATA[", "]]>", "=?", "?="],
  ...['"', "'", "\\", "{", "}", "(", ")", "[", "]", ";", ":", "=", "|", "*", "`", " ", "\t", "\n"],
];

const NUMBER = /-?\d+(?:\.\d+)?/g;
const WORD = /[A-Za-z][\w:.-]*/g;
const VALUE = /(?<==")[^"]*|(?<=>)[^<]+|(?<=: ).+/g;
/** A tag, an attribute, an RTF group or control word, a PDF entry, or else a line. */
const UNIT = /<[^<>]{1,400}>|\{?\\\*?\\?[a-z]+-?\d* ?|\/\w+ ?[\w. ]*|[^<\\\n]{1,200}\n?/g;
const ATTRIBUTE = / [\w:-]+="[^"]*"/g;
const OPENING = /<([\w:-]+)[^<>]*(?<!\/)>/g;
const SIGN = /[^\w]/g;

/** Where a pattern matches at some random place, as [start, end, its first group]. */
function spanOf(mutator, text, pattern) {
  pattern.lastIndex = mutator.below(text.length);
  const match = pattern.exec(text) ?? pattern.exec(text);
  return match ? [match.index, match.index + match[0].length, match[1]] : [0, 0];
}

/** A whole element, if the text has any. */
function elementOf(mutator, text) {
  const [start, inner, name] = spanOf(mutator, text, OPENING);
  const close = text.indexOf(`</${name}>`, inner);
  return close < 0 ? spanOf(mutator, text, UNIT) : [start, close + name.length + 3];
}

/** How often to repeat something of this length: mostly a few times, and now and then to the limit. */
export function timesFor(mutator, length) {
  const most = Math.floor(MOST_GROWTH / Math.max(length, 1));
  return Math.min(most, mutator.pick([2, 2, 3, 3, 10, 100, 3000, most]));
}

/** A copy with one change. */
export function damageText(mutator, text) {
  const any = (pattern) => spanOf(mutator, text, pattern);
  const element = () => elementOf(mutator, text);
  const taken = ([start, end]) => text.slice(start, end);
  const part = () => mutator.oneIn(2) ? element() : any(mutator.pick([UNIT, UNIT, ATTRIBUTE]));
  const change = ([start, end], make) =>
    text.slice(0, start) + make(text.slice(start, end)) + text.slice(end);
  const repeated = (piece) => piece.repeat(timesFor(mutator, piece.length));
  /** Ids and references must differ, or many copies would count as one. */
  const numbered = (piece) =>
    Array.from(
      { length: timesFor(mutator, piece.length + 8) },
      (_, at) => piece.replace(/\d+/, (number) => Number(number) + at),
    ).join("");
  const nested = (piece) => {
    const [, open = "", inner = piece, close = ""] = piece.match(/^(<[^>]*>)(.*)(<[^<]*>)$/s) ?? [];
    const times = timesFor(mutator, open.length + close.length);
    return open.repeat(times) + inner + close.repeat(times);
  };
  return mutator.pick([
    () => change(any(NUMBER), () => mutator.pick(NUMBERS)),
    () => change(any(NUMBER), () => mutator.pick(NUMBERS)),
    () => change(any(NUMBER), () => taken(any(NUMBER))),
    () => change(any(WORD), () => taken(any(WORD))),
    () => change(any(WORD), () => mutator.pick(WORDS)),
    () => change(any(VALUE), () => taken(any(VALUE))),
    () => change(any(VALUE), () => mutator.pick(mutator.pick([WORDS, NUMBERS]))),
    () => change(any(VALUE), (value) => repeated(mutator.pick(WORDS)) + value),
    () => change(any(mutator.pick([SIGN, WORD])), (piece) => repeated(piece)),
    () => change(any(SIGN), (sign) => mutator.pick(WORDS) + (mutator.oneIn(2) ? sign : "")),
    () => change(part(), () => ""),
    () => change(part(), mutator.pick([repeated, numbered])),
    () => change(element(), nested),
    () => change(any(UNIT), (unit) => unit + taken(part())),
    () => mutator.oneIn(3) ? text.slice(0, mutator.below(text.length)) : change(part(), () => ""),
  ])();
}
