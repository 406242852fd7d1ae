import { z } from "zod";
import { parseRange } from "./addresses.ts";
import { isProxyUrl } from "./hosts.ts";
import { count, flag, hostPattern, list, parsed, text, webUrl } from "./schema_fields.ts";
import type { PolicySettings } from "./settings.ts";

export function searchSchema(): z.ZodType<PolicySettings["search"]> {
  const provider = {
    provider: z.enum(["duckduckgo", "searxng", "brave"]).optional()
      .describe("The kind of service. Default: duckduckgo."),
    url: webUrl("https://searx.example/search").optional()
      .describe("The URL that queries go to. SearXNG has no default."),
    apiKeyFile: text("The file that holds the Brave key. Default: the BRAVE_API_KEY variable."),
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
    proxy: parsed(isProxyUrl, "an http URL such as http://proxy.example:3128").optional()
      .describe("An HTTP proxy for every request. Default: HTTPS_PROXY or HTTP_PROXY."),
    noProxy: list("Hosts that are reached without the proxy.", hostPattern()),
    caFile: text("A PEM file of extra certificate authorities to trust."),
  });
}
