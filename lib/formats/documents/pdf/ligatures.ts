/**
 * pdf.js reverses right-to-left text letter by letter, so a glyph that stands for several letters
 * comes out backwards: "سلام" becomes "سالم", another word. It also takes the kerning of joined
 * letters for spaces. Only the glyphs themselves show what is right.
 */

import type { Step } from "./drawings.ts";

const WORD = /[\u0590-\u065f\u066e-\u06ef\u06fa-\u08ff]+/g;
const WORDS = new RegExp(`${WORD.source}(?: ${WORD.source})*`, "g");

/** The right-to-left letters of a page in the order of drawing, which is from the left. */
export class Ligatures {
  #letters = "";
  /** The places of the letters that are not the first of their glyph. */
  readonly #inner = new Set<number>();
  /** The places of the letters that follow a space. */
  readonly #spaced = new Set<number>();
  #cursor = 0;

  constructor(steps: Step[]) {
    for (const { name, args: [glyphs] } of steps) {
      if (name !== "showText") continue;
      for (const glyph of glyphs as (number | { unicode: string })[]) {
        if (typeof glyph === "number") continue;
        if (/\s/.test(glyph.unicode)) this.#spaced.add(this.#letters.length);
        const letters = glyph.unicode.match(WORD)?.join("") ?? "";
        for (let at = 1; at < letters.length; at++) this.#inner.add(this.#letters.length + at);
        this.#letters += letters;
      }
    }
  }

  /** Mends the page's next piece of text. `isReversed` says that its last word was drawn first. */
  mend(text: string, isReversed: boolean): string {
    const stretches = text.match(WORDS) ?? [];
    const mended = (isReversed ? stretches.toReversed() : stretches).map((one) => this.#mend(one));
    return text.replace(WORDS, () => (isReversed ? mended.pop() : mended.shift())!);
  }

  #mend(words: string): string {
    const drawn = [...words].reverse();
    let at = this.#letters.indexOf(drawn.join("").replaceAll(" ", ""), this.#cursor);
    if (at < 0) return words;
    const glyphs: string[] = [];
    for (const [index, char] of drawn.entries()) {
      if (char !== " ") glyphs.push(this.#inner.has(at++) ? (glyphs.pop() ?? "") + char : char);
      else if (this.#spaced.has(at) || !isBesideFragment(drawn, index)) glyphs.push(char);
    }
    this.#cursor = at;
    return glyphs.reverse().join("");
  }
}

/** Spaces may be drawn apart from their words, or not at all. But no Arabic word is one letter. */
function isBesideFragment(chars: string[], space: number): boolean {
  return [-1, 1].some((side) =>
    (chars[space + side * 2] ?? " ") === " " &&
    /[\u0621-\u0647\u0649\u064a]/.test(chars[space + side])
  );
}
