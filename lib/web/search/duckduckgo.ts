/** DuckDuckGo has no API for web results, so its two script-free pages are read: html and lite. */

import { type Element, findAll, textOf } from "../../formats/html/tree.ts";
import { decodePage } from "../decode_page.ts";
import type { SearchResult } from "../types.ts";
import {
  Blocked,
  notUnderstood,
  type Provider,
  quoteCommands,
  readHtml,
  waitMsOf,
} from "./provider.ts";
import { duckDuckGoCode } from "./region.ts";

const COOL_DOWN_SECONDS = 600;
const THROTTLING_STATUS = [202, 403, 418, 429];
const SAFE_SEARCH = { strict: "1", moderate: "-1", off: "-2" };

export const duckDuckGo: Provider = {
  title: "DuckDuckGo",

  request({ text, region, timeRange, safeSearch, page }, { url }) {
    const form = new URLSearchParams({
      q: quoteCommands(text, /^!\w|^\\\w/),
      ...page ? {} : { b: "" },
      kl: region && duckDuckGoCode(region) || "wt-wt",
      kp: SAFE_SEARCH[safeSearch],
      ...timeRange && { df: timeRange[0] },
      ...page,
    });
    const body = { type: "application/x-www-form-urlencoded", text: form.toString() };
    return { url: new URL(url), body, headers: { "Accept": "text/html" } };
  },

  async read(response) {
    const contentType = response.headers.get("content-type") ?? "";
    const page = await readHtml(await decodePage(response.body, contentType));
    const has = (test: (element: Element) => boolean): boolean => findAll(page, test).length > 0;
    // Pages repeat the query, so only elements are evidence, never words.
    const results = resultsIn(page);
    if (results.length > 0) return { results, next: nextForm(page) };
    const challenged = has((one) =>
      one.attributes.get("id") === "challenge-form" || /\banomaly-modal/.test(classOf(one))
    );
    if (!challenged && has(withClass("no-results__message", "no-results"))) return { results };
    if (challenged || THROTTLING_STATUS.includes(response.status)) {
      throw new Blocked(
        "has blocked searches from this address for now",
        waitMsOf(response, COOL_DOWN_SECONDS),
      );
    }
    // An empty list, or one of ads alone, can come without the marker.
    const [list] = findAll(page, ({ attributes }) => attributes.get("id") === "links");
    const unread = list && findAll(list, (one) => isAd(one) || one.name === "a")
      .some((one) => !isAd(one) && !/duckduckgo\.com\/feedback/.test(hrefOf(one)));
    if (list && !unread && response.status === 200) return { results };
    throw notUnderstood(response);
  },
};

function resultsIn(page: Element): SearchResult[] {
  const isLink = withClass("result__a", "result-link");
  const isSnippet = withClass("result__snippet", "result-snippet");
  const results: SearchResult[] = [];
  let current: SearchResult | undefined;
  for (const element of findAll(page, (one) => isAd(one) || isLink(one) || isSnippet(one))) {
    if (isSnippet(element)) {
      if (current) current.snippet = textOf(element);
      continue;
    }
    const url = isAd(element) ? undefined : unwrap(hrefOf(element));
    current = url === undefined ? undefined : { title: textOf(element), url, snippet: "" };
    if (current) results.push(current);
  }
  return results;
}

/** Where a link leads, or `undefined` if it is an ad. */
function unwrap(href: string): string | undefined {
  const isOwn = (url: URL | null, path: string): boolean =>
    url?.pathname === path && /(?:^|\.)duckduckgo\.com$/.test(url.hostname);
  let url = href ? URL.parse(href, "https://duckduckgo.com") : null;
  if (isOwn(url, "/l/")) url = URL.parse(url!.searchParams.get("uddg") ?? "");
  return isOwn(url, "/y.js") ? undefined : url?.href;
}

/** The hidden fields of the Next button. They hold a token that cannot be computed. */
function nextForm(page: Element): Record<string, string> | undefined {
  for (const form of findAll(page, ({ name }) => name === "form")) {
    const inputs = findAll(form, ({ name }) => name === "input").map((input) => input.attributes);
    const isNext = inputs.some((input) =>
      input.get("type") === "submit" && /^next/i.test(input.get("value") ?? "")
    );
    if (!isNext) continue;
    const hidden = inputs.filter((input) => input.get("type") === "hidden" && input.has("name"));
    return Object.fromEntries(hidden.map((input) => [input.get("name"), input.get("value") ?? ""]));
  }
}

const isAd = withClass("result--ad", "result-sponsored");

function withClass(...names: string[]): (element: Element) => boolean {
  return (element) => classOf(element).split(/\s+/).some((name) => names.includes(name));
}

function classOf({ attributes }: Element): string {
  return attributes.get("class") ?? "";
}

function hrefOf({ attributes }: Element): string {
  return attributes.get("href") ?? "";
}
