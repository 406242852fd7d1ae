import { z } from "zod";
import { parseRange } from "./addresses.ts";
import { parseHostPattern } from "./hosts.ts";
import { count, flag, hostPattern, list, parsed, text, webUrl } from "./schema_fields.ts";
import type { PolicySettings } from "./settings.ts";

export function searchSchema(): z.ZodType<PolicySettings["search"]> {
  const provider = {
    provider: z.enum(["duckduckgo", "searxng", "brave", "tavily"]).optional()
      .describe("The kind of service. Default: duckduckgo."),
    url: webUrl("https://searx.example/search").optional()
      .describe("The URL that queries go to. SearXNG has no default."),
    apiKeyFile: text("The file that holds the key. Default: BRAVE_API_KEY or TAVILY_API_KEY."),
  };
  return z.strictObject({
    ...provider,
    fallbacks: z.array(z.strictObject(provider)).optional()
      .describe("Providers to try, in order, when the one before fails."),
    region: text("The region of searches that name none, as country-language: us-en, de-de."),
    safeSearch: z.enum(["off", "moderate", "strict"]).optional()
      .describe("How much adult content is filtered. Default: moderate."),
    intervalMs: count("The least time between two requests to one provider. Default: 1000.", 0),
  });
}

export function fetchSchema(): z.ZodType<PolicySettings["fetch"]> {
  return z.strictObject({
    hosts: list("Hosts that may be fetched: HOST, HOST:PORT, *.example.com or *.", hostPattern()),
    results: flag("Allow the exact URLs that web_search returned to the same client."),
    ask: flag("Ask the person about any other URL, if the client supports elicitation."),
    robots: flag("Honour robots.txt. Default: true."),
  });
}

export function networkSchema(): z.ZodType<PolicySettings["network"]> {
  return z.strictObject({
    allowAddresses: list(
      "Private or special address ranges that granted hosts may resolve to.",
      parsed(parseRange, "an address or a range, such as 198.18.0.0/15"),
    ),
    userAgent: z.string().regex(/^[ -~]+$/, "expected printable ASCII").optional()
      .describe("The User-Agent header. Default: mcp-secure-local/VERSION."),
    // Any text is taken, since a proxy that cannot be used must not stop the file tools.
    proxy: z.string().optional().describe(
      "An http:// or socks5:// proxy. Default: HTTPS_PROXY, HTTP_PROXY or ALL_PROXY.",
    ),
    noProxy: list(
      "Hosts and address ranges that are reached without the proxy.",
      parsed(
        (entry) => parseHostPattern(entry) ?? (entry.includes("/") && parseRange(entry)),
        "HOST, HOST:PORT, *.example.com or a range such as 10.0.0.0/8",
      ),
    ),
    caFile: text("A PEM file of extra certificate authorities to trust."),
  });
}
