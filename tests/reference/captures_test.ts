/** Real responses of the search services, against the table of results in their README. */

import { assert, assertEquals, assertMatch, assertNotMatch } from "@std/assert";
import { eachWall } from "../support/scene.ts";
import { filesIn, reference } from "./folder.ts";

const PROVIDERS = { ddg: "duckduckgo", searxng: "searxng", brave: "brave" };

/** The second column of the table, by each file that the first names. */
const EXPECTED = new Map(
  Deno.readTextFileSync(reference("captures", "README.md")).split("\n").flatMap((row) => {
    const [, files = "", expected] = row.split("|");
    return Array.from(files.matchAll(/`(.+?)`/g), ([, file]) => [file, expected.trim()]);
  }),
);

Deno.test("the captures and their expectations name the same files", () => {
  assert(EXPECTED.size > 0);
  assertEquals(filesIn("captures"), [...EXPECTED.keys()].sort());
});

for (const file of filesIn("captures")) {
  eachWall(`${file} gives what is expected of it`, async (scene) => {
    const expected = EXPECTED.get(file);
    assert(expected, `The README expects nothing of ${file}`);
    const body = Deno.readFileSync(reference("captures", file));
    const headers = { "content-type": file.endsWith(".json") ? "application/json" : "text/html" };
    // Always 200, so that a block has to be told from the page alone.
    const mock = scene.mock(() => new Response(body, { headers }));
    const client = await scene.connect(
      ["--search", PROVIDERS[file.split("-")[0]], "--search-url", mock.url, "--rate-limit", "0"],
      { env: { BRAVE_API_KEY: "brave-key-0123456789" } },
    );
    const args = { query: "capture", max_results: 50 };
    if (expected.startsWith("Blocked")) {
      return assertMatch(await client.failure("web_search", args), /has blocked searches/);
    }
    const text = await client.text("web_search", args);
    if (expected.startsWith("No results")) return assertMatch(text, /^.*\nNo results\./);

    const [, count, first] = expected.match(/^(\d+) results?\b.*?`(http.+?)`/) ?? [];
    assert(count, `Cannot understand the expectation "${expected}"`);
    const urls = Array.from(text.matchAll(/^\d+\. \S.*\n {3}(\S+)$/gm), ([, url]) => url);
    assertEquals([urls.length, urls[0]], [Number(count), first]);
    assertNotMatch(text, /<\/?(?:b|strong)>|&(?:amp|quot|#x?\d+);|duckduckgo\.com\/(?:l\/|y\.js)/);
  });
}
