import { Failure } from "../../base/failure.ts";
import { parse, textOf } from "../../formats/html/tree.ts";
import type { HttpResponse } from "../http/client.ts";
import { Blocked, notUnderstood, type Provider, readJson } from "./provider.ts";

const LAST_PAGE = 9;

export const brave: Provider = {
  title: "Brave",

  request({ text, region, timeRange, safeSearch, page }, settings) {
    const url = new URL(settings.url);
    const fields = {
      q: text,
      // Each request is billed, whatever its size.
      count: "20",
      safesearch: safeSearch,
      text_decorations: "false",
      ...region && { country: region.country.toUpperCase() },
      ...timeRange && { freshness: `p${timeRange[0]}` },
      ...page,
    };
    for (const [name, value] of Object.entries(fields)) url.searchParams.set(name, value);
    const headers = { "Accept": "application/json", "X-Subscription-Token": settings.apiKey! };
    return { url, headers };
  },

  async read(response, { page }) {
    const data = await readJson(response, (z) =>
      z.object({
        type: z.string().optional(),
        query: z.object({ more_results_available: z.boolean().optional() }).optional(),
        web: z.object({
          results: z.array(
            z.object({ url: z.string(), title: z.string(), description: z.string().nullish() }),
          ),
        }).optional(),
        error: z.object({ code: z.string() }).optional(),
      }));
    checkError(response, data?.error?.code);
    if (response.status !== 200 || !data || !data.web && !data.query && data.type !== "search") {
      throw notUnderstood(response);
    }
    const plain = async (html: string): Promise<string> => textOf(await parse(html));
    const results = await Promise.all((data.web?.results ?? []).map(async (result) => ({
      url: result.url,
      title: await plain(result.title),
      snippet: await plain(result.description ?? ""),
    })));
    const offset = Number(page?.offset ?? 0) + 1;
    const hasMore = data.query?.more_results_available && offset <= LAST_PAGE;
    return { results, next: hasMore ? { offset: String(offset) } : undefined };
  },
};

function checkError({ status, headers }: HttpResponse, code: string | undefined): void {
  if (code === "SUBSCRIPTION_TOKEN_INVALID" || status === 401 || status === 403) {
    throw new Failure("does not accept the API key; check BRAVE_API_KEY or search.apiKeyFile");
  }
  if (status === 429) {
    // Each header lists a window of a second and one of a month. The wait is the exhausted one's.
    const list = (name: string): number[] => (headers.get(name) ?? "").split(",").map(parseFloat);
    const spent = Math.max(0, list("x-ratelimit-remaining").lastIndexOf(0));
    const seconds = Math.min(list("x-ratelimit-reset")[spent] || 1, 3600);
    throw new Blocked("has rate limited this key; check the quota of its plan", seconds * 1000);
  }
  if (code === "OPTION_NOT_IN_PLAN") {
    throw new Failure("does not include that in the key's plan; drop region and time_range");
  }
  if (code === "VALIDATION") {
    throw new Failure(
      "did not accept the query; keep it to 400 characters and 50 words, or drop region",
    );
  }
}
