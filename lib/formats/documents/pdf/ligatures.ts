/**
 * pdf.js reverses right-to-left text letter by letter, so a glyph that stands for several letters
 * comes out backwards: "سلام" becomes "سالم", another word. Only the glyphs tell the two apart.
 */

import type { Step } from "./drawings.ts";

const WORD = /[\u0590-\u065f\u066e-\u06ef\u06fa-\u08ff]+/g;

/** The right-to-left letters of a page in the order of drawing, which is from the left. */
export class Ligatures {
  #letters = "";
  /** The places of the letters that are not the first of their glyph. */
  readonly #inner = new Set<number>();
  #cursor = 0;

  constructor(steps: Step[]) {
    for (const { name, args: [glyphs] } of steps) {
      if (name !== "showText") continue;
      for (const glyph of glyphs as (number | { unicode: string })[]) {
        const letters = typeof glyph === "number" ? "" : glyph.unicode.match(WORD)?.join("") ?? "";
        for (let at = 1; at < letters.length; at++) this.#inner.add(this.#letters.length + at);
        this.#letters += letters;
      }
    }
  }

  /** Mends the page's next piece of text. `isReversed` says that its last word was drawn first. */
  mend(text: string, isReversed: boolean): string {
    if (this.#inner.size === 0) return text;
    const words = text.match(WORD) ?? [];
    const mended = (isReversed ? words.toReversed() : words).map((word) => this.#mendWord(word));
    return text.replace(WORD, () => (isReversed ? mended.pop() : mended.shift())!);
  }

  #mendWord(word: string): string {
    const drawn = [...word].reverse();
    const start = this.#letters.indexOf(drawn.join(""), this.#cursor);
    if (start < 0) return word;
    this.#cursor = start + drawn.length;
    const glyphs: string[] = [];
    for (const [at, letter] of drawn.entries()) {
      glyphs.push(at > 0 && this.#inner.has(start + at) ? glyphs.pop() + letter : letter);
    }
    return glyphs.reverse().join("");
  }
}
