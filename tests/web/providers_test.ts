/** One suite for every provider, against a mock of each. */

import { assert, assertEquals, assertMatch } from "@std/assert";
import { builtins } from "../../mod.ts";
import { textOf } from "../support/peer.ts";
import { eachWall, peerOf, test } from "../support/scene.ts";
import * as pages from "../support/search_pages.ts";
import { assertFails, networkOf, paths } from "./support.ts";

const KEY = "brave-key-0123456789";
const TOO_DEEP = /not understood \(the page nests [^;]* deep\); check --search-url[^=]*$/;

const fieldsOf = ({ url, body }) =>
  body.startsWith("{")
    ? JSON.parse(body)
    : Object.fromEntries(new URLSearchParams(body || url.search));
const status = (status, headers) => () => new Response("", { status, headers });
const braveError = (status, code, headers) =>
  Response.json({ error: { code } }, { status, headers });

const PROVIDERS = {
  duckduckgo: {
    page: pages.duckDuckGoPage,
    fields: { q: "'!g' deno", kl: "uk-en", df: "w", kp: "1" },
    secondPage: { s: "10", vqd: "4-token", b: undefined },
    block: () => pages.duckDuckGoChallenge(),
    errors: [[() => pages.html("<div>".repeat(600)), TOO_DEEP], [
      () => pages.duckDuckGoChallenge(200),
      /has blocked searches.*--search-fallback tavily/,
    ]],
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
      [
        () => Response.json({ web: { results: [{ url: "a:b", title: "<b>".repeat(600) }] } }),
        TOO_DEEP,
      ],
      [status(402), /no credit left/],
    ],
  },
  tavily: {
    page: pages.tavilyPage,
    fields: { query: "!g deno", country: "united kingdom", time_range: "week", safe_search: true },
    block: () =>
      Response.json({ error: { code: "hourly_limit", retry_after_seconds: 900 } }, { status: 429 }),
    errors: [
      [status(401), /check TAVILY_API_KEY/],
      [status(400), /did not accept the query/],
      [status(432), /no credit left/],
      [status(433), /no credit left/],
      [status(429, { "retry-after": "7" }), /rate limited.*for 7 s/],
    ],
  },
};

for (const [name, { page, fields, secondPage, block, errors }] of Object.entries(PROVIDERS)) {
  /** The mock gives each of `answers` in turn. */
  const start = async (scene, answers, search = {}) => {
    const mock = scene.mock(() => answers[mock.requests.length - 1]());
    const apiKeyFile = scene.file("key", KEY);
    const policy = {
      offline: false,
      search: { provider: name, url: mock.url, apiKeyFile, intervalMs: 0, ...search },
    };
    const server = scene.server({ features: Object.values(builtins), policy });
    return { client: await peerOf(server).begin(), requests: mock.requests };
  };
  const assertFields = (request, expected) =>
    assertEquals(
      Object.keys(expected).map((key) => fieldsOf(request)[key]),
      Object.values(expected),
    );

  test(`${name} gives a numbered list, passes the options on, and is cached`, async (scene) => {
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

  if (secondPage) {
    test(`${name} is asked for a second page when one is too few`, async (scene) => {
      const answers = [
        () => page(pages.results(10), { next: 10 }),
        () => page(pages.results(10, 9)),
      ];
      const { client, requests } = await start(scene, answers);
      const text = await client.text("web_search", { query: "q", max_results: 12 });
      assertEquals(
        text.match(/(?<=^\d+\. ).*/gm),
        pages.results(12).map(({ title }) => title),
      );
      assertFields(requests[1], secondPage);
    });
  }

  test(`${name} tells no results from an error, and advises on each error`, async (scene) => {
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

  test(`${name} gets no request for a while after a block`, async (scene) => {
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

eachWall("Tavily is asked only if it was chosen, with a key or with none", async (scene) => {
  const first = scene.mock(() => pages.duckDuckGoChallenge());
  const second = scene.mock(() => pages.tavilyPage(pages.results(1)));
  const search = async (fallbacks, env) => {
    const args = ["--search-url", first.url, "--policy", scene.policy({ search: { fallbacks } })];
    const client = await scene.connect(args, { env });
    const result = await client.call("web_search", { query: "q" });
    await client.finish();
    return textOf(result);
  };
  const env = { TAVILY_API_KEY: KEY };
  assertMatch(await search([], env), /pass --search-fallback tavily.*sends queries to Tavily$/);
  for (const one of [{}, env]) {
    assertMatch(await search([{ provider: "tavily", url: second.url }], one), /1\. Title 1/);
  }
  assertEquals(
    second.requests.map((
      { headers },
    ) => [headers.get("x-tavily-access-mode"), headers.get("authorization")]),
    [["keyless", null], [null, `Bearer ${KEY}`]],
  );
});

const searchAt = (scene, provider, url) =>
  networkOf({ search: { provider, url, apiKeyFile: scene.file("key", KEY) } }).search;

test("a region becomes the nearest that each provider has", async (scene) => {
  const expected = {
    "en-GB": ["uk-en", "GB en", "united kingdom"],
    "jp": ["jp-jp", "JP jp", "japan"],
    "ko-KR": ["kr-kr", "KR ko", "south korea"],
    "hk-tzh": ["hk-tzh", "HK zh-hant", undefined],
    "si-sl": ["sl-sl", "ALL sl", "slovenia"],
    "ca-fr": ["ca-fr", "CA fr", "canada"],
    "ke-sw": ["wt-wt", "ALL ", "kenya"],
    "wt-wt": ["wt-wt", " ", undefined],
  };
  const mocks = ["duckduckgo", "brave", "tavily"].map((name) => {
    const mock = scene.mock(() => PROVIDERS[name].page([]));
    return { ...mock, search: searchAt(scene, name, mock.url) };
  });
  for (const [region, codes] of Object.entries(expected)) {
    for (const { search } of mocks) await search("q", { region });
    const [duck, brave, tavily] = mocks.map(({ requests }) => fieldsOf(requests.at(-1)));
    assertEquals(
      [duck.kl, [brave.country, brave.search_lang].join(" "), tavily.country],
      codes,
      region,
    );
  }
});

test("Brave's monthly limit of 0 is no limit, so only the second is waited for", async (scene) => {
  const mock = scene.mock(() =>
    braveError(429, "RATE_LIMITED", {
      "x-ratelimit-limit": "50, 0",
      "x-ratelimit-remaining": "0, 0",
      "x-ratelimit-reset": "1, 2000000",
    })
  );
  await assertFails(searchAt(scene, "brave", mock.url)("q"), /no requests for 1 s/);
});

test("a provider is followed within its origin, and nowhere else", async (scene) => {
  const other = scene.mock(() => pages.searxngPage([]));
  const moved = (path) => ({ url }) => status(308, { location: path + url.search })();
  const mock = scene.mock({
    "/searx": moved("/searx/"),
    "/searx/search": () => pages.searxngPage(pages.results(5)),
    "/away": moved(`${other.url}/search`),
  });
  const search = searchAt(scene, "searxng", `${mock.url}/searx`);
  for (const query of ["one", "two"]) assertEquals(await search(query), pages.results(5));
  assertEquals(paths(mock), ["/searx", "/searx/search", "/searx/search"]);
  await assertFails(searchAt(scene, "brave", `${mock.url}/away`)("q"), /pass that as --search-url/);
  assertEquals(other.requests, []);
});

test("a snippet is shortened between characters", async (scene) => {
  const starts = [499, 498, 497].map((count) => "a".repeat(count));
  const found = pages.results(3).map((one, at) => ({ ...one, snippet: `${starts[at]}🇳🇴🌊` }));
  const mock = scene.mock(() => pages.tavilyPage(found));
  const results = await searchAt(scene, "tavily", mock.url)("q");
  assertEquals(results.map(({ snippet }) => snippet), starts.map((start) => `${start}…`));
});
