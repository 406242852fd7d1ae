/** What each element holds, worked out once, so that no rule has to look through a subtree. */

import type { Size } from "./size.ts";
import { BLOCK, type Element, isHeading } from "./tree.ts";

/** The kinds of thing that an element can be or hold, as bits. */
export const Part = {
  block: 1,
  main: 2,
  /** An `<h1>` that is no link. */
  title: 4,
  heading: 8,
  codeBlock: 16,
  code: 32,
  table: 64,
  image: 128,
  linkedImage: 256,
  linkedHeading: 512,
  caption: 1024,
  /** A control that opens a part of the page. */
  toggle: 2048,
  tableHeader: 4096,
} as const;

const SENTENCE = 60;
const PART_OF_NAME = new Map<string, number>([
  ["main", Part.main],
  ["pre", Part.codeBlock],
  ["code", Part.code],
  ["table", Part.table],
  ["th", Part.tableHeader],
  ["img", Part.image],
  ["figcaption", Part.caption],
]);

/** An element must not change once it has been measured. */
export function sizeOf(element: Element): Size {
  if (element.size) return element.size;
  const size = { text: 0, linked: 0, prose: 0, loose: 0, parts: 0, inner: 0, hash: 0 };
  for (const child of element.children) {
    if (typeof child === "string") addText(size, child);
    else addElement(size, sizeOf(child));
  }
  const { name } = element;
  size.parts = size.inner | partsOf(element, size);
  if (isLink(element)) Object.assign(size, { linked: size.text, prose: 0, loose: 0 });
  else if (name === "pre") Object.assign(size, { linked: 0, prose: size.text, loose: 0 });
  else if (name === "html" || BLOCK.has(name)) {
    if (size.loose >= SENTENCE || name === "td" && size.linked === 0) size.prose += size.loose;
    size.loose = 0;
  }
  return element.size = size;
}

/** Whether an element is or holds any of the parts. */
export function has(element: Element, parts: number): boolean {
  return (sizeOf(element).parts & parts) !== 0;
}

/** Whether it is a block with no block inside, as a paragraph is. */
export function isLeaf(element: Element): boolean {
  const { parts, inner } = sizeOf(element);
  return (parts & ~inner & Part.block) !== 0;
}

/** How much it counts as content. Short lines count a little, and links hardly. */
export function weightOf(element: Element): number {
  const { text, linked, prose } = sizeOf(element);
  return prose + (text - linked - prose) / 5 + linked / 20;
}

export function isLink({ name, attributes }: Element): boolean {
  return name === "a" && attributes.has("href");
}

export function isMain({ name, attributes }: Element): boolean {
  return name === "main" || attributes.get("role") === "main";
}

function partsOf(element: Element, { text, linked, inner }: Size): number {
  let parts = PART_OF_NAME.get(element.name) ?? 0;
  if (BLOCK.has(element.name)) parts |= Part.block;
  if (isMain(element)) parts |= Part.main;
  const { attributes } = element;
  if (attributes.has("aria-expanded") && !attributes.has("aria-haspopup")) parts |= Part.toggle;
  if (isHeading(element) && text > 0) {
    parts |= Part.heading;
    if (element.name === "h1" && linked === 0) parts |= Part.title;
  }
  // A link within the page, as from a heading to itself, advertises no other page.
  if (isLink(element) && !element.attributes.get("href")!.startsWith("#")) {
    if (inner & Part.image) parts |= Part.linkedImage;
    if (inner & Part.heading) parts |= Part.linkedHeading;
  } else if (isHeading(element) && element.name !== "h1" && linked > text * 0.8) {
    const leaves = element.children.some((child) =>
      typeof child !== "string" && !child.attributes.get("href")?.startsWith("#")
    );
    if (leaves) parts |= Part.linkedHeading;
  }
  return parts;
}

function addText(size: Size, text: string): void {
  let length = 0;
  let isInWord = false;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    const isSpace = code <= 32 || code === 0xa0;
    // A character of Chinese, Japanese or Korean says as much as about three letters.
    if (!isSpace) length += code >= 0x3040 && code < 0xd7b0 ? 3 : 1;
    else if (isInWord) length++;
    if (!isSpace) size.hash = Math.imul(size.hash, 31) + code | 0;
    isInWord = !isSpace;
  }
  size.text += length;
  size.loose += length;
}

function addElement(size: Size, { text, linked, prose, loose, parts, hash }: Size): void {
  size.text += text;
  size.linked += linked;
  size.prose += prose;
  size.loose += loose;
  size.inner |= parts;
  if (text > 0) size.hash = Math.imul(size.hash, 0x01000193) + hash | 0;
}
