/** Teasers for other pages are clutter beside a story, and are the content of a listing. */

import { has, isLeaf, isLink, Part, sizeOf } from "./measure.ts";
import { type Element, elementsIn, without } from "./tree.ts";

const MAX_TEASER = 600;
/** More teasers than this are a listing, if they outweigh the rest. */
const FEW = 12;
const LEAST_STORY = 400;
/** No listing has this much prose under its title and before its items. */
const MAX_INTRODUCTION = 1200;

/** Removes the teasers, unless the page is a listing of them. */
export function withoutTeasers(root: Element): { rest: Element; isListing: boolean } {
  const teasers = new Set<Element>();
  let standsApart = false;
  function find(parent: Element): void {
    const before = teasers.size;
    for (const child of elementsIn(parent)) {
      if (isTeaser(child)) teasers.add(child);
      else if (!isLeaf(child)) find(child);
    }
    standsApart ||= teasers.size === before && has(parent, Part.title) &&
      sizeOf(parent).prose > (parent.name === "article" ? LEAST_STORY : MAX_INTRODUCTION);
  }
  find(root);
  const rest = without(root, (element) => teasers.has(element));
  const { prose, text } = sizeOf(rest);
  const teased = sizeOf(root).text - text;
  const isStory = standsApart ||
    prose > LEAST_STORY && teased < prose * (teasers.size < FEW ? 3 : 1);
  return isStory ? { rest, isListing: false } : { rest: root, isListing: teased > text / 2 };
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
