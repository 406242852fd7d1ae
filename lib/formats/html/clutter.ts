/** Removes what sites put in the middle of their content. */

import { has, isLeaf, isLink, Part, sizeOf } from "./measure.ts";
import { shapeOf } from "./names.ts";
import {
  type Element,
  elementsIn,
  findAll,
  isHeading,
  type Node,
  textOf,
  walk,
  without,
} from "./tree.ts";

const LEAST_STORY = 600;
const LEAST_REPEAT = 100;
const MANY = 20;
const MAX_CREDIT = 200;
const CREDIT = /©|\(c\)|\b((ph|f)otos?|bild|image|credits?|source|quelle) ?:|\bgetty\b/i;

export function withoutClutter(
  content: Element,
  { isListing, isThread }: { isListing: boolean; isThread: boolean },
): Element {
  const { prose, linked, text } = sizeOf(content);
  const isStory = !isListing && prose > LEAST_STORY && linked < text * 0.4;
  // A manual repeats itself on purpose, and its links are part of what it says.
  const isManual = !isThread && has(content, Part.codeBlock);
  if (isStory && !isManual) content = withoutLastHeadings(withoutPointers(content));
  if (!isManual) content = withoutRepeats(content);
  return withoutIdleImages(without(content, isCredit), { isListing });
}

/**
 * Boxes of links, and lines such as "Read also: …". A list among paragraphs is part of the text,
 * and so is a field that each of many items has, such as its authors.
 */
function withoutPointers(content: Element): Element {
  const inText = new Set<Element>();
  const counts = new Map<string, number>();
  walk(content, (one) => counts.set(shapeOf(one), (counts.get(shapeOf(one)) ?? 0) + 1));
  const isField = (one: Element): boolean =>
    one.attributes.has("class") && counts.get(shapeOf(one))! >= MANY;
  return without(content, (element, parent) => {
    const { text, linked, prose } = sizeOf(element);
    if (element.name === "p" && prose > 0) inText.add(parent);
    if (prose > 0 || linked <= text / 2 || /^(td|li|dd)$/.test(parent.name)) return false;
    if (has(element, Part.table | Part.code | Part.title)) return false;
    if (element.name === "p" || isHeading(element)) {
      const [first] = element.children;
      const startsLinked = typeof first !== "string" && isLink(first);
      return linked > 20 && !startsLinked && /^[^:]{3,30}:\s/.test(textOf(element).trim());
    }
    const isBox = element.name === "ul"
      ? !inText.has(parent)
      : /^(div|section)$/.test(element.name);
    return isBox && linked > text * 0.6 && !isField(element);
  });
}

/** The headings at the end, whose sections were removed. */
function withoutLastHeadings(content: Element): Element {
  const last = new Set<Element>();
  function endsText(node: Node): boolean {
    if (typeof node === "string") return node.trim() !== "";
    if (!isHeading(node) || node.name === "h1") {
      return node.children.findLast(endsText) !== undefined;
    }
    last.add(node);
    return false;
  }
  endsText(content);
  return without(content, (element) => last.has(element));
}

/** A page has one copy for phones and one for desks, and a thread repeats each signature. */
function withoutRepeats(content: Element): Element {
  const seen = new Set<string>();
  return without(content, (element, parent) => {
    const { text, hash } = sizeOf(element);
    if (text < LEAST_REPEAT || text === sizeOf(parent).text || has(element, Part.codeBlock)) {
      return false;
    }
    if (!/^(div|section|ul|article)$/.test(element.name) || /^(td|blockquote)$/.test(parent.name)) {
      return false;
    }
    const key = `${text} ${hash}`;
    return seen.has(key) || !seen.add(key);
  });
}

function isCredit(element: Element): boolean {
  const isCaption = element.name === "figcaption" ||
    isLeaf(element) && /caption/i.test(element.attributes.get("class") ?? "");
  return isCaption && sizeOf(element).text < MAX_CREDIT && CREDIT.test(textOf(element));
}

/** Keeps an image that stands for a word, as a formula or a tick does, or is described at length. */
function withoutIdleImages(content: Element, { isListing }: { isListing: boolean }): Element {
  const images = findAll(content, ({ name }) => name === "img");
  const said = new Set<string>();
  const keyOf = (text: string): string =>
    text.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, "").slice(0, 16);
  for (const one of findAll(content, (one) => isHeading(one) || isLeaf(one))) {
    said.add(keyOf(textOf(one).slice(0, 100)));
  }
  const useful = new Set<Element>();
  function visit(element: Element, place: "word" | "labelled" | "alone"): void {
    if (element.name === "img") {
      const alt = element.attributes.get("alt") ?? "";
      const isDescribed = images.length <= 3 ||
        !isListing && place === "alone" && alt.trim().split(/\s+/).length >= 3;
      const key = keyOf(alt);
      if (place === "word" || isDescribed && !said.has(key) && said.add(key)) {
        useful.add(element);
      }
      return;
    }
    if (
      /^(td|th)$/.test(element.name) && sizeOf(element).text === 0 ||
      element.name === "p" && sizeOf(element).text > 0
    ) place = "word";
    else if (isLink(element) || element.name === "figure" && has(element, Part.caption)) {
      place = "labelled";
    }
    for (const child of elementsIn(element)) if (has(child, Part.image)) visit(child, place);
  }
  visit(content, "alone");
  return without(
    content,
    (element) => element.name === "img" && !useful.has(element),
  );
}
