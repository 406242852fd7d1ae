import { Failure } from "../../base/failure.ts";
import { textOf } from "../../formats/html/tree.ts";
import type { HttpResponse } from "../http/client.ts";
import { listIn } from "../http/response_reader.ts";
import { Blocked, notUnderstood, type Provider, readHtml, readJson, waitMsOf } from "./provider.ts";
import type { Region } from "./region.ts";

const LAST_PAGE = 9;
// Any other country or language is refused with status 422.
const COUNTRIES =
  /^(a[rtu]|b[er]|c[ahln]|d[ek]|es|f[ir]|gb|hk|i[dnt]|jp|kr|m[xy]|n[loz]|p[hlt]|ru|s[ae]|t[rw]|us|za)$/;
const LANGUAGES =
  /^(ar|b[gn]|c[as]|d[ae]|e[nstu]|f[ir]|g[lu]|h[eiru]|i[st]|k[no]|l[tv]|m[lrs]|n[bl]|p[al]|r[ou]|s[klrv]|t[aehr]|uk|vi)$/;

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
      ...region && regionFields(region),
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
    const plain = async (html: string): Promise<string> => textOf(await readHtml(html));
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

function regionFields({ country, language }: Region): Record<string, string> {
  const own: Record<string, string | undefined> = {
    ja: "jp",
    no: "nb",
    pt: country === "br" ? "pt-br" : "pt-pt",
    zh: country === "tw" || country === "hk" ? "zh-hant" : "zh-hans",
  };
  const name = LANGUAGES.test(language) ? language : own[language];
  return {
    country: COUNTRIES.test(country) ? country.toUpperCase() : "ALL",
    ...name && { search_lang: name },
  };
}

/** Each header lists a window of a second and one of a month. A limit of 0 means none. */
function secondsUntilReset(response: HttpResponse): number {
  const [limits, remaining, resets] = ["limit", "remaining", "reset"]
    .map((name) => listIn(response, `x-ratelimit-${name}`).map(Number));
  return resets[remaining.findLastIndex((left, at) => left === 0 && limits[at] !== 0)] || 1;
}

function checkError(response: HttpResponse, code: string | undefined): void {
  const { status } = response;
  if (code === "SUBSCRIPTION_TOKEN_INVALID" || status === 401 || status === 403) {
    throw new Failure("does not accept the API key; check BRAVE_API_KEY or search.apiKeyFile");
  }
  if (status === 402) {
    throw new Failure(
      "has no credit left for this key; raise the plan's usage limit, or add credit",
    );
  }
  if (status === 429) {
    const waitMs = waitMsOf(response, secondsUntilReset(response));
    throw new Blocked("has rate limited this key; check the quota of its plan", waitMs);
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
