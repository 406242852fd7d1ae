/**
 * Which hidden text a page plainly means to show. Hidden text is a way to plant instructions, so
 * each kind needs its own evidence, and the reader is told when any was used.
 */

import { has, Part, sizeOf } from "./measure.ts";
import { isStreamed } from "./streamed.ts";
import { hides, type Style } from "./style.ts";
import { type Element, findAll } from "./tree.ts";
import { type Place, type Reveals, visiblePart } from "./visible.ts";

const POP_UP_ROLE = /^(dialog|alertdialog|menu|listbox|tooltip)$/;
const ACCORDION = /accordion|faq|collaps/i;
const MAX_TOGGLE = 300;
const MOTION = ["animation", "animation-name", "transition", "transform", "will-change"];

/** What the page shows, and what it will show once it has loaded and its panels are opened. */
export function intendedPart(page: Element, also?: Reveals): Element {
  const reveal = (named: Set<string>): Element =>
    visiblePart(page, (element, place) => {
      if (also?.(element, place)) return true;
      const { style } = place;
      const { name, attributes } = element;
      if (/^(dialog|noscript)$/.test(name) || POP_UP_ROLE.test(attributes.get("role") ?? "")) {
        return false;
      }
      const id = attributes.get("id") ?? "";
      if (named.has(id) || isStreamed(element) || attributes.get("hidden") === "until-found") {
        return true;
      }
      if (followsItsToggle(element, place)) return true;
      return !attributes.has("hidden") &&
        (fadesIn(element, style) || isBehindDialog(element, style));
    });
  const all = panelsNamedIn(page);
  const shown = reveal(all);
  if (all.size === 0) return shown;
  // A control that nobody can see opens nothing, and neither does one inside its own panel.
  const seen = panelsNamedIn(shown, {
    skip: ({ revealed, attributes }) => !!revealed && all.has(attributes.get("id") ?? ""),
  });
  const unproven = findAll(shown, ({ revealed, attributes }) => {
    const id = attributes.get("id") ?? "";
    return !!revealed && all.has(id) && !seen.has(id);
  });
  return unproven.length === 0 ? shown : reveal(seen);
}

/** The ids of the panels that tabs and the headings of accordions open. */
function panelsNamedIn(
  root: Element,
  { skip }: { skip?: (element: Element) => boolean } = {},
): Set<string> {
  const ids = new Set<string>();
  findAll(root, (element) => {
    const { attributes } = element;
    if (attributes.size === 0) return false;
    const toggle = attributes.get("data-bs-toggle") ?? attributes.get("data-toggle") ?? "";
    const target = /^(collapse|tab|pill)$/.test(toggle) &&
      (attributes.get("data-bs-target") ?? attributes.get("data-target") ?? attributes.get("href"));
    const named = attributes.get("aria-controls") ?? (target || "").slice(1);
    if (named && !attributes.has("aria-haspopup")) {
      named.split(" ").forEach((id) => id && ids.add(id));
    }
    return skip?.(element) ?? false;
  });
  return ids;
}

/** Transparent, but in the flow of the page and set to move. A tooltip lies outside the flow. */
function fadesIn({ attributes }: Element, style: Style): boolean {
  const rest = new Map(style);
  if (!rest.delete("opacity") || hides(rest) || !hides(style)) return false;
  const value = (property: string): string => style.get(property)?.value ?? "";
  if (/absolute|fixed/.test(value("position")) || value("visibility") === "hidden") return false;
  return MOTION.some((property) => !/^(none)?$/.test(value(property))) ||
    /fade|anim|reveal/i.test([...attributes.keys(), attributes.get("class")].join(" "));
}

/** Many accordions name no panel, which is then simply the next thing after the question. */
function followsItsToggle(element: Element, { parent, previous }: Place): boolean {
  if (!previous || previous.revealed) return false;
  const { text } = sizeOf(previous);
  if (text === 0 || text > MAX_TOGGLE) return false;
  const isNamed = ({ attributes }: Element): boolean =>
    ACCORDION.test(attributes.get("class") ?? "");
  return has(previous, Part.toggle) || isNamed(previous) && (isNamed(element) || isNamed(parent));
}

export function holdsPage(element: Element): boolean {
  return has(element, Part.main | Part.title);
}

/** While a dialog is open, the page behind it is marked as hidden, and is still in plain view. */
function isBehindDialog(element: Element, style: Style): boolean {
  if (!element.attributes.has("aria-hidden") || hides(style)) return false;
  return holdsPage(element);
}
