/** How a browser numbers the items of a list, in a page or in a book. */

import { numeral } from "../numerals.ts";

/** What a list or an item says of itself: its attributes, and its `list-style` in CSS. */
export type ListSettings = Partial<
  Record<"type" | "start" | "value" | "reversed" | "style", string>
>;

/** By the keyword of CSS, or by the attribute `type`. */
const FORMATS: [RegExp, string][] = [
  [/^a$|lower-(alpha|latin)/, "lowerAlpha"],
  [/^A$|upper-(alpha|latin)/, "upperAlpha"],
  [/^i$|lower-roman/, "lowerRoman"],
  [/^I$|upper-roman/, "upperRoman"],
  [/lower-greek/, "lowerGreek"],
  [/cjk-ideographic/, "chineseCounting"],
  [/decimal-leading-zero/, "decimalZero"],
  [/^1$|decimal/, "decimal"],
  [/disc|circle|square|none/, "bullet"],
];

export class ListCounter {
  readonly #format: string;
  readonly #step: number;
  #next: number;

  /** `name` is that of the list's element, and `length` the number of its items. */
  constructor({ name, length }: { name: string; length: number }, list: ListSettings) {
    this.#format = formatOf(list) ?? (name === "ol" ? "decimal" : "bullet");
    this.#step = list.reversed === undefined ? 1 : -1;
    this.#next = integer(list.start) ?? (this.#step < 0 ? length : 1);
  }

  /** Counts an item and gives its label, such as `c.` or `-`. */
  next(item: ListSettings): string {
    const number = integer(item.value) ?? this.#next;
    this.#next = number + this.#step;
    const format = formatOf(item) ?? this.#format;
    return format === "bullet" ? "-" : `${numeral(number, format)}.`;
  }
}

function formatOf({ style = "", type = "" }: ListSettings): string | undefined {
  const named = (word: string): string | undefined =>
    word ? FORMATS.find(([pattern]) => pattern.test(word))?.[1] : undefined;
  return named(style) ?? named(type);
}

function integer(text = ""): number | undefined {
  return /^\s*[+-]?\d{1,8}(?!\d)/.test(text) ? parseInt(text) : undefined;
}
