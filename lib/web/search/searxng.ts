import { Failure } from "../../base/failure.ts";
import {
  Blocked,
  notUnderstood,
  type Provider,
  quoteCommands,
  readJson,
  waitMsOf,
} from "./provider.ts";

const COOL_DOWN_SECONDS = 300;
const SAFE_SEARCH = { off: "0", moderate: "1", strict: "2" };

export const searxng: Provider = {
  title: "SearXNG",

  request({ text, region, timeRange, safeSearch, page }, settings) {
    const url = new URL(settings.url);
    if (/(?<!\/search)\/$/.test(url.pathname)) url.pathname += "search";
    const fields = {
      q: quoteCommands(text, /^[!:<]./),
      format: "json",
      safesearch: SAFE_SEARCH[safeSearch],
      ...region && { language: `${region.language}-${region.country.toUpperCase()}` },
      ...timeRange && { time_range: timeRange },
      ...page,
    };
    for (const [name, value] of Object.entries(fields)) url.searchParams.set(name, value);
    // Its limiter refuses a request that lacks either of these.
    const headers = { "Accept": "application/json, text/html;q=0.5", "Accept-Language": "en" };
    return { url, headers };
  },

  async read(response, { page }) {
    const { status } = response;
    if (status === 403) {
      throw new Failure(
        "does not have JSON enabled; add json to search.formats in its settings.yml",
      );
    }
    if (status === 429) {
      throw new Blocked(
        "has rate limited this address; its limiter.toml can exempt it",
        waitMsOf(response, COOL_DOWN_SECONDS),
      );
    }
    if (status === 302) {
      throw new Failure(
        "redirects the search, as its limiter or a login page does; check --search-url and its limiter.toml",
      );
    }
    if (status === 401) throw new Failure("wants a login; put user:password@ in --search-url");
    if (status === 400) throw new Failure("did not accept the query; try it without a region");
    const data = await readJson(response, (z) =>
      z.object({
        results: z.array(
          z.object({
            url: z.string().nullish(),
            title: z.string().nullish(),
            content: z.string().nullish(),
          }),
        ),
        unresponsive_engines: z.array(z.unknown()).optional(),
      }));
    if (status !== 200 || !data) throw notUnderstood(response);
    if (data.results.length === 0 && data.unresponsive_engines?.length) {
      throw new Failure("found nothing, but some of its engines did not answer; try again later");
    }
    return {
      results: data.results.map(({ url, title, content }) => (
        { url: url ?? "", title: title ?? "", snippet: content ?? "" }
      )),
      next: { pageno: String(Number(page?.pageno ?? 1) + 1) },
    };
  },
};
