/** What the specification demands of a server on Streamable HTTP. docs/protocol.md has the list. */

import { assert, assertEquals, assertMatch } from "@std/assert";
import { createHash } from "node:crypto";
import { request } from "node:http";
import { z } from "zod";
import { defineTool, serveHttp } from "../../mod.ts";
import { eachLine } from "../support/child.ts";
import { hello, meta, pause, STATELESS, textOf, until } from "../support/peer.ts";
import { test, UNIX } from "../support/scene.ts";

const tokens = ["one", "two"].map((name) => (
  { name, sha256: createHash("sha256").update(name).digest("hex") }
));

function serve(scene, features = [], options = {}) {
  const server = scene.server({
    features,
    policy: { offline: true, logLevel: "off", http: { listen: "0", tokens } },
  });
  const { url, finished } = serveHttp(server, options);
  scene.defer(() => (server.close(), finished));
  return { server, ...clientOf(url) };
}

function clientOf(url, token = "one") {
  /** `messages` fills as they come, and is whole once `ended` resolves. */
  async function send(message, { headers, ...init } = {}) {
    const response = await fetch(url, {
      method: "POST",
      body: message && JSON.stringify({ jsonrpc: "2.0", ...message }),
      headers: Object.entries({
        "authorization": `Bearer ${token}`,
        "content-type": "application/json",
        "accept": "application/json, text/event-stream",
        ...headers,
      }).filter(([, value]) => value !== undefined),
      ...init,
    });
    const messages = [];
    const take = (line) =>
      /^(?:data: )?\{/.test(line) && messages.push(JSON.parse(line.replace(/^data: /, "")));
    const ended = response.body && eachLine(response.body, take).catch(() => {});
    const type = response.headers.get("content-type");
    return { status: response.status, headers: response.headers, type, messages, ended };
  }
  async function whole(...asked) {
    const reply = await send(...asked);
    await reply.ended;
    return { ...reply, ...reply.messages.at(-1) };
  }
  async function session() {
    const { headers } = await whole({ id: 0, method: "initialize", params: hello() });
    return { "mcp-session-id": headers.get("mcp-session-id") };
  }
  return { url, send, whole, session };
}

/** The arguments of `send` for a request of 2026-07-28. */
function stateless(method, params = {}, { headers, ...init } = {}) {
  const mirrored = { "mcp-method": method, "mcp-name": params.name ?? params.taskId };
  return [
    { id: 1, method, params: { _meta: meta(), ...params } },
    { headers: { "mcp-protocol-version": STATELESS, ...mirrored, ...headers }, ...init },
  ];
}

const verdict = ({ status, error }) => [status, error?.code];

function waitingTool(options) {
  const signals = [];
  const run = (_, { signal }) =>
    new Promise((_, reject) => {
      signals.push(signal);
      signal.addEventListener("abort", reject);
    });
  return {
    tool: defineTool({ name: "wait", run, ...options }),
    signal: () => until(() => signals[0]),
  };
}

test("a capability that the client lacks gets 400, also when that shows late", async (scene) => {
  const late = defineTool({
    name: "late",
    input: z.object({ ms: z.int() }),
    async run({ ms }, { progress, roots }) {
      progress(1);
      await pause(ms);
      return JSON.stringify(await roots());
    },
  });
  const { whole } = serve(scene, [late]);
  for (const [ms, progressToken] of [[0, "p"], [600, undefined]]) {
    const params = { name: "late", arguments: { ms }, _meta: meta({}, { progressToken }) };
    const reply = await whole(...stateless("tools/call", params));
    assertEquals(verdict(reply), [400, -32021]);
    assertEquals(reply.error.data, { requiredCapabilities: { roots: {} } });
  }
});

test("a slow call's progress is not held back for its status", async (scene) => {
  const { promise, resolve } = Promise.withResolvers();
  const slow = defineTool({ name: "slow", run: (_, { progress }) => (progress(1), promise) });
  const params = { name: "slow", _meta: meta({}, { progressToken: "p" }) };
  const { type, messages, ended } = await serve(scene, [slow]).send(
    ...stateless("tools/call", params),
  );
  await until(() => messages.length > 0);
  resolve("done");
  await ended;
  assertEquals(type, "text/event-stream");
  assertEquals([messages[0].method, textOf(messages[1].result)], [
    "notifications/progress",
    "done",
  ]);
});

test("a request that is cancelled gets an event stream with no answer", async (scene) => {
  const { tool, signal } = waitingTool();
  const { whole, session } = serve(scene, [tool]);
  const headers = await session();
  const call = whole({ id: 1, method: "tools/call", params: { name: "wait" } }, { headers });
  await signal();
  const cancel = { method: "notifications/cancelled", params: { requestId: 1 } };
  const accepted = await whole(cancel, { headers });
  assertEquals([accepted.status, accepted.messages], [202, []]);
  const { status, type, messages } = await call;
  assertEquals([status, type, messages], [200, "text/event-stream", []]);
});

for (const statusWaitMs of [0, 600_000]) {
  test(`hanging up cancels a stateless call, with statusWaitMs ${statusWaitMs}`, async (scene) => {
    const { tool, signal } = waitingTool();
    const { url } = serve(scene, [tool], { statusWaitMs });
    const [message, { headers }] = stateless("tools/call", { name: "wait" });
    const all = { ...headers, "authorization": "Bearer one", "content-type": "application/json" };
    const call = request(url, { method: "POST", headers: all, agent: false }).on("error", () => {});
    call.end(JSON.stringify({ jsonrpc: "2.0", ...message }));
    const running = await signal();
    call.destroy();
    await until(() => running.aborted);
    assertEquals(running.reason.message, "The call was cancelled");
  });
}

test("a version that is unknown, missing or not the body's gets 400", async (scene) => {
  const { whole, session } = serve(scene);
  const unknown = { "mcp-protocol-version": "1999-01-01" };
  const known = await session();
  const list = (headers, _meta = meta()) => stateless("tools/list", { _meta }, { headers });
  const stated = meta({}, { "io.modelcontextprotocol/protocolVersion": "1999-01-01" });
  for (
    const [asked, code] of [
      [[{ id: 1, method: "initialize", params: hello() }, { headers: unknown }], -32022],
      [[{ id: 1, method: "ping" }, { headers: { ...known, ...unknown } }], -32022],
      [[undefined, { method: "GET", headers: { ...known, ...unknown } }], -32022],
      [list(unknown, stated), -32022],
      [list(unknown), -32020],
      [list({ "mcp-protocol-version": undefined }), -32020],
      [list({ "mcp-method": undefined }), -32020],
      [list({}, {}), -32602],
      [list({}, meta(null)), -32602],
    ]
  ) {
    const reply = await whole(...asked);
    assertEquals(verdict(reply), [400, code], JSON.stringify(asked));
    assertEquals(reply.headers.get("mcp-session-id"), null);
    if (code === -32022) assert(reply.error.data.supported.includes(STATELESS));
  }
});

test("a mirrored name or argument must be the body's", async (scene) => {
  const input = z.object({ region: z.string().meta({ "x-mcp-header": "Region" }).optional() });
  const { whole } = serve(scene, [defineTool({ name: "at", input, run: () => "" })]);
  for (
    const [region, headers, status] of [
      ["eu", { "mcp-param-region": "eu" }, 200],
      ["é", { "mcp-param-region": "=?base64?w6k=?=", "mcp-name": "=?base64?YXQ=?=" }, 200],
      [undefined, {}, 200],
      ["eu", {}, 400],
      ["eu", { "mcp-param-region": "EU" }, 400],
      ["é", { "mcp-param-region": "é" }, 400],
      [undefined, { "mcp-param-region": "eu" }, 400],
      [undefined, { "mcp-name": "other" }, 400],
    ]
  ) {
    const call = stateless("tools/call", { name: "at", arguments: { region } }, { headers });
    assertEquals(verdict(await whole(...call)), [status, status === 400 ? -32020 : undefined]);
  }
});

test("each kind of message and method gets its own status", async (scene) => {
  const { whole, session } = serve(scene);
  const headers = await session();
  assertMatch(headers["mcp-session-id"], /^[!-~]{32,}$/);
  const version = { headers: { "mcp-protocol-version": STATELESS } };
  for (
    const [asked, expected] of [
      [[{ method: "notifications/initialized" }, { headers }], [202, undefined]],
      [[{ id: 7, result: {} }, { headers }], [202, undefined]],
      [[{ method: 7 }, { headers }], [400, -32600]],
      [[{ id: 1, method: "ping" }], [400, -32600]],
      [[{ id: 1, method: "nothing" }, { headers }], [200, -32601]],
      [[undefined, { method: "GET" }], [405, -32600]],
      [[undefined, { body: "{", headers }], [400, -32700]],
      [[{ method: "notifications/any" }, version], [202, undefined]],
      [[{ id: 7, result: {} }, version], [400, -32600]],
      [stateless("nothing"), [404, -32601]],
      [stateless("ping"), [404, -32601]],
      [[undefined, { method: "DELETE", headers }], [204, undefined]],
      [[{ id: 1, method: "ping" }, { headers }], [404, -32600]],
    ]
  ) assertEquals(verdict(await whole(...asked)), expected, JSON.stringify(asked));
});

test("a session's news goes to one stream, and no answer does", async (scene) => {
  const { server, send, whole, session } = serve(scene);
  const headers = await session();
  const open = () => send(undefined, { method: "GET", headers });
  const [older, newer] = [await open(), await open()];
  await whole({ id: 1, method: "ping" }, { headers });
  server.add(defineTool({ name: "added", run: () => "" }));
  await whole(undefined, { method: "DELETE", headers });
  await Promise.all([older.ended, newer.ended]);
  assertEquals([older.messages, newer.type], [[], "text/event-stream"]);
  assertEquals(newer.messages, [{ jsonrpc: "2.0", method: "notifications/tools/list_changed" }]);
});

test("a listen ends with its result when the process is told to stop", async (scene) => {
  const token = "a-token-that-is-long-enough";
  const child = scene.spawn(["--http", "0"], { env: { MCP_SECURE_LOCAL_TOKEN: token } });
  const { send } = clientOf((await child.logged("listening")).url, token);
  const notifications = { toolsListChanged: true };
  const { messages, ended } = await send(...stateless("subscriptions/listen", { notifications }));
  await until(() => messages.length > 0);
  child.process.kill("SIGTERM");
  await ended;
  assertEquals(messages.map(({ method, result }) => method ?? result.resultType), [
    "notifications/subscriptions/acknowledged",
    "complete",
  ]);
  assertEquals(messages[1].result._meta["io.modelcontextprotocol/subscriptionId"], 1);
  assertEquals((await child.ended).code, 0);
}, { only: UNIX });

test("the addresses of OAuth answer 404, with no token", async (scene) => {
  const { url } = serve(scene);
  const known = [
    "oauth-protected-resource",
    "oauth-protected-resource/mcp",
    "oauth-authorization-server",
    "openid-configuration",
  ];
  for (const path of [...known.map((name) => `/.well-known/${name}`), "/register"]) {
    const response = await fetch(new URL(path, url));
    assertMatch(await response.text(), /there is no OAuth/);
    assertEquals([response.status, response.headers.get("www-authenticate")], [404, null]);
  }
});

test("a stateless task outlives its connection, and belongs to its token", async (scene) => {
  const { tool, signal } = waitingTool({ task: true });
  const { url, whole } = serve(scene, [tool]);
  const _meta = meta({ extensions: { "io.modelcontextprotocol/tasks": {} } });
  const { taskId } = (await whole(...stateless("tools/call", { name: "wait", _meta }))).result;
  const about = (verb) => stateless(`tasks/${verb}`, { taskId, _meta });
  assertMatch((await clientOf(url, "two").whole(...about("cancel"))).error.message, /Unknown task/);
  assertEquals((await whole(...about("get"))).result.status, "working");
  await whole(...about("cancel"));
  assert((await signal()).aborted);
});
