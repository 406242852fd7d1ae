/** Teasers for other pages are clutter beside a story, and are the content of a listing. */

import { has, isLeaf, isLink, Part, sizeOf } from "./measure.ts";
import { type Element, elementsIn, without } from "./tree.ts";

const MAX_TEASER = 600;
const MAX_INTRODUCTION = 500;
const LEAST_STORY = 1000;

/** Removes the teasers, unless the page is a listing of them. */
export function withoutTeasers(root: Element): { rest: Element; isListing: boolean } {
  const teasers = new Set<Element>();
  let proseBefore = 0;
  function find(parent: Element): void {
    for (const child of elementsIn(parent)) {
      if (isTeaser(child)) teasers.add(child);
      else if (!isLeaf(child)) find(child);
      else if (teasers.size === 0) proseBefore += sizeOf(child).prose;
    }
  }
  find(root);
  const rest = without(root, (element) => teasers.has(element));
  const { prose, text } = sizeOf(rest);
  const share = text / sizeOf(root).text;
  // A listing has a short introduction, and may have any amount of text at its foot.
  const isStory = proseBefore > MAX_INTRODUCTION || prose > LEAST_STORY && share > 0.5;
  return isStory ? { rest, isListing: false } : { rest: root, isListing: share < 0.7 };
}

/** A small box with a headline or a picture that leads to another page. */
function isTeaser(element: Element): boolean {
  const { text, linked } = sizeOf(element);
  if (
    text > MAX_TEASER || linked < 15 || !/^(a|article|div|figure|li|section)$/.test(element.name)
  ) {
    return false;
  }
  if (has(element, Part.code | Part.codeBlock | Part.title | Part.table)) return false;
  if (isLink(element)) return has(element, Part.block);
  return has(element, Part.linkedHeading) || has(element, Part.linkedImage) && linked > 20;
}
