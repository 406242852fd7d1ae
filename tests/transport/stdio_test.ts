import { assert, assertEquals, assertMatch } from "@std/assert";
import { megabytesOf } from "../support/child.ts";
import { hello, meta, pause, textOf, until } from "../support/peer.ts";
import { eachWall, LINUX, UNIX } from "../support/scene.ts";
import { duckDuckGoPage, results } from "../support/search_pages.ts";

const line = (message) => `${JSON.stringify({ jsonrpc: "2.0", ...message })}\n`;
const call = (id, name, args) =>
  line({ id, method: "tools/call", params: { name, arguments: args, _meta: meta() } });

/** A search service that answers when the test says so. */
function heldSearch(scene) {
  const { promise, resolve } = Promise.withResolvers();
  const mock = scene.mock(() => promise.then(() => duckDuckGoPage(results(1))));
  scene.defer(resolve);
  return { ...mock, release: resolve };
}

function spawnBare(scene, args) {
  const { command, ...options } = scene.launch(args);
  const pipes = { stdin: "piped", stdout: "piped", stderr: "null", clearEnv: true };
  const child = new Deno.Command(command, { ...options, ...pipes }).spawn();
  const writer = child.stdin.getWriter();
  const write = (text) => writer.write(new TextEncoder().encode(text)).catch(() => {});
  scene.defer(() => child[Symbol.asyncDispose]());
  return { child, write };
}

eachWall("calls run at once, and the end of input waits for their answers", async (scene) => {
  const search = heldSearch(scene);
  const client = scene.spawn([scene.folder({ a: "quick" }), "--search-url", search.url]);
  client.raw(call(1, "web_search", { query: "slow" }) + call(2, "read_file", { path: "a" }).trim());
  const ended = client.finish();
  assertEquals(textOf((await client.take()).result), "quick");
  search.release();
  assertMatch(textOf((await client.take()).result), /Title 1/);
  assertEquals((await ended).code, 0);
});

eachWall("the server ends when its stdout breaks, even during a slow call", async (scene) => {
  const search = heldSearch(scene);
  const { child, write } = spawnBare(scene, ["--search-url", search.url]);
  await write(call(1, "web_search", { query: "slow" }));
  await until(() => search.requests.length);
  await child.stdout.cancel();
  await write(line({ id: 2, method: "ping" }));
  assertEquals((await child.status).code, 0);
});

eachWall("a message may come in pieces, with CRLF, and must be UTF-8", async (scene) => {
  const client = scene.spawn([scene.folder({ é: "found" })]);
  for (
    const byte of new TextEncoder().encode(
      call(1, "read_file", { path: "é" }).replace("\n", "\r\n"),
    )
  ) {
    await client.raw(Uint8Array.of(byte));
  }
  assertEquals(textOf((await client.take()).result), "found");
  client.raw(Uint8Array.of(0x22, 0xff, 0x22, 0x0a));
  assertEquals((await client.take()).error.code, -32700);
});

eachWall("a message that is too deep is refused under its own id", async (scene) => {
  const client = scene.spawn([]);
  client.raw(
    `{"jsonrpc":"2.0","method":"ping","params":${"[".repeat(1e5)}${"]".repeat(1e5)},"id":5}\n`,
  );
  const { id, error } = await client.take();
  assertEquals(id, 5);
  assertMatch(error.message, /limits\.messageDepth/);
});

eachWall("a line of 300 MB is dropped as it streams", async (scene) => {
  const client = await scene.connect([scene.folder()]);
  await client.raw('{"jsonrpc":"2.0","id":7,"method":"ping","params":{"a":"');
  const piece = new Uint8Array(1_000_000).fill(0x78);
  for (let count = 0; count < 300; count++) await client.raw(piece);
  await client.raw('"}}\n');
  const { id, error } = await client.take();
  assertEquals(id, 7);
  assertMatch(error.message, /limits\.messageBytes/);
  assertEquals(await client.result("ping"), {});
  assert(!LINUX || client.memory("VmHWM") < 250, "The line was held");
});

eachWall("a client that stops reading is slowed down, and loses nothing", async (scene) => {
  const { child, write } = spawnBare(scene, [
    scene.folder({ a: "x".repeat(20_000) }),
    "--rate-limit",
    "0",
  ]);
  const count = 15_000;
  const requests = Array.from({ length: count }, (_, id) => call(id, "read_file", { path: "a" }));
  let isTaken = false;
  write(line({ id: "hello", method: "initialize", params: hello() }) + requests.join(""))
    .then(() => isTaken = true);
  await pause(1500);
  assertEquals(isTaken, false);
  // The answers come to 300 MB.
  assert(!LINUX || megabytesOf(child.pid, "VmHWM") < 250, "The answers were held");
  let lines = 0;
  for await (const chunk of child.stdout.values({ preventCancel: true })) {
    for (let at = chunk.indexOf(10); at !== -1; at = chunk.indexOf(10, at + 1)) lines++;
    if (lines > count) break;
  }
  assertEquals(lines, count + 1);
});

eachWall("a busy client loses nothing when the way of reading changes", async (scene) => {
  const search = heldSearch(scene);
  const root = scene.folder({ a: "text" });
  const client = await scene.connect([root, "--search-url", search.url, "--rate-limit", "0"]);
  // Each read ends in the middle of a message, so the change does too.
  const ping = (id) => line({ id, method: "ping" });
  await client.raw(ping(100).slice(0, 9));
  for (let id = 100; id < 160; id++) {
    await client.raw(ping(id).slice(9) + ping(id + 1).slice(0, 9));
    assertEquals((await client.take()).id, id);
  }
  if (LINUX && scene.wall !== "binary") {
    const info = Deno.readTextFileSync(`/proc/${client.process.pid}/fdinfo/0`);
    const [, flags] = info.match(/flags:\s+(\d+)/);
    assert(parseInt(flags, 8) & 0o4000, "The input still blocks a thread");
  }

  // More calls than may wait make the server stop reading, and start again.
  const ids = Array.from({ length: 3000 }, (_, at) => 1000 + at);
  const reads = ids.map((id) => call(id, "read_file", { path: "a" }));
  client.raw([ping(160).slice(9), ...reads, call(1, "web_search", { query: "slow" })].join(""));
  const ended = client.finish();
  const answered = [];
  while (answered.length <= ids.length) answered.push((await client.take()).id);
  assertEquals(answered.sort((a, b) => a - b), [160, ...ids]);
  search.release();
  assertMatch(textOf((await client.take()).result), /Title 1/);
  assertEquals((await ended).code, 0);
});

eachWall("a long input may come from a file", async (scene) => {
  const padded = (id) => line({ id, method: "ping", params: { pad: "x".repeat(60_000) } });
  const input = scene.file("input", Array.from({ length: 50 }, (_, id) => padded(id)).join(""));
  const { command, args, ...options } = scene.launch([]);
  const { code, stdout } = await new Deno.Command("sh", {
    ...options,
    args: ["-c", 'exec "$@" <"$0"', input, command, ...args],
  }).output();
  assertEquals([code, new TextDecoder().decode(stdout).match(/"result":\{\}/g).length], [0, 50]);
}, { only: UNIX });

eachWall("the server works from / with an empty environment", async (scene) => {
  const launch = scene.launch([scene.folder({ a: "text" })], { cwd: "/" });
  // Deno itself needs to find its cache.
  const { PATH: _, ...env } = launch.env;
  const client = await scene.adopt({ ...launch, env }).begin();
  assertEquals(await client.text("read_file", { path: "a" }), "text");
  assertEquals([(await client.finish()).code, client.stderr], [0, []]);
}, { only: UNIX });
