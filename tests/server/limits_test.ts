import { assert, assertEquals, assertMatch } from "@std/assert";
import { RateLimiter } from "../../lib/server/guards/rate_limit.ts";
import { defineTool } from "../../mod.ts";
import { pause, until } from "../support/peer.ts";
import { SECRET } from "../support/samples.ts";
import { eachWall, LINUX, peerOf, test } from "../support/scene.ts";

Deno.test("a rate limit counts a sliding minute, and not the calls that it refuses", () => {
  const limiter = new RateLimiter();
  const waits = [0, 30_000, 40_000, 60_000, 60_001]
    .map((now) => limiter.admit("a", { total: 2, tools: {} }, now)?.waitMs);
  assertEquals(waits, [undefined, undefined, 20_000, undefined, 29_999]);
});

eachWall("a rate limit refuses with its name and the wait", async (scene) => {
  const policy = scene.policy({ rateLimits: { tools: { read_file: 1 } } });
  const client = await scene.connect([
    scene.folder({ a: "" }),
    "--policy",
    policy,
    "--rate-limit",
    "2",
  ]);
  const refusal = (name) => client.error("tools/call", { name, arguments: { path: "a" } });
  await client.text("read_file", { path: "a" });
  const { code, message, data } = await refusal("read_file");
  assertEquals([code, data.retryAfterMs > 0], [-31003, true]);
  assertMatch(message, /rateLimits\.tools\.read_file/);
  assertMatch(
    (await client.error("resources/read", { uri: "file:///a" })).message,
    /tools\.read_file/,
  );
  await client.text("file_info", { path: "a" });
  assertMatch((await refusal("file_info")).message, /rateLimits\.total/);
});

test("calls beyond the limit wait their turn, and a stuck one frees its place", async (scene) => {
  const running = [];
  const hold = defineTool({
    name: "hold",
    run: (_, { signal }) => new Promise((finish) => running.push({ finish, signal })),
  });
  const policy = { limits: { concurrentCalls: 2, callSeconds: 1 } };
  const client = await peerOf(scene.server({ features: [hold], policy })).begin();
  const calls = [client.text("hold"), client.failure("hold"), client.text("hold")];
  await pause(10);
  assertEquals(running.length, 2);
  running[0].finish("first");
  (await until(() => running[2])).finish("third");
  const [first, stuck, third] = await Promise.all(calls);
  assertEquals([first, third, running[1].signal.aborted], ["first", "third", true]);
  assertMatch(stuck, /limits\.callSeconds/);
});

eachWall("refusals are logged by default, and no text can forge a line", async (scene) => {
  const client = await scene.connect([scene.folder({ a: "" })]);
  await client.text("read_file", { path: "a" });
  await client.failure("read_file", {
    path: `../\n{"event":"forged"}\x1b[2J\x9b\u202e\u2028 ${SECRET}`,
  });
  await client.finish();
  assertEquals(client.logs.map(({ event, rule }) => [event, rule]), [["refused", "outside roots"]]);
  assertMatch(client.stderr.join("\n"), /^[ -~]+$/);
  assert(!client.stderr[0].includes(SECRET));
});

eachWall("at debug every request is logged with its time", async (scene) => {
  const client = await scene.connect(["--log-level", "debug"]);
  await client.error("no/such");
  const { method, ms, errorCode } = await client.logged("request", 1);
  assertEquals([method, typeof ms, errorCode], ["no/such", "number", -32601]);
});

eachWall("memory is flat over 200,000 calls", async (scene) => {
  // V8 enlarges both its generations in steps, at moments that vary, which would pass for a leak.
  const env = { DENO_V8_FLAGS: "--max-semi-space-size=4,--max-old-space-size=32" };
  const client = await scene.connect([scene.folder({ a: "text" }), "--rate-limit", "0"], { env });
  const peakAfter = async (calls) => {
    await Promise.all(Array.from({ length: 100 }, async () => {
      for (let count = 0; count < calls / 100; count++) {
        await client.text("read_file", { path: "a" });
      }
    }));
    return client.memory("VmHWM");
  };
  // The heap first grows to its working size.
  const [early, late] = [await peakAfter(60_000), await peakAfter(140_000)];
  assert(late - early < 30, `From ${early} MB to ${late} MB`);
}, { only: LINUX });
