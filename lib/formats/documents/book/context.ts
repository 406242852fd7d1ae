/** What the name and the style of an element of XHTML mean for the text inside it. */

import { ListCounter } from "../../html/lists.ts";
import { type Look, scriptAt } from "../markup/line.ts";
import { BULLET, type Place } from "../markup/marks.ts";
import { MAX_LEVEL } from "../markup/numbering.ts";
import { type Element, find } from "../xml.ts";
import type { Declarations } from "./css.ts";
import { hasRole } from "./objects.ts";

/** What an element hands down to those inside it. */
export interface Context extends Omit<Place, "label"> {
  look: Look;
  keepsSpaces?: boolean;
  list?: ListCounter;
}

export const BLOCK =
  /^(address|article|aside|blockquote|body|caption|center|d[dlt]|details|div|fieldset|figcaption|figure|footer|form|h[1-6r]|header|hgroup|legend|li|main|menu|nav|[ou]l|option|p|pre|section|summary|t[dhr]|table)$/;
export function within(element: Element, style: Declarations, outer: Context): Context {
  const { name, attributes } = element;
  const context = { ...outer, look: lookOf(element, style, outer.look) };
  if (/^h[1-6]$/.test(name)) context.outline = Number(name[1]) - 1;
  if (name === "pre" || /^pre(-wrap)?$/.test(style["white-space"] ?? "")) {
    context.keepsSpaces = true;
  }
  if (name === "ol" || name === "ul") {
    context.depth = outer.list ? Math.min((outer.depth ?? 0) + 1, MAX_LEVEL) : 0;
    const length = find(element, "li").length;
    context.list = new ListCounter({ name, length }, { ...attributes, style: style["list-style"] });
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

/** Counts an item of a list. */
export function labelOf(item: Element, style: Declarations, { list }: Context): string {
  return list?.next({ ...item.attributes, style: style["list-style"] }) ?? BULLET;
}
