/** What the classes and the id of an element say of it. Each word recurs across many sites. */

import { type Element, isHeading, textOf } from "./tree.ts";

const WORDS = {
  /** What readers add to a story, and what a thread is made of. */
  comments: "comment comments commentlist disqus respond reviews kommentar kommentare",
  replies: "answer answers replies reply",
  /** Not the content of a page, however much prose it has. */
  aside: `ads advert advertisement bio breadcrumb breadcrumbs consent cookie cookies filters flyout
    footer gdpr login modal newsletter notices offcanvas pager pagination popular popup promo
    recommendations recommended related relatedposts share sharedaddy sharing sidebar signature signup similar
    social subscribe subscription trending`,
  /** Not content if it is mostly links. These words have other uses. */
  links: `categories drawer filter header mainmenu menu more nav navbar navfooter navheader
    navigation skip sphinxsidebar tags toc widget`,
  /** Not content if it is short. */
  detail: `actions ad author btn button byline copyright credit cta date likes meta metadata
    postmetadata print rating ratings sort sr tags toolbar visually`,
};

export type Label = keyof typeof WORDS;

const LABELS = new Map<string, Label[]>();
for (const [label, words] of Object.entries(WORDS) as [Label, string][]) {
  for (const word of words.split(/\s+/)) LABELS.set(word, [...LABELS.get(word) ?? [], label]);
}

/** Most names hold none of them, and need not be taken apart. */
const ANY_WORD = new RegExp([...LABELS.keys()].join("|"), "i");

/** A name such as `has-sidebar`, `tag-social` or `print:hidden` tells of a state or a topic. */
const QUALIFIED = /(?:^|[_-])(?:and|category|has|is|no|tag|with|without)[_-]|[:[]/;

const known = new WeakMap<Element["attributes"], Label[]>();

export function labelsOf(element: Element, parent: Element): Label[] {
  const { attributes } = element;
  if (attributes.size === 0) return [];
  let labels = known.get(attributes);
  if (!labels) {
    const ofId = labelsIn(attributes.get("id"));
    const isTopic = ofId.length > 0 && hasTopicAsId(element, parent);
    known.set(attributes, labels = [...labelsIn(attributes.get("class")), ...isTopic ? [] : ofId]);
  }
  return labels;
}

/** What tells the items of a run, such as posts or cards, from their other siblings. */
export function shapeOf({ name, attributes }: Element): string {
  return `${name} ${attributes.get("class")?.match(/\S+/)?.[0].replace(/\d+/g, "") ?? ""}`;
}

function labelsIn(names = ""): Label[] {
  const labels: Label[] = [];
  if (!ANY_WORD.test(names)) return labels;
  for (const name of names.split(/\s+/)) {
    if (!ANY_WORD.test(name) || QUALIFIED.test(name)) continue;
    for (const [word] of name.matchAll(/[A-Z]?[a-z]+|[A-Z]+(?![a-z])/g)) {
      labels.push(...LABELS.get(word.toLowerCase()) ?? []);
    }
  }
  return labels;
}

/** A manual names each section after its heading, and one of them may be about cookies. */
function hasTopicAsId(element: Element, parent: Element): boolean {
  const isAnchor = isHeading(element) || /^(a|dt|span)$/.test(element.name);
  if (isAnchor || element.attributes.get("id")!.split(/[_.-]/).length > 3) return true;
  if (!isNamedAfterHeading(element)) return false;
  const isSection = element.name === "section" ||
    /\bsect/.test(element.attributes.get("class") ?? "");
  return isSection && shapeOf(parent) === shapeOf(element) || isNamedAfterHeading(parent);
}

function isNamedAfterHeading(element: Element): boolean {
  const letters = (text: string): string => text.toLowerCase().replace(/[^a-z]/g, "");
  const id = letters(element.attributes.get("id") ?? "");
  const heading = element.children.slice(0, 8).find((one) =>
    typeof one !== "string" && isHeading(one)
  );
  return id !== "" && !!heading && id.endsWith(letters(textOf(heading as Element)));
}
