/** What the name and the style of an element of XHTML mean for the text inside it. */

import { type Look, scriptAt } from "../markup/line.ts";
import { BULLET, type Place } from "../markup/marks.ts";
import { MAX_LEVEL, numeral } from "../markup/numbering.ts";
import { type Element, find, whole } from "../xml.ts";
import type { Declarations } from "./css.ts";
import { hasRole } from "./objects.ts";

/** What an element hands down to those inside it. */
export interface Context extends Omit<Place, "label"> {
  look: Look;
  keepsSpaces?: boolean;
  list?: { format: string; next: number; step: number };
}

export const BLOCK =
  /^(address|article|aside|blockquote|body|caption|center|d[dlt]|details|div|fieldset|figcaption|figure|footer|form|h[1-6r]|header|hgroup|legend|li|main|menu|nav|[ou]l|option|p|pre|section|summary|t[dhr]|table)$/;
/** By the keyword of CSS, or by the attribute `type`. */
const FORMATS: [RegExp, string][] = [
  [/^a$|lower-(alpha|latin)/, "lowerLetter"],
  [/^A$|upper-(alpha|latin)/, "upperLetter"],
  [/^i$|lower-roman/, "lowerRoman"],
  [/^I$|upper-roman/, "upperRoman"],
  [/lower-greek/, "lowerGreek"],
  [/cjk-ideographic/, "chineseCounting"],
  [/decimal-leading-zero/, "decimalZero"],
  [/^1$|decimal/, "decimal"],
  [/disc|circle|square|none/, "bullet"],
];

export function within(element: Element, style: Declarations, outer: Context): Context {
  const { name, attributes } = element;
  const context = { ...outer, look: lookOf(element, style, outer.look) };
  if (/^h[1-6]$/.test(name)) context.outline = Number(name[1]) - 1;
  if (name === "pre" || /^pre(-wrap)?$/.test(style["white-space"] ?? "")) {
    context.keepsSpaces = true;
  }
  if (name === "ol" || name === "ul") {
    const step = "reversed" in attributes ? -1 : 1;
    context.depth = outer.list ? Math.min((outer.depth ?? 0) + 1, MAX_LEVEL) : 0;
    context.list = {
      format: formatOf(element, style) ?? (name === "ol" ? "decimal" : "bullet"),
      next: whole(attributes.start) ?? (step < 0 ? find(element, "li").length : 1),
      step,
    };
  }
  return context;
}

function lookOf(element: Element, style: Declarations, outer: Look): Look {
  const { name, attributes } = element;
  const own: Look = {};
  if (/^(s|del|strike)$/.test(name) || style["text-decoration"]?.includes("line-through")) {
    own.struck = true;
  }
  const align = BLOCK.test(name) ? "" : style["vertical-align"] ?? "";
  if (name === "sub" || align === "sub") own.script = "lowered";
  else if (name === "sup" || /^(super|(text-)?top)$/.test(align) || hasRole(element, "noteref")) {
    own.script = "raised";
  } else if (parseFloat(align)) own.script = scriptAt(parseFloat(align));
  if ("hidden" in attributes || style.display === "none" || style.visibility === "hidden") {
    own.hidden = true;
  }
  // Links without a scheme lead to another place in the book.
  if (name === "a" && /^(https?|ftp|mailto|tel):/i.test(attributes.href)) {
    own.link = attributes.href;
  }
  return Object.keys(own).length > 0 ? { ...outer, ...own } : outer;
}

function formatOf({ attributes }: Element, style: Declarations): string | undefined {
  return FORMATS.find(([pattern]) => pattern.test(style["list-style"] ?? attributes.type))?.[1];
}

/** Counts an item of a list. */
export function labelOf(item: Element, style: Declarations, { list }: Context): string {
  if (!list) return BULLET;
  const number = whole(item.attributes.value) ?? list.next;
  list.next = number + list.step;
  const format = formatOf(item, style) ?? list.format;
  return format === "bullet" ? BULLET : `${numeral(number, format)}.`;
}
