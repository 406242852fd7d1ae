import { assertEquals, assertMatch, assertThrows } from "@std/assert";
import { z } from "zod";
import {
  defineMethod,
  definePrompt,
  defineResource,
  defineResourceTemplate,
  defineTool,
} from "../../mod.ts";
import { REVISIONS, STATELESS } from "../support/peer.ts";
import { peerOf, test } from "../support/scene.ts";

const tool = (name, run = () => name, rest = {}) => defineTool({ name, run, ...rest });

test("a client gets only the content types that its revision knows", async (scene) => {
  const server = scene.server({
    features: [
      tool("all", () => [
        { type: "audio", data: "AA==", mimeType: "audio/wav" },
        { type: "resource_link", uri: "x://a", name: "a" },
      ]),
      tool("sum", () => ({ sum: 3 }), { output: z.object({ sum: z.number() }), title: "Sum" }),
    ],
  });
  const seen = [];
  for (const revision of REVISIONS) {
    const client = await peerOf(server).begin(revision);
    const [, { title, outputSchema }] = (await client.result("tools/list")).tools;
    const { structuredContent, content } = await client.call("sum");
    assertEquals(content, [{ type: "text", text: '{"sum":3}' }]);
    const types = (await client.call("all")).content.map(({ type }) => type);
    seen.push([...types, title, outputSchema?.type, structuredContent?.sum].join());
  }
  const full = "audio,resource_link,Sum,object,3";
  assertEquals(seen, ["text,text,,,", "audio,text,,,", full, full, full]);
});

test("every list comes in pages, and a cursor is good for its own list alone", async (scene) => {
  const features = ["a", "b", "c"].flatMap((name) => [
    tool(name),
    definePrompt({ name, run: () => name }),
    defineResource({ uri: `x://${name}`, name, read: () => name }),
    defineResourceTemplate({ uriTemplate: `${name}://{id}`, name, read: () => name }),
  ]);
  const client = await peerOf(scene.server({ features, pageSize: 2 })).begin();
  const lists = {
    "tools/list": "tools",
    "prompts/list": "prompts",
    "resources/list": "resources",
    "resources/templates/list": "resourceTemplates",
  };
  for (const [method, member] of Object.entries(lists)) {
    const first = await client.result(method);
    const cursor = first.nextCursor;
    const last = await client.result(method, { cursor });
    assertEquals([first, last].map((page) => page[member].map(({ name }) => name)), [["a", "b"], [
      "c",
    ]]);
    assertEquals(last.nextCursor, undefined);
    const other = method === "tools/list" ? "prompts/list" : "tools/list";
    assertEquals((await client.error(other, { cursor })).code, -32602);
  }
});

test("progress only rises, and log messages keep to the level asked for", async (scene) => {
  const work = tool("work", (_, { progress, log }) => {
    [1, 1, 3, 2].forEach((done) => progress(done));
    ["debug", "info", "error"].forEach((level) => log(level, level));
    return "done";
  });
  const server = scene.server({ features: [work] });
  const said = async (client, _meta) => {
    await client.result("tools/call", { name: "work", _meta });
    return client.heard.splice(0).map(({ params }) => params.progress ?? params.level);
  };
  const session = await peerOf(server).begin();
  assertEquals(await said(session, { progressToken: 0 }), [1, 3, "info", "error"]);
  await session.result("logging/setLevel", { level: "warning" });
  assertEquals(await said(session), ["error"]);
  const stateless = await peerOf(server).begin(STATELESS);
  assertEquals(await said(stateless), []);
  assertEquals(await said(stateless, { "io.modelcontextprotocol/logLevel": "info" }), [
    "info",
    "error",
  ]);
});

test("a custom method is checked and served in every revision", async (scene) => {
  const input = z.object({ n: z.number() });
  const double = defineMethod({
    name: "com.example/double",
    input,
    run: ({ n }) => ({ n: 2 * n }),
  });
  for (const revision of REVISIONS) {
    const client = await peerOf(scene.server({ features: [double] })).begin(revision);
    assertEquals((await client.result("com.example/double", { n: 2 })).n, 4);
    assertEquals((await client.error("com.example/double", { n: "x" })).code, -32602);
  }
});

test("a bad definition fails at once", (scene) => {
  const run = () => ({});
  assertThrows(() => tool("has space"), TypeError, "a name is");
  assertThrows(() => tool("a", run, { needs: ["shell"] }), TypeError, "is no capability");
  assertThrows(() => defineMethod({ name: "status", run }), TypeError, "reverse-domain");
  assertThrows(
    () => defineMethod({ name: "io.modelcontextprotocol/x", run }),
    TypeError,
    "reserves",
  );
  assertThrows(
    () => defineResourceTemplate({ uriTemplate: "a://{b", name: "a" }),
    TypeError,
    "6570",
  );
  assertThrows(() => scene.server({ features: [tool("a"), tool("a")] }), TypeError, "is taken");
  assertThrows(
    () => scene.server().add(tool("a", run, { input: z.string() })),
    TypeError,
    "z.object",
  );
});

test("a handler's own error stays out of the answer, and its result is bounded", async (scene) => {
  const features = [
    tool("crash", () => Promise.reject(new Error("/private/path"))),
    tool("flood", () => "x".repeat(100_000)),
  ];
  const client = await peerOf(scene.server({ features })).begin();
  assertEquals(await client.failure("crash"), "Internal error; the server's log has the details");
  const text = await client.text("flood");
  assertMatch(text, /^\[Cut: the result is over limits\.resultChars/);
  assertEquals(text.length <= 24_000, true);
});

test("arguments are mended where they have one meaning", async (scene) => {
  const input = z.strictObject({
    text: z.string().optional(),
    limit: z.int().min(1).optional(),
    offset: z.int().optional(),
    flag: z.boolean().optional(),
    paths: z.array(z.string()).optional(),
    sort: z.enum(["a"]).optional(),
  });
  const features = [tool("echo", (args) => JSON.stringify(args), { input })];
  const client = await peerOf(scene.server({ features })).begin();
  const echo = async (args) => JSON.parse(await client.text("echo", args));
  assertEquals(await echo(undefined), {});
  assertEquals(
    await echo({ limit: "7", offset: null, paths: '["a"]', flag: "true", text: '["a"]' }),
    { limit: 7, paths: ["a"], flag: true, text: '["a"]' },
  );
  assertEquals(await echo({ limit: 0, offset: "", sort: "", text: "" }), { text: "" });
  assertMatch(await client.failure("echo", { limit: "seven" }), /^Cannot call echo: limit: /);
  assertMatch(await client.failure("echo", { limt: 1 }), /did you mean "limit"\?/);
});
