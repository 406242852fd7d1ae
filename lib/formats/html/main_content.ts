/**
 * Chooses a page's content. Landmarks and names come first, and prose decides the rest. Scoring
 * alone, as in reader modes, loses the code, tables and lists of reference pages.
 */

import { withoutClutter } from "./clutter.ts";
import { withoutFurniture } from "./furniture.ts";
import { has, isLeaf, isMain, Part, sizeOf, weightOf } from "./measure.ts";
import { labelsOf, shapeOf } from "./names.ts";
import { withoutTeasers } from "./teasers.ts";
import { type Element, elementsIn, findAll, type Node, withChildren } from "./tree.ts";

/** With less prose than this, weights say nothing. */
const LEAST_PROSE = 200;
/** The content is the smallest element with this much of the weight. */
const CORE_SHARE = 0.75;
const LEAST_SUMMARY = 80;
const LEAST_INTRODUCTION = 400;

export function mainContent(page: Element, { isThread }: { isThread: boolean }): Element {
  const marked = mainLandmark(withoutFurniture(page, { isThread }));
  const { rest, isListing } = isThread
    ? { rest: marked, isListing: false }
    : withoutTeasers(marked);
  const core = sizeOf(rest).prose > LEAST_PROSE ? narrow(rest, weightOf(rest) * CORE_SHARE) : rest;
  return withoutClutter(core, { isListing, isThread });
}

function mainLandmark(body: Element): Element {
  const main = withChildren(body, findAll(body, isMain));
  return sizeOf(main).text > Math.min(200, sizeOf(body).text / 4) ? main : body;
}

/** Goes down to the smallest element of at least this weight, and keeps what belongs with it. */
function narrow(parent: Element, weight: number): Element {
  const children = elementsIn(parent);
  const at = children.findIndex((child) => weightOf(child) >= weight);
  const core = children[at];
  if (
    !core || isText(core) ||
    children.some((one) => one !== core && isText(one) && sizeOf(one).prose > 0)
  ) {
    return parent;
  }
  const belongs = (one: Element): boolean => has(one, Part.codeBlock) || isAlike(one, core);
  const isTitled = has(core, Part.title);
  const before = children.slice(0, at);
  const after = children.slice(at + 1);
  const posts = postsAmong(after);
  const lead = new Set(
    isTitled
      ? []
      : [...leadIn(before), ...openingIn(before, { isAnswered: holdsReplies(core, parent) })],
  );
  const kept: Node[] = [
    ...before.flatMap((one) =>
      belongs(one) ? one : lead.has(one) ? one : findAll(one, (inner) => lead.has(inner))
    ),
    // One post of several stays whole, however much of the thread it is.
    after.some((one) => isAlike(one, core) && isNamedPost(one)) ? core : narrow(core, weight),
    ...after.filter((one) => belongs(one) || posts.has(one) || holdsReplies(one, parent)),
  ];
  return withChildren(parent, kept);
}

/** A piece of running text, whose siblings are the rest of it. */
function isText(element: Element): boolean {
  if (/^(p|pre|blockquote|dl|h[1-6])$/.test(element.name)) return !/^h/.test(element.name);
  return /^(table|ul|ol)$/.test(element.name) &&
    findAll(element, ({ name }) => name === "div").length === 0;
}

/** Whether it is another part of the same story, or another post of the same thread. */
function isAlike(one: Element, core: Element): boolean {
  const kind = core.attributes.get("class");
  if (one.name !== core.name || one.attributes.get("class") !== kind) return false;
  if (kind === undefined) {
    return /^(article|section|li|tr)$/.test(one.name);
  }
  return sizeOf(one).prose > 0;
}

/** From the last title on: the question that the core answers, or a long introduction to it. */
function openingIn(elements: Element[], { isAnswered }: { isAnswered: boolean }): Element[] {
  const from = elements.findLastIndex((one) => has(one, Part.title));
  return elements.filter((one, at) => {
    const { prose } = sizeOf(one);
    const isOpening = from >= 0 && at >= from || one.name === "article";
    return isAnswered
      ? isOpening || from < 0 && prose > 0
      : isOpening && prose >= LEAST_INTRODUCTION;
  });
}

/** The last title, and the summary that follows it. */
function leadIn(elements: Element[]): Element[] {
  const isCandidate = (one: Element): boolean =>
    one.name === "h1" || one.name === "figcaption" || isLeaf(one);
  const blocks = findAll({ name: "div", attributes: new Map(), children: elements }, isCandidate);
  const at = blocks.findLastIndex((one) => one.name === "h1" && sizeOf(one).text > 0);
  const summaries = blocks.slice(at + 1).filter((one) =>
    one.name !== "figcaption" && sizeOf(one).prose >= LEAST_SUMMARY
  );
  return at < 0 ? summaries.slice(-1) : [blocks[at], ...summaries.slice(0, 3)];
}

/** Those in a run of like siblings with prose and few links. */
function postsAmong(siblings: Element[]): Set<Element> {
  const isPost = (one: Element): boolean => sizeOf(one).linked < sizeOf(one).text / 4;
  const runs = Map.groupBy(siblings.filter(isPost), shapeOf).values();
  return new Set(
    runs.filter((run) =>
      run.length > 1 &&
      (run[0].name === "article" || run.filter((one) => sizeOf(one).prose > 0).length > 1)
    ).flatMap((run) => run),
  );
}

function holdsReplies(element: Element, parent: Element): boolean {
  if (sizeOf(element).text === sizeOf(element).linked) return false;
  if (labelsOf(element, parent).some((label) => label === "replies" || label === "comments")) {
    return true;
  }
  const posts = [...postsAmong(elementsIn(element))];
  return posts.some(isNamedPost);
}

function isNamedPost({ name, attributes }: Element): boolean {
  return name === "article" || /post|repl|answer|message/i.test(attributes.get("class") ?? "");
}
