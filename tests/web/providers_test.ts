/** One suite for every provider, against a mock of each. */

import { assert, assertEquals, assertMatch } from "@std/assert";
import { textOf } from "../support/peer.ts";
import { eachWall } from "../support/scene.ts";
import * as pages from "../support/search_pages.ts";

const KEY = "brave-key-0123456789";
const env = { BRAVE_API_KEY: KEY };
const fieldsOf = ({ url, body }) => Object.fromEntries(new URLSearchParams(body || url.search));
const braveError = (status, code, headers) =>
  Response.json({ error: { code } }, { status, headers });

const PROVIDERS = {
  duckduckgo: {
    page: pages.duckDuckGoPage,
    fields: { q: "'!g' deno", kl: "uk-en", df: "w", kp: "1" },
    secondPage: { s: "10", vqd: "4-token", b: undefined },
    block: () => pages.duckDuckGoChallenge(),
    errors: [[() => pages.duckDuckGoChallenge(200), /has blocked searches.*--search/]],
  },
  searxng: {
    page: pages.searxngPage,
    fields: {
      q: "'!g' deno",
      format: "json",
      language: "en-GB",
      time_range: "week",
      safesearch: "2",
    },
    secondPage: { pageno: "2" },
    block: () => new Response("", { status: 429 }),
    errors: [
      [() => new Response("", { status: 403 }), /add json to search\.formats/],
      [() => Response.json({ results: [], unresponsive_engines: [["a", "b"]] }), /did not answer/],
    ],
  },
  brave: {
    page: pages.bravePage,
    fields: { q: "!g deno", country: "GB", freshness: "pw", safesearch: "strict" },
    secondPage: { offset: "1" },
    block: () =>
      braveError(429, "RATE_LIMITED", {
        "x-ratelimit-remaining": "1, 0",
        "x-ratelimit-reset": "1, 900",
      }),
    errors: [
      [() => braveError(422, "SUBSCRIPTION_TOKEN_INVALID"), /does not accept the API key/],
      [() => braveError(400, "OPTION_NOT_IN_PLAN"), /plan/],
    ],
  },
};

for (const [name, { page, fields, secondPage, block, errors }] of Object.entries(PROVIDERS)) {
  /** The mock gives each of `answers` in turn. */
  const start = async (scene, answers, search = {}) => {
    const mock = scene.mock(() => answers[mock.requests.length - 1]());
    const policy = scene.policy({ search: { intervalMs: 0, ...search } });
    const args = [
      "--search",
      name,
      "--search-url",
      mock.url,
      "--policy",
      policy,
      "--log-level",
      "debug",
    ];
    return { client: await scene.connect(args, { env }), requests: mock.requests };
  };
  const assertFields = (request, expected) =>
    assertEquals(
      Object.keys(expected).map((key) => fieldsOf(request)[key]),
      Object.values(expected),
    );

  eachWall(`${name} gives a numbered list, passes the options on, and is cached`, async (scene) => {
    const { client, requests } = await start(scene, [() => page(pages.results(10))], {
      safeSearch: "strict",
    });
    const args = { query: "!g deno", region: "uk-en", time_range: "week" };
    const lines = (await client.text("web_search", args)).split("\n");
    assertEquals(lines[0], "Search results for: !g deno");
    assertEquals(lines.slice(2, 5), [
      "1. Title 1",
      "   https://site.example/1?a=1&b=%20",
      "   Snippet 1 & more",
    ]);
    assertEquals(lines.length, 3 + 5 * 3);
    assertFields(requests[0], fields);
    assertMatch(requests[0].headers.get("user-agent"), /^mcp-secure-local\/[\d.]+$/);
    assertEquals(requests[0].headers.get("x-subscription-token"), name === "brave" ? KEY : null);
    await client.text("web_search", args);
    assertEquals(requests.length, 1);
  });

  eachWall(`${name} is asked for a second page when one is too few`, async (scene) => {
    const answers = [() => page(pages.results(10), { next: 10 }), () => page(pages.results(10, 9))];
    const { client, requests } = await start(scene, answers);
    const text = await client.text("web_search", { query: "q", max_results: 12 });
    assertEquals(text.match(/(?<=^\d+\. ).*/gm), pages.results(12).map(({ title }) => title));
    assertFields(requests[1], secondPage);
  });

  eachWall(`${name} tells no results from an error, and advises on each error`, async (scene) => {
    const all = [
      [() => pages.html("<h1>No results for challenge-form</h1>"), /was not understood/],
      [() => new Response("", { status: 303, headers: { location: "/else" } }), /not understood/],
      [() => new Response("", { status: 502 }), /has a fault/],
      ...errors,
    ];
    const { client } = await start(scene, [() => page([]), ...all.map(([answer]) => answer)]);
    assertMatch(await client.text("web_search", { query: "none" }), /\nNo results/);
    for (const [, advice] of all) {
      assertMatch(await client.failure("web_search", { query: "q" }), advice);
    }
  });

  eachWall(`${name} gets no request for a while after a block`, async (scene) => {
    const { client, requests } = await start(scene, [block]);
    for (const query of ["one", "two"]) {
      assertMatch(await client.failure("web_search", { query }), /gets no requests for \d{3} s/);
    }
    assertEquals(requests.length, 1);
  });
}

eachWall("a fallback takes over, and the key appears in no result or log", async (scene) => {
  const first = scene.mock(() => pages.duckDuckGoChallenge());
  const echo = { title: `Key ${KEY}`, url: "https://site.example/", snippet: KEY };
  const second = scene.mock(() => pages.bravePage([echo]));
  scene.file("key", `${KEY}\n`);
  const policy = scene.policy({
    search: { fallbacks: [{ provider: "brave", url: second.url, apiKeyFile: "key" }] },
    network: { userAgent: "custom/1" },
  });
  const client = await scene.connect([
    "--search-url",
    first.url,
    "--policy",
    policy,
    "--log-level",
    "debug",
  ]);
  const said = [
    await client.text("web_search", { query: "q" }),
    textOf(await client.call("list_permissions")),
  ];
  assertMatch(said[0], /1\. Key \[masked\]/);
  await client.finish();
  assert(![...said, ...client.stderr].join().includes(KEY));
  const sent = (header) => [first, second].map(({ requests }) => requests[0].headers.get(header));
  assertEquals([sent("x-subscription-token"), sent("user-agent")], [[null, KEY], [
    "custom/1",
    "custom/1",
  ]]);
});

eachWall("requests to one provider are paced", async (scene) => {
  const mock = scene.mock(() => pages.duckDuckGoPage(pages.results(1)));
  const policy = scene.policy({ search: { intervalMs: 3_600_000 }, limits: { callSeconds: 3 } });
  const client = await scene.connect(["--search-url", mock.url, "--policy", policy]);
  await client.text("web_search", { query: "one" });
  assertMatch(await client.failure("web_search", { query: "two" }), /in time|took over/);
  assertEquals(mock.requests.length, 1);
});
