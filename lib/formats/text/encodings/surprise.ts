/** Measures, in bits, how surprising a text is in a language. Text that is misread costs the most. */

import { decode } from "./decoder.ts";
import { COST_ZERO, isIdeographic } from "./languages.ts";
import statistics from "./statistics.json" with { type: "json" };

/** What a character is, in any language. */
interface Trait {
  /** The code of its small form, if it is a letter. */
  letter?: number;
  isCapital?: boolean;
  /** Its cost where the language does not know it. */
  cost: number;
  /** What it costs more straight after a letter, and straight before one. */
  after: number;
  before: number;
  /** For a script that the statistics lack, its cost after another of its letters. */
  inRun?: number;
}

/** The first match counts. The costs are estimates, since software's messages have few symbols. */
const TRAITS: [RegExp, Trait][] = [
  [/[\ufffd\x80-\x9f\p{Co}]/u, { cost: 32, after: 0, before: 0 }],
  [/[@[-`{-~]/, { cost: 7, after: 2, before: 3 }],
  [/[a-z]/i, { cost: 5, after: 0, before: 0, letter: 0 }],
  [/[\0-\x7f]/, { cost: 1, after: 0, before: 0 }],
  [/[’\xa0–—、。，]/, { cost: 7, after: 0, before: 1 }],
  [/[“‘„«¿¡]/, { cost: 8, after: 4, before: 0 }],
  [/[”»…®™،؟؛]/, { cost: 8, after: 0, before: 6 }],
  [/[€£°]/, { cost: 8, after: 4, before: 4 }],
  [/[²³ºª]/, { cost: 11, after: 1, before: 8 }],
  [/[µ№]/, { cost: 11, after: 8, before: 1 }],
  [/[´·\xad\u200e\u200f]/, { cost: 12, after: 1, before: 1 }],
  [/[©§•½¼¾±×¥¢]/, { cost: 11, after: 7, before: 7 }],
  [/[─│═║█▄▀░▒▓■┌└╔╚├╠]/, { cost: 12, after: 6, before: 6 }],
  [/[\u2500-\u259f]/, { cost: 16, after: 9, before: 9 }],
  [/[\u3000-\u301f・！-～]/, { cost: 11, after: 0, before: 0 }],
  [/[áäçèéíñóöüàãåøß]/i, { cost: 14, after: 0, before: 0, letter: 0 }],
  // Hebrew and Arabic are sometimes written with their vowels.
  [/[\u05b0-\u05c2\u064b-\u0652]/, { cost: 10, after: 0, before: 0, letter: 0 }],
  [/[ｦ-ﾟ]/, { cost: 15, after: 0, before: 0, letter: 0, inRun: 6 }],
  [/[\p{L}\p{M}](?<![ˆˇƒ])/u, { cost: 19, after: 0, before: 0, letter: 0 }],
  [/[^]/, { cost: 17, after: 6, before: 6 }],
];

/** Two pieces of a drawing that meet: the lines of a box, or blocks. */
const JOINED = /[─┌└├┬┴┼╓╙╟╥╨╫][─┐┘┤┬┴┼╖╜╢╥╨╫]|[═╔╚╠╦╩╬╒╘╞╤╧╪][═╗╝╣╦╩╬╕╛╡╤╧╪]|[█▄▀░▒▓]{2}/;

/** Where a national standard keeps the characters of daily use: first bytes, and lowest second. */
const EVERYDAY: Record<string, [encoding: string, first: number, last: number, low: number]> = {
  zh_CN: ["gbk", 0xb0, 0xd7, 0xa1],
  zh_TW: ["big5", 0xa4, 0xc5, 0x40],
  ja: ["euc-jp", 0xb0, 0xcf, 0xa1],
  ko: ["euc-kr", 0xb0, 0xc8, 0xa1],
};
const EVERYDAY_COST = 13.5;
/** The cost of going from ASCII letters to another script within a word, or back. */
const SWITCH_COST = 10;
const SPACE = 0x20;

const traits = new Map<number, Trait>();
const models = new Map<string, Model>();

function traitOf(code: number): Trait {
  let trait = traits.get(code);
  if (!trait) {
    const char = String.fromCharCode(code);
    const small = char.toLowerCase();
    trait = TRAITS.find(([pattern]) => pattern.test(char))![1];
    if ("letter" in trait) {
      trait = { ...trait, letter: small.charCodeAt(0), isCapital: small !== char };
    }
    traits.set(code, trait);
  }
  return trait;
}

export function modelOf(locale: string): Model {
  if (!models.has(locale)) models.set(locale, new Model(locale as keyof typeof statistics));
  return models.get(locale)!;
}

class Model {
  /** Whether the language is written with ASCII's letters, among others. */
  readonly isLatin: boolean;
  readonly #isIdeographic: boolean;
  /** For each letter, its column in the costs. */
  readonly #columns = new Map<number, number>();
  readonly #costs: string;
  readonly #everyday = new Set<number>();

  constructor(locale: keyof typeof statistics) {
    const { letters, costs } = statistics[locale];
    for (let at = 0; at < letters.length; at++) this.#columns.set(letters.charCodeAt(at), at);
    this.#costs = costs;
    this.isLatin = letters.includes("e");
    this.#isIdeographic = isIdeographic(locale);
    if (!this.#isIdeographic) return;
    const [encoding, first, last, low] = EVERYDAY[locale];
    const bytes: number[] = [];
    for (let lead = first; lead <= last; lead++) {
      for (let trail = low; trail < 0xff; trail++) bytes.push(lead, trail);
    }
    for (const char of decode(new Uint8Array(bytes), encoding).match(/[\u4e00-\ud7a3]/g)!) {
      this.#everyday.add(char.charCodeAt(0));
    }
  }

  /** The cost of words that each end in a space. It stops counting once it is over `enough`. */
  surprise(text: string, enough = Infinity): number {
    let bits = 0;
    let previous = traitOf(SPACE);
    let capitals = 0;
    for (let at = 0; at < text.length && bits <= enough; at++) {
      const code = text.charCodeAt(at);
      const trait = traitOf(code);
      if (trait.inRun && previous.inRun) bits += trait.inRun;
      else if (trait.letter) {
        bits += previous.before + this.#letterCost(previous.letter ?? SPACE, trait);
        // A word is small, or has one capital first, or is all capitals.
        if (!previous.letter) bits += trait.isCapital ? 1.5 : 0.5;
        else if (trait.isCapital) bits += capitals === 0 ? 9 : capitals === 1 ? 3 : 0.2;
        else if (capitals > 1) bits += 7;
      } else if (code >> 8 === 0x25 && JOINED.test(text.slice(at - 1, at + 1))) {
        bits += text[at] === text[at - 1] ? 1 : /[─═]/.test(text.slice(at - 1, at + 1)) ? 3 : 8;
      } else {
        bits += trait.cost;
        if (previous.letter) bits += trait.after + (this.#pairCost(previous.letter, SPACE) ?? 1);
      }
      capitals = trait.isCapital ? capitals + 1 : 0;
      previous = trait;
    }
    return bits;
  }

  #letterCost(previous: number, trait: Trait): number {
    const letter = trait.letter!;
    const switches = !this.isLatin && previous !== SPACE && previous < 0x80 !== letter < 0x80;
    const cost = this.#pairCost(previous, letter) ?? trait.cost;
    // Without spaces between words, names in ASCII touch the text around them.
    return (this.#everyday.has(letter) ? Math.min(cost, EVERYDAY_COST) : cost) +
      (switches ? SWITCH_COST / (this.#isIdeographic ? 2 : 1) : 0);
  }

  #pairCost(first: number, second: number): number | undefined {
    const column = this.#columns.get(second);
    if (column === undefined) return undefined;
    const row = this.#isIdeographic ? 0 : (this.#columns.get(first) ?? -1) + 1;
    return (this.#costs.charCodeAt(row * this.#columns.size + column) - COST_ZERO) / 2;
  }
}
