import { render } from "./render.ts";
import { type Element, findAll, type Node, parse, textOf } from "./tree.ts";
import { drawn, removeHidden } from "./visible.ts";

/** A page as text. */
export interface Article {
  /** The page's title, or else its first top-level heading. Empty if it has neither. */
  title: string;
  /** The main content. Empty if the page shows no text. */
  markdown: string;
}

/** How many characters an element holds, in all and in links. */
interface Size {
  text: number;
  linked: number;
}

const MAX_TITLE = 300;
const FURNITURE_ROLE = /^(navigation|banner|contentinfo|search|menu|menubar|toolbar)$/;
const NAVIGATION_NAME =
  /(^|[\s_-])(nav|navbar|navheader|navfooter|navigation|(main)?menu|(sphinx)?sidebar|breadcrumbs?|pagination|related|share|social|skip|toc)($|[\s_-])/i;
const NOTICE_NAME = /(^|\s)((site|page)[_-])?(footer|cookie[_-](banner|consent|notice))($|\s)/i;

/**
 * Converts the main content of an untrusted page to Markdown, without the text that it hides.
 * Links are resolved against `url`, the address that the page came from.
 *
 * @throws {Failure} If the page is nested too deeply, or is too large to convert.
 */
export async function htmlToMarkdown(html: string, url: URL): Promise<Article> {
  const page = await parse(html.replace(/\r\n?/g, "\n"));
  // An icon or a template can hold a title of its own.
  const head = findAll(page, ({ name }) => /^(title|base|svg|template)$/.test(name));
  const href = head.find(({ name, attributes }) => name === "base" && attributes.has("href"))
    ?.attributes.get("href");
  const base = href === undefined ? null : URL.parse(href, url.href);
  removeHidden(page);
  const title = oneLine(head.find(({ name }) => name === "title")) ||
    oneLine(findAll(page, ({ name }) => name === "h1")[0]);
  const markdown = render(mainContent(page), base && /^https?:$/.test(base.protocol) ? base : url);
  return { title, markdown };
}

/**
 * All the visible text of HTML that has no address, such as a mail or a chapter, as Markdown.
 * A relative link becomes its text. With `xhtml`, `<a/>` is an empty element.
 *
 * @throws {Failure} If it is nested too deeply, or is too large to convert.
 */
export async function visibleText(html: string, { xhtml = false } = {}): Promise<string> {
  const page = await parse(html.replace(/\r\n?/g, "\n"), { xhtml });
  removeHidden(page);
  return render(page);
}

function oneLine(element: Element | undefined): string {
  const text = element ? drawn(textOf(element)) : "";
  return text.replace(/\s+/g, " ").trim().slice(0, MAX_TITLE).toWellFormed();
}

/**
 * Follows the page's own landmarks, and removes only what is plainly not content. Scoring
 * paragraphs, as reader modes do, loses the code, tables and lists of reference pages.
 */
function mainContent(page: Element): Element {
  const sizes = new Map<Element, Size>();
  const whole = measure(page, sizes).text;
  const lengthOf = (element: Element): number => measure(element, sizes).text;

  function isFurniture(element: Element, inContent: boolean): boolean {
    const { name, attributes } = element;
    if (name === "nav" || FURNITURE_ROLE.test(attributes.get("role") ?? "")) return true;
    if (!/^(div|ul|ol|table|td|p|header|footer|aside)$/.test(name)) return false;
    const { text, linked } = measure(element, sizes);
    // A wrapper around the whole page may well be named "has-sidebar".
    if (text > whole / 2) return false;
    const label = `${attributes.get("id") ?? ""} ${attributes.get("class") ?? ""}`;
    if (!inContent && (name === "footer" || NOTICE_NAME.test(label))) return true;
    const suspect = NAVIGATION_NAME.test(label) || (!inContent && /^(header|aside)$/.test(name));
    // A short bar of "Previous" and "Next" links also names the pages that they lead to.
    return suspect && linked > text / (text < 200 && /nav/i.test(label) ? 10 : 2);
  }

  function trim(element: Element, inContent: boolean): Element {
    if (element.name === "pre") return element;
    const inside = inContent || isMain(element) || /^(article|blockquote)$/.test(element.name);
    const children = element.children.flatMap((child): Node | [] => {
      if (typeof child === "string") return child;
      return isFurniture(child, inside) ? [] : trim(child, inside);
    });
    return { ...element, children };
  }

  const body = trim(page, false);
  const mains = findAll(body, isMain);
  const articles = findAll(body, ({ name }) => name === "article");
  // Several articles are a list of posts or a thread, and none stands for the page.
  const article = articles.filter((one) =>
    articles.length === 1 && lengthOf(one) > lengthOf(body) / 2
  );
  const main = { ...body, children: mains.length > 0 ? mains : article };
  const enough = Math.min(200, whole / 4);
  return [main, body].find((candidate) => lengthOf(candidate) > enough) ?? page;
}

function isMain({ name, attributes }: Element): boolean {
  return name === "main" || attributes.get("role") === "main";
}

function measure(element: Element, known: Map<Element, Size>): Size {
  let size = known.get(element);
  if (size) return size;
  size = { text: 0, linked: 0 };
  for (const child of element.children) {
    if (typeof child === "string") size.text += child.trim().length;
    else {
      const { text, linked } = measure(child, known);
      size.text += text;
      size.linked += linked;
    }
  }
  if (element.name === "a" && element.attributes.has("href")) size.linked = size.text;
  known.set(element, size);
  return size;
}
