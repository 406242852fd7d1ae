import { declaresThread, linkedText } from "./linked_data.ts";
import { mainContent } from "./main_content.ts";
import { has, Part, sizeOf } from "./measure.ts";
import { render } from "./render.ts";
import { holdsPage, intendedPart } from "./reveal.ts";
import { placeStreamed } from "./streamed.ts";
import { type Element, findAll, namesOf, parse, textOf, withChildren } from "./tree.ts";
import { drawn, visiblePart } from "./visible.ts";

/** A page as text. */
export interface Article {
  /** The page's title, or else its first top-level heading. Empty if it has neither. */
  title: string;
  /** The main content. Empty if the page shows no text. */
  markdown: string;
  /** Whether the page shows more text than this. */
  isPart: boolean;
  /** Whether any of the text is hidden in the page as it was sent. */
  usesHidden: boolean;
  /** Whether the page only holds a place for what its scripts will bring. */
  needsScripts: boolean;
  /** What its `<meta http-equiv=refresh>` says. */
  refresh?: { value: string; base: URL; isForNoScript: boolean };
}

/** What a reader is given, and all that it was chosen from. */
interface View {
  all: Element;
  content: Element;
}

/** An icon or a template can hold a title of its own, so the search stops at those too. */
const ABOUT_PAGE = namesOf("title base meta noscript svg template");
const MAX_TITLE = 300;
/** A page with less prose than this may have its content elsewhere. */
const THIN = 400;

/**
 * Converts the main content of an untrusted page to Markdown, or with `whole` all that it shows.
 * Links are resolved against `url`, the address that the page came from.
 *
 * @throws {Failure} If the page is nested too deeply, or is too large to convert.
 */
export async function htmlToMarkdown(
  html: string,
  url: URL,
  { whole = false, xhtml = false } = {},
): Promise<Article> {
  const page = await parse(html.replace(/\r\n?/g, "\n"), { xhtml });
  placeStreamed(page);

  const head = findAll(page, ({ name }) => ABOUT_PAGE.has(name));
  const base = baseOf(head, url);
  const { all, content } = await bestView(page, url);
  const isBlank = sizeOf(content).text === 0;
  const given = whole || isBlank ? all : content;
  return {
    title: oneLine(head.find(({ name }) => name === "title")) ||
      oneLine(findAll(all, ({ name }) => name === "h1")[0]),
    markdown: render(given, base),
    isPart: sizeOf(given).text < sizeOf(all).text,
    usesHidden: findAll(given, (one) => !!one.revealed && sizeOf(one).text > 0).length > 0,
    needsScripts: isBlank && findAll(page, ({ name }) => name === "script").length > 0,
    refresh: refreshOf(head, base),
  };
}

/**
 * All the visible text of HTML that has no address, such as a mail or a chapter, as Markdown.
 * A relative link becomes its text. With `xhtml`, `<a/>` is an empty element. `prepare` may change
 * the parsed tree first.
 *
 * @throws {Failure} If it is nested too deeply, or is too large to convert.
 */
export async function visibleText(
  html: string,
  { xhtml = false, prepare }: { xhtml?: boolean; prepare?: (page: Element) => void } = {},
): Promise<string> {
  const page = await parse(html.replace(/\r\n?/g, "\n"), { xhtml });
  prepare?.(page);
  return render(visiblePart(page));
}

/** The plain view, unless the page has its content in a place that a browser would not show. */
async function bestView(page: Element, url: URL): Promise<View> {
  const isThread = declaresThread(page, url);
  const viewOf = (all: Element): View => ({ all, content: mainContent(all, { isThread }) });
  const plain = viewOf(intendedPart(page));
  const { text, linked, prose } = sizeOf(plain.content);
  if (prose >= THIN) return plain;
  const own = text - linked;
  const saysMore = ({ content }: View): boolean =>
    sizeOf(content).text - sizeOf(content).linked > (own === 0 ? 0 : 3 * own + 40);

  const scriptless = viewOf(intendedPart(page, ({ name }) => /^no(script|frames)$/.test(name)));
  if (saysMore(scriptless)) return scriptless;
  // Some pages hide all of themselves until their styles and fonts have come.
  const loaded = has(plain.all, Part.title) ? plain : viewOf(intendedPart(page, holdsPage));
  if (saysMore(loaded)) return loaded;
  const stated = { ...visiblePart(await parse(linkedText(page))), name: "div", revealed: true };
  const add = (root: Element): Element => withChildren(root, [...root.children, stated]);
  const described = { all: add(plain.all), content: add(plain.content) };
  if (saysMore(described)) return described;
  if (text > 0) return plain;
  const hidden = viewOf(visiblePart(page, () => true));
  return saysMore(hidden) ? hidden : plain;
}

function baseOf(head: Element[], url: URL): URL {
  const href = head.find(({ name, attributes }) => name === "base" && attributes.has("href"))
    ?.attributes.get("href");
  const base = href === undefined ? null : URL.parse(href, url.href);
  return base && /^https?:$/.test(base.protocol) ? base : url;
}

function refreshOf(head: Element[], base: URL): Article["refresh"] {
  const isRefresh = ({ name, attributes }: Element): boolean =>
    name === "meta" && attributes.get("http-equiv")?.toLowerCase() === "refresh";
  for (const one of head) {
    const isForNoScript = one.name === "noscript";
    const [meta] = isForNoScript ? findAll(one, isRefresh) : [one].filter(isRefresh);
    if (meta) return { value: meta.attributes.get("content") ?? "", base, isForNoScript };
  }
}

function oneLine(element: Element | undefined): string {
  const text = element ? drawn(textOf(element)) : "";
  return text.replace(/\s+/g, " ").trim().slice(0, MAX_TITLE).toWellFormed();
}
