/** The index saves work, and changes nothing else. */

import { assert, assertEquals, assertMatch } from "@std/assert";
import { createHash } from "node:crypto";
import { readdirSync } from "node:fs";
import { createInterface } from "node:readline";
import { Readable } from "node:stream";
import { pathToFileURL } from "node:url";
import { hello, textOf } from "../../support/peer.ts";
import { fc } from "../../support/property.ts";
import { latin1, numbered, SECRET, utf16le } from "../../support/samples.ts";
import { eachWall, exists, test, UNIX } from "../../support/scene.ts";
import { docxOf, hitsOf, pdfOf, serve, settle } from "../../support/finding.ts";

/** Changes a file, and puts its time of modification back. */
function rewrite(path, bytes) {
  const before = exists(path) && Deno.statSync(path);
  Deno.writeFileSync(path, bytes);
  if (before) Deno.utimeSync(path, before.atime, before.mtime);
}

const WORDS = ["alpha", "bravo", "Delta", "gamma", "crème", "cre\u0300me", "日本語", SECRET, "\n"];
const WRITERS = {
  "a.txt": (text) => new TextEncoder().encode(text),
  "b.md": (text) => new TextEncoder().encode(text),
  "c.csv": (text) => utf16le(`\ufeff${text}`),
  "d.ini": (text) => latin1(text.replace(/[^\0-\xff]/g, "?")),
  "e.docx": (text) => docxOf(...text.split("\n")),
};

test("cached and uncached searches agree, whatever changes", async (scene) => {
  const root = scene.folder({ "0/": "", "1/": "", "2/": "", "3/": "" });
  const clients = await Promise.all([
    { limits: { indexBytes: 0 } },
    { limits: { indexBytes: 20_000 } },
    {},
    { state: scene.path("state"), keepIndex: true },
  ].map((policy) => serve(scene, { read: [root], ...policy })));
  const words = (most) =>
    fc.array(fc.constantFrom(...WORDS), { minLength: 1, maxLength: most }).map((all) =>
      all.join(" ")
    );
  const folder = fc.constantFrom("0", "1", "2", "3");
  const change = fc.record({
    folder,
    name: fc.constantFrom(...Object.keys(WRITERS)),
    kind: fc.constantFrom("write", "write", "swap words", "remove"),
    text: words(12),
  });
  const path = fc.option(folder, { nil: undefined, freq: 2 });
  const call = fc.oneof(
    fc.tuple(
      fc.constant("search_text"),
      fc.record({
        pattern: fc.oneof(words(2), fc.constantFrom("CREME", "delta", "masked", "本語")),
        regex: fc.boolean(),
        ignore_case: fc.boolean(),
        path,
      }),
    ),
    fc.tuple(
      fc.constant("find_passages"),
      fc.record({ query: words(2).map((q) => `${q} x`), path }),
    ),
    fc.tuple(fc.constant("list_directory"), fc.constant({ depth: 2, sort: "size" })),
  );
  const texts = new Map();
  let hits = 0;
  async function compare(seed) {
    for (const [name, args] of await fc.sample(call, { seed, numRuns: 14 })) {
      const [uncached, ...cached] = await Promise.all(clients.map((one) => one.text(name, args)));
      for (const text of cached) assertEquals(text, uncached, JSON.stringify(args));
      if (name !== "list_directory" && !uncached.startsWith("[No matches]")) hits++;
    }
  }
  for (let round = 0; round < 3; round++) {
    for (
      const { folder, name, kind, text } of await fc.sample(change, { seed: round, numRuns: 24 })
    ) {
      const path = `${root}/${folder}/${name}`;
      const swapped = texts.get(path)?.replace(/alpha|bravo/g, (w) => w < "b" ? "bravo" : "alpha");
      texts.set(path, kind === "swap words" && swapped || text);
      rewrite(path, WRITERS[name](texts.get(path)));
      if (kind === "remove") Deno.removeSync(path);
    }
    await compare(round);
    if (round === 2) break;
    await settle();
    await compare(round + 10);
  }
  assert(hits > 25, `${hits} hits`);
});

test("the kept index is private, masked, used, and rebuilt when damaged", async (scene) => {
  const root = scene.folder({
    "a.pdf": pdfOf("first deposit", SECRET),
    "b.txt": `second deposit ${SECRET}`,
    "gone.docx": docxOf("third deposit"),
  });
  const state = scene.path("state");
  const file = `${state}/index/files.sqlite`;
  async function search(...flags) {
    const client = await scene.connect([root, "--state", state, "--keep-index", ...flags]);
    const text = await client.text("search_text", { pattern: "deposit" });
    await client.finish();
    return hitsOf(text).map((hit) => hit.split(":")[0]);
  }
  const kept = () => Buffer.from(Deno.readFileSync(file)).toString("latin1");
  await settle();
  assertEquals(await search(), ["a.pdf", "b.txt", "gone.docx"]);
  assertEquals(readdirSync(`${state}/index`), ["files.sqlite"]);
  assert(kept().includes("third deposit") && !kept().includes(SECRET.slice(4, 12)));
  for (const path of UNIX ? [file, `${state}/index`] : []) {
    assertEquals(Deno.statSync(path).mode & 0o077, 0);
  }

  const written = kept();
  assertEquals(await search(), ["a.pdf", "b.txt", "gone.docx"]);
  assertEquals(kept(), written);
  assertEquals(await search("--deny", "*.docx"), ["a.pdf", "b.txt"]);
  assert(!kept().includes("third deposit"));
  for (
    const damaged of [kept().replace("first deposit", "first dxposit"), "not a database".repeat(99)]
  ) {
    Deno.writeFileSync(file, latin1(damaged));
    assertEquals(await search(), ["a.pdf", "b.txt", "gone.docx"]);
    assert(kept().includes("first deposit"));
  }
}, { wall: "isolated" });

eachWall(
  "a token's rights and a client's roots apply to each query over a warm index",
  async (scene) => {
    const root = scene.folder({
      "home/a.txt": "deposit at home",
      "work/b.txt": "deposit at work",
      "work/c.docx": docxOf("deposit for the office"),
    });
    const rights = { owner: undefined, ranker: ["find_passages"], lister: ["list_directory"] };
    const tokens = Object.entries(rights).map(([name, tools]) => ({
      name,
      sha256: createHash("sha256").update(name).digest("hex"),
      tools,
    }));
    const policy = scene.policy({ read: [root], clientRoots: true, http: { listen: "0", tokens } });
    const { url } = await scene.spawn(["--policy", policy]).logged("listening");
    await settle();
    const owner = await session(url, "owner");
    const queries = [["search_text", { pattern: "deposit" }], ["find_passages", {
      query: "deposit",
    }]];
    const namesIn = (text) => text.match(/\b\w\.(?:txt|docx)/g)?.sort().join(" ");
    for (const query of queries) assertEquals(namesIn(await owner(...query)), "a.txt b.txt c.docx");

    const [ranker, lister] = [await session(url, "ranker"), await session(url, "lister")];
    assertEquals(namesIn(await ranker(...queries[1])), "a.txt b.txt c.docx");
    assertMatch(await ranker(...queries[0]), /may not use search_text/);
    for (const query of queries) assertMatch(await lister(...query), /this token may not use/);

    const atHome = await session(url, "owner", `${root}/home`);
    for (const [name, args] of queries) {
      assertEquals(namesIn(await atHome(name, args)), "a.txt");
      assertMatch(await atHome(name, { ...args, path: `${root}/work/c.docx` }), /outside/);
      const elsewhere = await atHome(name, { [Object.keys(args)[0]]: "office" });
      assertMatch(elsewhere, /^\[No matches\]\n\[Searched 1 file\b/);
      assertEquals(namesIn(await owner(name, args)), "a.txt b.txt c.docx");
    }
  },
);

/** Calls tools over HTTP, as a client that may have a root. Gives the text of a result or an error. */
async function session(url, token, root) {
  const headers = { "authorization": `Bearer ${token}`, "content-type": "application/json" };
  const post = (message) =>
    fetch(url, { method: "POST", headers, body: JSON.stringify({ jsonrpc: "2.0", ...message }) });
  const opened = await post({
    id: 0,
    method: "initialize",
    params: hello(undefined, root && { roots: {} }),
  });
  await opened.text();
  headers["mcp-session-id"] = opened.headers.get("mcp-session-id");
  headers.accept = "application/json, text/event-stream";
  await (await post({ method: "notifications/initialized" })).text();
  let calls = 0;
  return async (name, args) => {
    const response = await post({
      id: ++calls,
      method: "tools/call",
      params: { name, arguments: args },
    });
    for await (const line of createInterface({ input: Readable.fromWeb(response.body) })) {
      const { id, method, result, error } = JSON.parse(line.match(/\{.*/)?.[0] ?? "{}");
      if (result || error) return error?.message ?? textOf(result);
      if (method !== "roots/list") continue;
      await (await post({ id, result: { roots: [{ uri: pathToFileURL(root).href }] } })).text();
    }
  };
}

eachWall("a folder too large for one call is answered in part, and read on", async (scene) => {
  const first = scene.file("root/0", numbered(100_000));
  for (let at = 1; at < 9000; at++) Deno.linkSync(first, scene.path(`root/${at}`));
  const policy = scene.policy({ limits: { callSeconds: 2 } });
  const client = await scene.connect([scene.folder({ small: "small" }), "--policy", policy]);
  assertMatch(
    await client.text("search_text", { pattern: "absent" }),
    /^\[Cut: continue with from=".+"\]\n\[Time ran out after \d+ files?, with \d+ left\. Reading/,
  );
  assertEquals(await client.text("read_file", { path: "small" }), "small");
  assertEquals((await client.finish()).code, 0);
}, { only: UNIX });
