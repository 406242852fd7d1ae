/** What the displayed text of a cell does not tell about its number format. */

import { type Element, prefixed, textOf } from "../xml.ts";

export interface CellFormat {
  /** The words and signs that it puts around a positive number. */
  positive: string;
  /** Whether it shows nothing for some values. */
  canHide: boolean;
}

/** These bound the work for each style. */
const MAX_PARTS = 32;
const MAX_TEXT = 255;

/** A format hands some values to other formats, by conditions such as `value()>=0`. */
export function cellFormat(
  name: string | undefined,
  formats: Map<string | undefined, Element>,
): CellFormat | undefined {
  const format = formats.get(name);
  if (!format) return undefined;
  const maps = partsOf(format).filter((part) => part.name === "map");
  const sectionOf = (map?: Element): Element =>
    formats.get(prefixed(map, "apply-style-name")) ?? format;
  const positive = sectionOf(maps.find((map) => prefixed(map, "condition")?.includes(">")));
  return {
    positive: partsOf(positive).map(wordsOf).join(" ").slice(0, MAX_TEXT),
    canHide: [format, ...maps.map(sectionOf)].some((section) => partsOf(section).every(isBlank)),
  };
}

function partsOf({ children }: Element): Element[] {
  return children.slice(0, MAX_PARTS);
}

function wordsOf(part: Element): string {
  return textOf(part).slice(0, MAX_TEXT).trim();
}

function isBlank(part: Element): boolean {
  const showsValue = /number|fraction|content|boolean|year|month|day|hours|minutes|seconds/;
  return !showsValue.test(part.name) && wordsOf(part) === "";
}
