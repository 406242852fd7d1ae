/**
 * `deno task smoke [options]` asks the live search services, to notice when one has changed.
 * Brave needs BRAVE_API_KEY, and SearXNG needs SEARXNG_URL. Options replace that list with one
 * provider, as in `--search searxng --search-url URL`.
 */

import { deno } from "./command.ts";

const SEARCHES = [
  { query: "model context protocol", expected: /^3\. .+\n +https?:/m },
  { query: '"qzxv7 wvkj9 xqpf3 zzhw1"', expected: /^(?:No results|1\. )/m },
];

function providers(): string[][] {
  if (Deno.args.length > 0) return [Deno.args];
  const searxng = Deno.env.get("SEARXNG_URL");
  return [
    ["--search", "duckduckgo"],
    ...Deno.env.has("BRAVE_API_KEY") ? [["--search", "brave"]] : [],
    ...searxng ? [["--search", "searxng", "--search-url", searxng]] : [],
  ];
}

for (const options of providers()) {
  for (const [at, { query, expected }] of SEARCHES.entries()) {
    // Each search is a new process, so the server's own pacing does not apply.
    if (at > 0) await new Promise((resolve) => setTimeout(resolve, 1500));
    const call = ["task", "--quiet", "start", "call", "web_search", `query=${query}`, ...options];
    const answer = await deno(call).catch(() => "");
    const passed = expected.test(answer);
    console.log(`${passed ? "ok" : "FAILED"}: ${options.join(" ")}: ${query}`);
    if (passed) continue;
    console.log(answer);
    Deno.exitCode = 1;
  }
}
