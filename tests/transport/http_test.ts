import { assert, assertEquals, assertMatch, assertThrows } from "@std/assert";
import { createHash } from "node:crypto";
import { pathToFileURL } from "node:url";
import { engineOf } from "../../lib/server/server.ts";
import { IDLE_MS, MAX_SESSIONS_PER_TOKEN, Sessions } from "../../lib/transport/http/sessions.ts";
import { createHttpHandler, defineTool, PolicyError } from "../../mod.ts";
import { certificates } from "../support/certificate.ts";
import { hello, meta, STATELESS, textOf, until } from "../support/peer.ts";
import { eachWall, test } from "../support/scene.ts";

const TOKEN = "a-token-that-is-long-enough";
const bearer = (token = TOKEN) => ({ authorization: `Bearer ${token}` });

async function listen(scene, args = [], env = {}) {
  const child = scene.spawn([...args, "--http", "0"], {
    env: { MCP_SECURE_LOCAL_TOKEN: TOKEN, ...env },
  });
  return { child, url: (await child.logged("listening")).url };
}

function post(message, headers) {
  const body = JSON.stringify({ jsonrpc: "2.0", id: 1, ...message });
  return {
    method: "POST",
    body,
    headers: { "content-type": "application/json", ...bearer(), ...headers },
  };
}

function stateless(method, params = {}, headers = {}) {
  const name = params.name ?? params.uri;
  return post({ method, params: { ...params, _meta: meta({ roots: {} }) } }, {
    "mcp-protocol-version": STATELESS,
    "mcp-method": method,
    ...name && { "mcp-name": name },
    ...headers,
  });
}

/** The status and the last message of a response, which may be an event stream. */
async function answer(url, init) {
  const response = await fetch(url, init);
  const json = (await response.text()).match(/\{.*\}(?=\s*$)/)?.[0];
  return { status: response.status, headers: response.headers, ...JSON.parse(json ?? "{}") };
}

eachWall(
  "HTTP needs a token everywhere but at /healthz, and counts what it sees",
  async (scene) => {
    const { url, child } = await listen(scene, [scene.folder({ a: "text" })]);
    assertMatch(url, /^http:\/\/127\.0\.0\.1:\d+\/mcp$/);
    assertEquals((await answer(new URL("/healthz", url))).status, 200);
    for (const path of ["/mcp", "/sse", "/messages", "/metrics"]) {
      for (const headers of [{}, bearer(`${TOKEN}x`)]) {
        const { status, error } = await answer(new URL(path, url), { headers });
        assertEquals([status, error.code], [401, -31002]);
      }
    }
    for (const path of ["a", "../b", "gone"]) {
      await answer(url, stateless("tools/call", { name: "read_file", arguments: { path } }));
    }
    const metrics = await (await fetch(new URL("/metrics", url), { headers: bearer() })).text();
    const value = (name) => Number(metrics.match(`\nmcp_secure_local_${name}\\S* (.+)`)[1]);
    const counts = ["calls", "errors", "refusals", "failed_logins", "call_duration_seconds_count"];
    assertEquals(counts.map(value), [3, 2, 1, 8, 3]);
    assert(value("resident_memory") > 0);
    assertEquals(child.logs.length, child.stderr.length);
    assert(!child.stderr.join().includes(TOKEN));
  },
);

test("a foreign Host or Origin is forbidden, unless the policy names it", async (scene) => {
  const http = { allowedHosts: ["mcp.example"], allowedOrigins: ["https://app.example"] };
  const handler = createHttpHandler(scene.server({ policy: { http } }), { anonymous: true });
  const ask = (host, headers) =>
    handler(new Request(`http://${host}/mcp`, stateless("tools/list", {}, headers)));
  for (
    const [host, origin, status] of [
      ["localhost:1", "http://localhost:1", 200],
      ["mcp.example", "https://app.example", 200],
      ["evil.example", undefined, 403],
      ["127.0.0.1.evil.example", undefined, 403],
      ["localhost:1", "https://evil.example", 403],
      ["localhost:1", "http://localhost:2", 403],
      ["localhost:1", "null", 403],
    ]
  ) assertEquals((await ask(host, origin && { origin })).status, status, `${host} ${origin}`);
  assertThrows(() => createHttpHandler(scene.server()), PolicyError, "there is no token");
});

eachWall("each token has its own tools, resources and sessions", async (scene) => {
  const uri = pathToFileURL(scene.file("root/a", "text")).href;
  const sha256 = createHash("sha256").update("narrow").digest("hex");
  const policy = scene.policy({
    http: { tokens: [{ name: "lister", sha256, tools: ["list_directory"] }] },
  });
  const { url } = await listen(scene, [scene.folder(), "--policy", policy]);
  const narrow = (method, params) => answer(url, stateless(method, params, bearer("narrow")));
  assertEquals((await narrow("tools/list")).result.tools.map(({ name }) => name), [
    "list_directory",
  ]);
  assertEquals((await narrow("resources/list")).result.resources, []);
  for (
    const [method, params] of [
      ["tools/call", { name: "read_file", arguments: { path: "a" } }],
      ["prompts/get", { name: "summarize_file", arguments: { path: "a" } }],
      ["resources/read", { uri }],
    ]
  ) {
    assertMatch((await narrow(method, params)).error.message, /this token may not use read_file/);
    assertMatch(
      JSON.stringify((await answer(url, stateless(method, params))).result),
      /"text":"text"/,
    );
  }

  const { headers } = await answer(url, post({ method: "initialize", params: hello() }));
  const session = { "mcp-session-id": headers.get("mcp-session-id") };
  const ping = async (token) =>
    (await answer(url, post({ method: "ping" }, { ...session, ...bearer(token) }))).status;
  assertEquals([await ping("narrow"), await ping(TOKEN)], [404, 200]);
  await answer(url, { method: "DELETE", headers: { ...session, ...bearer() } });
  assertEquals(await ping(TOKEN), 404);
});

eachWall("the limits hold on HTTP", async (scene) => {
  const policy = scene.policy({ limits: { messageBytes: 2000, messageDepth: 8 } });
  const { url } = await listen(scene, ["--policy", policy, "--rate-limit", "1"]);
  const call = (a) =>
    answer(url, stateless("tools/call", { name: "list_permissions", arguments: { a } }));
  const [large, deep] = [await call("x".repeat(3000)), await call([[[[[[[[1]]]]]]]])];
  assertEquals([large.status, deep.status], [413, 400]);
  assertMatch(large.error.message + deep.error.message, /messageBytes.*messageDepth/);
  assertEquals([(await call(1)).error, (await call(1)).error.code], [undefined, -31003]);
  const mismatch = await answer(url, stateless("tools/list", {}, { "mcp-method": "ping" }));
  assertEquals([mismatch.status, mismatch.error.code], [400, -32020]);
});

eachWall("serving needs a token, and TLS beyond loopback", async (scene) => {
  const tokenFile = ["--token-file", scene.file("token", `${TOKEN}\n`)];
  for (
    const [args, cause] of [[["--http", "0"], /no token/], [
      ["--http", "0.0.0.0:0", ...tokenFile],
      /needs TLS/,
    ]]
  ) {
    const { code, stderr } = await scene.run(args);
    assertEquals(code, 2);
    assertMatch(stderr, cause);
  }
  const { ca, cert, key } = certificates();
  const tls = ["--tls-cert", scene.file("cert", cert), "--tls-key", scene.file("key", key)];
  const { url } = await listen(scene, [...tls, ...tokenFile]);
  using client = Deno.createHttpClient({ caCerts: [ca] });
  assertMatch(url, /^https:/);
  assertEquals((await answer(url, { ...stateless("tools/list"), client })).status, 200);
});

eachWall("a stateless exchange moves between replicas that share a key", async (scene) => {
  const root = scene.folder({ "d/a": "text" });
  const [one, two, stranger] = await Promise.all(
    ["shared", "shared", "other"].map((key) =>
      listen(scene, [root, "--client-roots"], { MCP_SECURE_LOCAL_STATE_KEY: key })
    ),
  );
  const call = { name: "read_file", arguments: { path: "a" } };
  for (const [first, second] of [[one, two], [two, one], [one, stranger]]) {
    const { inputRequests, requestState } =
      (await answer(first.url, stateless("tools/call", call))).result;
    const inputResponses = { [Object.keys(inputRequests)[0]]: { roots: [{ uri: `${root}/d` }] } };
    const { result, error } = await answer(
      second.url,
      stateless("tools/call", { ...call, requestState, inputResponses }),
    );
    if (second === stranger) assertMatch(error.message, /Invalid requestState/);
    else assertEquals(textOf(result), "text");
  }
});

test("a stateless client cancels by hanging up", async (scene) => {
  let signal;
  const wait = defineTool({
    name: "wait",
    run: (_, context) => new Promise(() => signal = context.signal),
  });
  // The mock passes on no signal, so only a stream can tell that the client has gone.
  const options = { anonymous: true, statusWaitMs: 0 };
  const handler = createHttpHandler(scene.server({ features: [wait] }), options);
  const { url } = scene.mock(({ url, ...init }) => handler(new Request(url, init)));
  const hangUp = new AbortController();
  answer(`${url}/mcp`, { ...stateless("tools/call", { name: "wait" }), signal: hangUp.signal })
    .catch(() => {});
  await until(() => signal);
  hangUp.abort();
  await until(() => signal.aborted);
  assertEquals(signal.reason.message, "The call was cancelled");
});

test("sessions are bounded for each token, and expire", (scene) => {
  const sessions = new Sessions(engineOf(scene.server()));
  const other = sessions.create("b");
  const own = Array.from({ length: MAX_SESSIONS_PER_TOKEN + 1 }, () => sessions.create("a"));
  assertThrows(() => sessions.find(own[0].id, "a"), Error, "Session not found");
  assertEquals([sessions.find(own[1].id, "a"), sessions.find(other.id, "b")], [own[1], other]);
  sessions.sweep(Date.now() + IDLE_MS + 1);
  assertThrows(() => sessions.find(other.id, "b"), Error, "Session not found");
});
