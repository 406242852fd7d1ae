/** React sends the late parts of a page at its end, hidden, and a script moves them into place. */

import { type Element, elementsIn, type Node } from "./tree.ts";

const PART = /(?:^|[^a-z])S:[\da-f]+$/;
/** Moving parts into each other deepens the tree, and every later pass recurses. */
const MAX_DEPTH = 128;

export function isStreamed({ attributes }: Element): boolean {
  return attributes.has("hidden") && PART.test(attributes.get("id") ?? "");
}

/** Puts each part in the place of its empty `<template>`. One without a place stays where it is. */
export function placeStreamed(page: Element): void {
  const parts = new Map(
    elementsIn(page).filter(isStreamed).map((part) => [part.attributes.get("id"), part]),
  );
  if (parts.size === 0) return;
  const placed = new Set<Node>();
  const sent = [...page.children];
  function fill(parent: Element, depth: number): void {
    if (depth > MAX_DEPTH) return;
    for (const [at, child] of parent.children.entries()) {
      if (typeof child === "string" || placed.has(child)) continue;
      const id = child.name === "template" && child.attributes.get("id")?.replace(/[BP]:/, "S:");
      const part = id ? parts.get(id) : undefined;
      if (part) placed.add(parent.children[at] = part);
      // A part that was seen can no longer move, so none ends up inside itself.
      parts.delete((part ?? child).attributes.get("id"));
      fill(part ?? child, depth + 1);
    }
  }
  fill(page, 0);
  page.children = page.children.filter((_, at) => !placed.has(sent[at]));
}
