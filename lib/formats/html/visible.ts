import { hides, sheetOf, type Style, styleOf } from "./style.ts";
import { type Element, namesOf, type Node, withChildren } from "./tree.ts";

/** What an element hands down to its children, which can undo it. */
interface Inherited {
  invisible: boolean;
  tiny: boolean;
}

/** Where a hidden element stands. `previous` is the sibling before it, if that is shown. */
export interface Place {
  style: Style;
  parent: Element;
  previous: Element | undefined;
}

/** Whether to give an element although it is hidden. */
export type Reveals = (element: Element, place: Place) => boolean;

/** What holds no text for a reader, whatever the page does. */
const TEXTLESS = namesOf(
  `script style title meta link noembed iframe object canvas audio video svg select datalist
  textarea input annotation annotation-xml rp`,
);
const SHOWN: Inherited = { invisible: false, tiny: false };
// Control codes, and the tag characters that spell out ASCII without being drawn.
// deno-lint-ignore no-control-regex
const UNDRAWN = /[\0-\x08\x0b\x0e-\x1f\x7f\xad\u200b\ufeff\u{e0000}-\u{e007f}]/gu;

/** Removes the characters that a browser does not draw. */
export function drawn(text: string): string {
  return text.replace(UNDRAWN, "");
}

function inherit(parent: Inherited, style: Style): Inherited {
  const visibility = style.get("visibility")?.value ?? "";
  const size = style.get("font-size")?.value ?? "";
  // Layouts set a size of 0 on a row to close its gaps, and a real size on each child.
  const resized = /\d(px|pt|rem)$|small|medium|large/.test(size);
  return {
    invisible: /hidden|collapse/.test(visibility) || (parent.invisible && visibility !== "visible"),
    tiny: parseFloat(size) <= (/p[xt]$/.test(size) ? 1 : 0) || (parent.tiny && !resized),
  };
}

/** A button's text is no content, unless it heads the part of an accordion that it opens. */
function isControl({ name, attributes }: Element, parent: Element): boolean {
  if (name !== "button" || /^(h[1-6]|dt)$/.test(parent.name)) return false;
  const opensPanel = attributes.has("aria-controls") || attributes.has("aria-expanded") ||
    /accordion|faq/i.test(attributes.get("class") ?? "");
  return !opensPanel || attributes.has("aria-haspopup");
}

function isHiddenByMarkup({ name, attributes }: Element): boolean {
  return attributes.has("hidden") || name === "noscript" || name === "noframes" ||
    attributes.get("aria-hidden")?.trim().toLowerCase() === "true" ||
    (name === "dialog" && !attributes.has("open"));
}

/** A copy with what a reader sees as text: no scripts, no controls and no hidden content. */
export function visiblePart(root: Element, reveals?: Reveals): Element {
  const sheet = sheetOf(root);

  function childrenOf(parent: Element, state: Inherited): Node[] {
    const kept: Node[] = [];
    let previous: Element | undefined;
    for (const node of parent.children) {
      if (typeof node === "string") {
        if (!state.invisible && !state.tiny) kept.push(drawn(node));
        continue;
      }
      const { name, attributes } = node;
      if (TEXTLESS.has(name) || isControl(node, parent)) continue;
      if (name === "template" && !attributes.has("shadowrootmode")) continue;
      const style = styleOf(node, sheet);
      const own = style.size > 0 ? inherit(state, style) : state;
      const isHidden = isHiddenByMarkup(node) || style.size > 0 && hides(style);
      const revealed = (isHidden || own.invisible && !state.invisible) &&
        !!reveals?.(node, { style, parent, previous });
      previous = undefined;
      if (!revealed && (isHidden || own.invisible && name === "img")) continue;
      const children = childrenOf(node, revealed ? { ...own, invisible: state.invisible } : own);
      kept.push(previous = withChildren({ name, attributes, revealed, style }, children));
    }
    return kept;
  }
  return withChildren(root, childrenOf(root, SHOWN));
}
