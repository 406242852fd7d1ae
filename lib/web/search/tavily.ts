/** Tavily answers in one shape with a key and without. It has no second page. */

import { Failure } from "../../base/failure.ts";
import type { HttpResponse } from "../http/client.ts";
import { Blocked, notUnderstood, type Provider, readJson, waitMsOf } from "./provider.ts";

const COOL_DOWN_SECONDS = 60;
// Any other country is refused.
const COUNTRIES = new RegExp(
  "^(a[deflmortuz]|b[abdefghijnorstwyz]|c[afghlmnoruvyz]|d[ejkoz]|e[cegrst]|f[ijr]|g[abehmnqrt]|h[nrtu]|i[delnqrst]|" +
    "j[mop]|k[eghmprwz]|l[bikrstuvy]|m[acdegklmnrtuvwxyz]|n[aegilopz]|om|p[aeghklty]|qa|r[osuw]|" +
    "s[adegiknosvy]|t[dghjmnrtwz]|u[agsyz]|v[en]|ye|z[amw])$",
);
/** It takes countries by their English names, and has older ones for these. */
const OLDER_NAMES: Record<string, string> = {
  cz: "czech republic",
  tr: "turkey",
  mm: "myanmar",
  cg: "congo",
};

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

  async read(response, { safeSearch }) {
    const data = await readJson(response, (z) =>
      z.object({
        results: z.array(
          z.object({ url: z.string(), title: z.string().nullish(), content: z.string().nullish() }),
        ).optional(),
        error: z.object({ code: z.string(), retry_after_seconds: z.number().nullish() }).optional(),
      }));
    if (safeSearch === "strict" && [400, 403].includes(response.status)) {
      throw new Failure(
        "refused a strict search, which not every plan has; change search.safeSearch",
      );
    }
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
  if (!COUNTRIES.test(code)) return undefined;
  const names = new Intl.DisplayNames("en", { type: "region", style: "long", fallback: "none" });
  const name = names.of(code.toUpperCase())?.toLowerCase();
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
