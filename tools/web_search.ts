import { defineTool } from "../lib/features/tool.ts";
import { NOTE_CHARS } from "../lib/formats/text/paging.ts";
import type { Feature } from "../lib/protocol/definition.ts";
import { READS_WEB } from "./shared/annotations.ts";
import { MARK_CHARS, markUntrusted } from "./shared/untrusted.ts";

export const webSearch: Feature = defineTool({
  name: "web_search",
  title: "Search the web",
  description: "Search the web, giving titles, URLs and snippets. " +
    "The query leaves this machine, so put nothing private in it.",
  input: (z) =>
    z.strictObject({
      query: z.string(),
      max_results: z.int().min(1).max(50).optional().describe("Default: 5"),
      region: z.string().optional().describe("Country-language, like us-en or de-de"),
      time_range: z.enum(["day", "week", "month", "year"]).optional(),
    }),
  needs: ["search"],
  annotations: READS_WEB,
  async run(
    { query, max_results: maxResults, region, time_range: timeRange },
    { network, limits },
  ) {
    const results = await network.search(query, { maxResults, region, timeRange });
    const heading = `Search results for: ${query.replace(/\s+/g, " ").trim()}`;
    if (results.length === 0) return `${heading}\nNo results. Try fewer or other words.`;
    let room = limits.resultChars - heading.length - MARK_CHARS - NOTE_CHARS;
    const items = results
      .map(({ title, url, snippet }, at) =>
        `${at + 1}. ${title}\n   ${url}\n   ${snippet}`.trimEnd()
      )
      .filter((item) => (room -= item.length + 1) >= 0);
    const note = items.length < results.length
      ? ` [Cut: ${items.length} of ${results.length} fit; narrow the query for others]`
      : "";
    return `${heading}${note}\n${markUntrusted(items.join("\n"))}`;
  },
});
