/** The text that a page states for search engines in JSON-LD, by the names of schema.org. */

import { attempt } from "../../base/attempt.ts";
import { isObject } from "../../base/json.ts";
import { type Element, findAll, textOf } from "./tree.ts";

const HEADINGS = ["headline", "name", "title"];
const BODIES = ["articleBody", "text", "reviewBody", "recipeIngredient", "recipeInstructions"];
/** For these the description is the content. For a site or an article it is only a blurb. */
const DESCRIBED = /Product|JobPosting|Event|Recipe|Course|Book|Movie|SoftwareApplication/;
const MAX_DEPTH = 16;

/** As HTML, since many sites leave their markup in it. Empty if there is no such text. */
export function linkedText(page: Element): string {
  const blocks = new Set<string>();
  function visit(value: unknown, depth: number): void {
    if (depth > MAX_DEPTH) return;
    if (Array.isArray(value)) return value.forEach((one) => visit(one, depth + 1));
    if (!isObject(value)) return;
    const stringsOf = (keys: string[]): string[] =>
      keys.flatMap((key) => value[key]).filter((one) => typeof one === "string");
    const type = stringsOf(["@type"]).join();
    const texts = stringsOf([...DESCRIBED.test(type) ? ["description"] : [], ...BODIES]);
    const [heading] = stringsOf(HEADINGS);
    if (heading && (texts.length > 0 || type === "Question")) blocks.add(`<h2>${heading}</h2>`);
    for (const text of texts) blocks.add(`<div>${text.replace(/\n+/g, "<p>")}</div>`);
    visit(Object.values(value), depth + 1);
  }
  for (const script of findAll(page, isData)) {
    // Sites often leave line breaks in strings, which JSON does not allow.
    visit(attempt(() => JSON.parse(textOf(script).replace(/[\n\t]/g, " "))), 0);
  }
  return [...blocks].join("");
}

function isData({ name, attributes }: Element): boolean {
  return name === "script" && /ld\+json/i.test(attributes.get("type") ?? "");
}

/** Whether the page says, by its type or its address, that its replies are its content. */
export function declaresThread(page: Element, url: URL): boolean {
  const THREAD_ADDRESS =
    /\b(forums?|community|discuss(ions?)?|threads?|questions|comments|(view|show)(topic|thread)|issues|pull)[./]/;
  const THREAD_TYPE = /\b(DiscussionForumPosting|QAPage)\b/;
  return THREAD_ADDRESS.test(url.hostname + url.pathname + "/") ||
    findAll(
        page,
        (one) => THREAD_TYPE.test(isData(one) ? textOf(one) : one.attributes.get("itemtype") ?? ""),
      ).length > 0;
}
