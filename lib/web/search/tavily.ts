/** Tavily answers in one shape with a key and without. It has no second page. */

import { Failure } from "../../base/failure.ts";
import type { HttpResponse } from "../http/client.ts";
import { Blocked, notUnderstood, type Provider, readJson, waitMsOf } from "./provider.ts";

const COOL_DOWN_SECONDS = 60;
/** It takes countries by their English names, and has older ones for these. */
const OLDER_NAMES: Record<string, string> = { cz: "czech republic", tr: "turkey", mm: "myanmar" };

export const tavily: Provider = {
  title: "Tavily",

  request({ text, region, timeRange, safeSearch }, { url, apiKey }) {
    const fields = {
      query: text,
      // Each request is billed, whatever its size.
      max_results: 20,
      search_depth: "basic",
      time_range: timeRange,
      country: region && countryName(region.country),
      safe_search: safeSearch === "strict" || undefined,
    };
    const headers: Record<string, string> = apiKey
      ? { "Authorization": `Bearer ${apiKey}` }
      : { "X-Tavily-Access-Mode": "keyless" };
    return {
      url: new URL(url),
      headers: { "Accept": "application/json", ...headers },
      body: { type: "application/json", text: JSON.stringify(fields) },
    };
  },

  async read(response) {
    const data = await readJson(response, (z) =>
      z.object({
        results: z.array(
          z.object({ url: z.string(), title: z.string().nullish(), content: z.string().nullish() }),
        ).optional(),
        error: z.object({ code: z.string(), retry_after_seconds: z.number().nullish() }).optional(),
      }));
    checkError(response, data?.error?.retry_after_seconds ?? 0);
    if (response.status !== 200 || !data?.results) throw notUnderstood(response);
    return {
      results: data.results.map(({ url, title, content }) => (
        { url, title: title ?? "", snippet: content ?? "" }
      )),
    };
  },
};

function countryName(code: string): string | undefined {
  const names = new Intl.DisplayNames("en", { type: "region", style: "long", fallback: "none" });
  const name = names.of(code.toUpperCase())?.toLowerCase().replace(/ sar china$/, "");
  return OLDER_NAMES[code] ?? name?.replace("&", "and");
}

/** `askedSeconds` is the wait that an answer without a key gives in its body. */
function checkError(response: HttpResponse, askedSeconds: number): void {
  const { status } = response;
  if (status === 429 || askedSeconds > 0) {
    throw new Blocked(
      "has rate limited these searches; a key in TAVILY_API_KEY, or a larger plan, allows more",
      waitMsOf(response, askedSeconds > 0 ? askedSeconds : COOL_DOWN_SECONDS),
    );
  }
  if (status === 401 || status === 403) {
    throw new Failure(
      "wants an API key that it accepts; check TAVILY_API_KEY or search.apiKeyFile",
    );
  }
  if (status === 432 || status === 433) {
    throw new Failure("has no credit left for this key; raise the limit of the key or its plan");
  }
  if (status === 400 || status === 422) {
    throw new Failure("did not accept the query; keep it to 400 characters, or drop region");
  }
}
