/** Makes random text that a scanner's regular expression matches, in Go's syntax or JavaScript's. */

/** Gives a whole number below a bound. */
export type Dice = (below: number) => number;

type Part = () => string;

const PRINTABLE = Array.from({ length: 94 }, (_, at) => String.fromCharCode(33 + at));
/** Rules often allow far more than their issuer makes. */
const MOST_EXTRA = 40;

const ATOM = /\[\^?(?:\[:\w+:\]|\\.|[^\]])+\]|\\x\w\w|\\p\{\w+\}|\\.|./sy;
const GROUP = /\((?:\?(?:P?<\w+>|(?<flags>[a-z-]*)(?<scope>[:)])|(?<looks><?[=!])))?/y;
const COUNT = /(?:[?*+]|\{(\d+)(,(\d*))?\})\??/y;

export function samplerOf(source: string, dice: Dice): Part {
  let at = 0;

  function take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = at;
    const match = pattern.exec(source);
    if (match) at = pattern.lastIndex;
    return match;
  }

  /** Up to the bracket that closes the group. */
  function alternatives(anyCase: boolean): Part {
    const branches: Part[][] = [[]];
    while (at < source.length && !take(/\)/y)) {
      if (take(/\|/y)) {
        branches.push([]);
        continue;
      }
      const group = take(GROUP);
      const { flags, scope, looks } = group?.groups ?? {};
      const inner = flags?.includes("i") ? !flags.includes("-") : anyCase;
      if (scope === ")") anyCase = inner;
      else if (looks) alternatives(inner);
      else branches.at(-1)!.push(repeated(group ? alternatives(inner) : atom(anyCase)));
    }
    return () => branches[dice(branches.length)].map((part) => part()).join("");
  }

  /** A literal keeps its case, which is the one that the issuer uses. */
  function atom(anyCase: boolean): Part {
    const [text] = take(ATOM)!;
    if (/^(?:[$^]|\\[bz])$/.test(text)) return () => "";
    // A bare full stop is one that the rule's author did not escape.
    if (text.length === 1) return () => text;
    const isHex = /^\[(?:a-f|0-9|abcdef\d+)+\]$/.test(text);
    const one = new RegExp(text.replace("[:alnum:]", "A-Za-z0-9"), anyCase && !isHex ? "i" : "");
    const characters = PRINTABLE.filter((character) => one.test(character));
    return () => characters[dice(characters.length)] ?? " ";
  }

  function repeated(part: Part): Part {
    const count = take(COUNT);
    if (!count) return part;
    const [sign, least, comma, most] = count;
    // Where a rule gives no length, a token's part is still longer than a character.
    const from = least ? Number(least) : sign[0] === "+" ? 10 : 0;
    const to = sign[0] === "?" ? 1 : least && !comma ? from : Number(most || Infinity);
    const choices = Math.min(to - from, MOST_EXTRA) + 1;
    return () => Array.from({ length: from + dice(choices) }, part).join("");
  }

  return alternatives(false);
}
