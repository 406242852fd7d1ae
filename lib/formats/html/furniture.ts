/** Removes what a page's own landmarks and names mark as not being its content. */

import { has, isLeaf, isMain, Part, sizeOf, weightOf } from "./measure.ts";
import { labelsOf } from "./names.ts";
import { type Element, findAll, textOf, without } from "./tree.ts";

const LANDMARK_ROLE =
  /^(alertdialog|banner|complementary|contentinfo|dialog|menu|menubar|navigation|search|toolbar|tooltip)$/;
const MAX_DETAIL = 150;
const MAX_BYLINE = 100;
const BYLINE = /author|user-?name|creator|attribution/i;
const LEAST_STORY = 400;
/** What stands in a page until its scripts have run. */
const PLACEHOLDER = [
  /^(loading|please wait)\b.{0,20}?[.…]$|^loading$/i,
  /\b(please|need to|must) (enable|activate|turn on) javascript/i,
  /^\W*(enable javascript|javascript (is|must be|seems to be) (disabled|enabled|not|required))/i,
  /\b(app|application|page|site|website) (requires|needs|does(n't| not) work.{0,12} without) javascript/i,
];

/** The comments stay if the page is a thread, or has next to nothing else. */
export function withoutFurniture(page: Element, { isThread }: { isThread: boolean }): Element {
  // A `<nav>` that was never closed holds the whole page.
  const body = without(
    page,
    (element) =>
      isPlaceholder(element) || isLandmark(element) && !has(element, Part.main) &&
        sizeOf(element).prose <= sizeOf(page).prose * 0.8,
  );
  const uncommented = isThread
    ? body
    : without(body, (element, parent) =>
      has(element, Part.block) && !has(element, Part.title | Part.main) &&
      labelsOf(element, parent).includes("comments"));
  const story = withoutNamed(uncommented, { isThread });
  if (uncommented === body) return story;
  const comments = sizeOf(body).prose - sizeOf(uncommented).prose;
  return sizeOf(story).prose >= Math.min(LEAST_STORY, comments / 4)
    ? story
    : withoutNamed(body, { isThread: true });
}

function isLandmark({ name, attributes }: Element): boolean {
  return name === "nav" || LANDMARK_ROLE.test(attributes.get("role") ?? "");
}

function isPlaceholder(element: Element): boolean {
  const { text } = sizeOf(element);
  if (text === 0 || text > 200 || !isLeaf(element) && element.name !== "noscript") return false;
  if (/^(pre|td|th|li|d[dt])$/.test(element.name) || has(element, Part.heading)) return false;
  const words = textOf(element).replace(/\s+/g, " ").trim();
  return PLACEHOLDER.some((pattern) => pattern.test(words));
}

function withoutNamed(root: Element, { isThread }: { isThread: boolean }): Element {
  return without(root, (element, parent) => {
    if (sizeOf(element).text === 0 || !isNamedFurniture(element, parent)) return false;
    if (isThread && isPartOfPost(element)) return false;
    // A wrapper around the whole page may well be named after its sidebar.
    if (weightOf(element) > weightOf(root) / 2 || isMain(element)) return false;
    const isInSentence = !has(element, Part.block) && sizeOf(parent).prose > 0 && isLeaf(parent);
    return !isInSentence && !has(element, Part.title | Part.main | Part.codeBlock);
  });
}

/** In a thread it matters who wrote each post, and a post may sit in the form that edits it. */
function isPartOfPost(element: Element): boolean {
  if (element.name === "form") return sizeOf(element).prose > 0;
  const isByline = ({ attributes }: Element): boolean => BYLINE.test(attributes.get("class") ?? "");
  return sizeOf(element).text < MAX_BYLINE &&
    (isByline(element) || findAll(element, isByline).length > 0);
}

function isNamedFurniture(element: Element, parent: Element): boolean {
  const { name } = element;
  const { text, linked, prose } = sizeOf(element);
  // Manuals put notes and footnotes in asides.
  if (name === "aside") {
    return !/note|admonition|callout|warning|\btip|caution/i.test(
      `${element.attributes.get("class")} ${element.attributes.get("role")}`,
    );
  }
  if (name === "footer") return parent.name !== "blockquote";
  if (name === "form" || (name === "label" || name === "fieldset") && prose === 0) return true;
  if (/^(td|th|time|code)$/.test(name) && linked <= text / 2) return false;
  const labels = labelsOf(element, parent);
  if (labels.includes("aside")) return true;
  if (has(element, Part.tableHeader)) return false;
  // The header of an item in a listing is its headline.
  if (has(element, Part.linkedHeading) && /^(article|li)$/.test(parent.name)) return false;
  return labels.includes("detail") && text < MAX_DETAIL ||
    (labels.includes("links") || name === "header") && linked > text / 2;
}
