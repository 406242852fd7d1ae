import { assert, assertEquals, assertMatch, assertThrows } from "@std/assert";
import { z } from "zod";
import { MAX_KEPT, MAX_LIFE_MS, MAX_RUNNING } from "../../lib/protocol/tasks/store.ts";
import { builtins, defineTool, Failure } from "../../mod.ts";
import { meta, pause, STATELESS, textOf, until } from "../support/peer.ts";
import { eachWall, peerOf, test } from "../support/scene.ts";

const IN_SESSION = "2025-11-25";
const EXTENSION = { extensions: { "io.modelcontextprotocol/tasks": {} } };
const RELATED = "io.modelcontextprotocol/related-task";

/** A tool that waits until the test gives it the rest of its work. */
function heldTool(options = {}) {
  const runs = [];
  const tool = defineTool({
    name: "hold",
    task: true,
    async run(_, context) {
      // After an answer from the client it starts over, and has its work already.
      let run = runs.find(({ context: { signal } }) => signal === context.signal);
      if (!run) runs.push(run = { context, ...Promise.withResolvers() });
      context.signal.addEventListener("abort", () => run.reject(context.signal.reason));
      return (await run.promise)(context);
    },
    ...options,
  });
  return { tool, run: (at = 0) => until(() => runs[at]) };
}

/** A client that speaks of tasks in the same words, whichever design its revision has. */
async function connect(server, revision) {
  const peer = await peerOf(server).begin(revision, { ...EXTENSION, elicitation: {} });
  const get = (taskId) => peer.result("tasks/get", { taskId });
  const reached = (taskId, ...statuses) =>
    until(async () => {
      const task = await get(taskId);
      return statuses.includes(task.status) && task;
    });
  async function start(args) {
    const result = await peer.result("tools/call", { name: "hold", arguments: args, task: {} });
    return (result.task ?? result).taskId;
  }
  const outcome = (taskId) =>
    revision === STATELESS
      ? reached(taskId, "completed", "failed")
      : peer.request("tasks/result", { taskId });
  return { peer, get, reached, start, outcome };
}

const seats = async ({ elicit }) =>
  `${
    (await elicit({ key: "seats", message: "?", form: z.object({ n: z.int() }) })).content.n
  } seats`;

for (const revision of [IN_SESSION, STATELESS]) {
  test(`a task outlives its request, shows progress and keeps its result (${revision})`, async (scene) => {
    const { tool, run } = heldTool();
    const { get, start, outcome } = await connect(scene.server({ features: [tool] }), revision);
    const id = await start();
    const { context, resolve } = await run();
    context.progress(1, { total: 4 });
    const { status, statusMessage, ttl, ttlMs } = await get(id);
    assertEquals([status, statusMessage, ttl ?? ttlMs], ["working", "1 of 4", MAX_LIFE_MS]);
    assert(context.deadline - Date.now() > 9 * 60_000);
    resolve(() => "done");
    for (let times = 0; times < 2; times++) {
      assertEquals(textOf((await outcome(id)).result), "done");
    }
    assertEquals((await get(id)).status, "completed");
  });

  test(`a task is cancelled by its own method, and stays so (${revision})`, async (scene) => {
    const { tool, run } = heldTool();
    const { peer, get, start } = await connect(scene.server({ features: [tool] }), revision);
    const taskId = await start();
    const { context } = await run();
    peer.send({ method: "notifications/cancelled", params: { requestId: 1001 } });
    assertEquals((await get(taskId)).status, "working");
    await peer.result("tasks/cancel", { taskId });
    assert(context.signal.aborted);
    const { status, result } = await get(taskId);
    assertEquals([status, result], ["cancelled", undefined]);
    const again = await peer.request("tasks/cancel", { taskId });
    assertEquals(again.error?.code, revision === STATELESS ? undefined : -32602);
  });

  test(`a failure is a result, and a crash tells nothing (${revision})`, async (scene) => {
    const { tool, run } = heldTool();
    const { get, start, outcome } = await connect(scene.server({ features: [tool] }), revision);
    const [failed, crashed] = await Promise.all([start(), start()]);
    (await run(0)).reject(new Failure("No room"));
    (await run(1)).reject(new Error("private"));
    const { result } = await outcome(failed);
    assertEquals([result.isError, textOf(result)], [true, "No room"]);
    assertEquals((await get(failed)).status, revision === STATELESS ? "completed" : "failed");
    const said = JSON.stringify([await outcome(crashed), await get(crashed)]);
    assert(said.includes("Internal error") && !said.includes("private"), said);
    assertEquals((await get(crashed)).status, "failed");
  });

  test(`a task can ask the person (${revision})`, async (scene) => {
    const { tool, run } = heldTool();
    const client = await connect(scene.server({ features: [tool] }), revision);
    const taskId = await client.start();
    (await run()).resolve(seats);
    const { inputRequests } = await client.reached(taskId, "input_required");
    const answer = { action: "accept", content: { n: 3 } };
    if (revision === STATELESS) {
      assertEquals(inputRequests.seats.method, "elicitation/create");
      await client.peer.result("tasks/update", { taskId, inputResponses: { seats: answer } });
    } else {
      client.peer.answers["elicitation/create"] = ({ _meta }) =>
        _meta[RELATED].taskId === taskId && answer;
    }
    assertEquals(textOf((await client.outcome(taskId)).result), "3 seats");
  });

  test(`a task belongs to its caller, and ends with it (${revision})`, async (scene) => {
    const { tool, run } = heldTool();
    const server = scene.server({ features: [tool] });
    const [owner, other] = [await connect(server, revision), await connect(server, revision)];
    const taskId = await owner.start();
    for (const method of ["get", "cancel", revision === STATELESS ? "update" : "result"]) {
      const { code, message } = await other.peer.error(`tasks/${method}`, { taskId });
      assertEquals([code, message.startsWith("Unknown task")], [-32602, true]);
    }
    if (revision !== STATELESS) assertEquals((await other.peer.result("tasks/list")).tasks, []);
    const { signal } = (await run()).context;
    assert(!signal.aborted);
    server.close();
    assert(signal.aborted);
  });

  test(`a task meets the deadline and is in the audit log (${revision})`, async (scene) => {
    const policy = { limits: { callSeconds: 0.05 }, audit: { file: scene.path("audit") } };
    const server = scene.server({ features: [heldTool().tool], policy });
    const { start, outcome } = await connect(server, revision);
    assertMatch(textOf((await outcome(await start())).result), /it took over 1 s/);
    const { name, rule } = JSON.parse(scene.read("audit"));
    assertEquals([name, rule], ["hold", "limits.callSeconds"]);
  });

  test(`a task hands over nothing that is no longer granted (${revision})`, async (scene) => {
    const { tool, run } = heldTool({ needs: ["read"] });
    const policy = { read: [scene.folder({ a: "text" })], offline: true, logLevel: "off" };
    const server = scene.server({ features: [tool], policy });
    const { peer, start, reached, outcome } = await connect(server, revision);
    const [ended, running] = await Promise.all([start(), start()]);
    (await run(0)).resolve(async ({ files }) => (await files.read("a")).text);
    await reached(ended, "completed");
    const { signal } = (await run(1)).context;
    server.setPolicy({ ...policy, deny: ["a"] });
    assertMatch((await peer.error("tasks/get", { taskId: ended })).message, /Unknown task/);
    assertMatch((await outcome(running)).error.message, /the policy has changed/);
    assert(signal.aborted);
  });

  test(`only so many tasks run at once (${revision})`, async (scene) => {
    const server = scene.server({ features: [heldTool({ task: "required" }).tool] });
    const { peer, start } = await connect(server, revision);
    const [taskId] = await Promise.all(Array.from({ length: MAX_RUNNING }, () => start()));
    const { code, message } = await peer.error("tools/call", { name: "hold", task: {} });
    assertEquals(code, -31003);
    assertMatch(message, /16 are running; wait for one, or cancel one/);
    await peer.result("tasks/cancel", { taskId });
    assert(await start());
  });
}

test("results are kept until they are fetched, up to a bound", async (scene) => {
  const tool = defineTool({ name: "hold", task: true, run: () => "done" });
  const client = await connect(scene.server({ features: [tool], pageSize: 50 }), IN_SESSION);
  const ids = [];
  while (ids.length < MAX_KEPT) {
    ids.push(await client.start());
    await client.reached(ids.at(-1), "completed");
  }
  const refused = await client.peer.error("tools/call", { name: "hold", task: {} });
  assertMatch(refused.message, /64 have not been asked for their results/);
  await client.outcome(ids.splice(5, 1)[0]);
  ids.push(await client.start());
  const first = await client.peer.result("tasks/list");
  const second = await client.peer.result("tasks/list", { cursor: first.nextCursor });
  assertEquals([...first.tasks, ...second.tasks].map(({ taskId }) => taskId), ids);
  assertEquals((await client.peer.error("tasks/list", { cursor: "stale" })).code, -32602);
});

test("a task lives as long as was asked, and no longer than an hour", async (scene) => {
  const { tool, run } = heldTool();
  const { peer } = await connect(scene.server({ features: [tool] }), IN_SESSION);
  const start = async (ttl) =>
    (await peer.result("tools/call", { name: "hold", task: { ttl } })).task;
  const { taskId } = await start(300);
  assertMatch((await peer.error("tasks/result", { taskId })).message, /expired/);
  assert((await run()).context.signal.aborted);
  assertMatch((await peer.error("tasks/get", { taskId })).message, /Unknown task/);
  assertEquals((await start(1e12)).ttl, MAX_LIFE_MS);
});

test("what a task needs, or cannot be, is refused as each revision says", async (scene) => {
  const plain = defineTool({ name: "plain", run: () => "plain" });
  const quick = defineTool({ name: "quick", task: true, run: () => "quick" });
  const server = scene.server({ features: [heldTool({ task: "required" }).tool, plain, quick] });
  const code = async (peer, ...request) => (await peer.error(...request)).code;
  const support = async (peer) =>
    (await peer.result("tools/list")).tools.map(({ execution }) => execution?.taskSupport);

  const { peer } = await connect(server, IN_SESSION);
  assertEquals(await support(peer), ["required", undefined, "optional"]);
  assertEquals(await code(peer, "tools/call", { name: "hold" }), -32601);
  assertEquals(await code(peer, "tools/call", { name: "plain", task: {} }), -32601);
  assertEquals(await code(peer, "tools/call", { name: "quick", task: { ttl: "x" } }), -32602);
  assertEquals(await peer.text("quick"), "quick");

  const old = await peerOf(server).begin("2025-06-18");
  assertEquals(await support(old), [undefined, undefined, undefined]);
  assertEquals(textOf(await old.result("tools/call", { name: "quick", task: {} })), "quick");
  assertEquals(await code(old, "tasks/list"), -32601);

  const without = await peerOf(server).begin(STATELESS);
  assertEquals(await code(without, "tools/call", { name: "hold" }), -32021);
  assertEquals(await code(without, "tasks/get", { taskId: "a" }), -32021);
  assertEquals(await (await connect(server, STATELESS)).peer.text("quick"), "quick");
  assertThrows(() => heldTool({ task: "yes" }), TypeError, '"task" must be');
});

test("a listener hears how its own tasks end", async (scene) => {
  const { tool, run } = heldTool();
  const { peer, start } = await connect(scene.server({ features: [tool] }), STATELESS);
  const taskId = await start();
  const params = { notifications: { taskIds: [taskId, "other"] }, _meta: meta(EXTENSION) };
  peer.send({ id: "s", method: "subscriptions/listen", params });
  assertEquals((await peer.take()).params.notifications, { taskIds: [taskId] });
  (await run()).resolve(() => "done");
  const { status, result } = (await peer.take("notifications/tasks")).params;
  assertEquals([status, textOf(result)], ["completed", "done"]);
});

test("a call that is cancelled before it becomes a task leaves none", async (scene) => {
  const { tool, run } = heldTool();
  const { peer } = await connect(scene.server({ features: [tool] }), STATELESS);
  peer.send({ id: 1, method: "tools/call", params: { name: "hold", _meta: meta(EXTENSION) } });
  const { signal } = (await run()).context;
  peer.send({ method: "notifications/cancelled", params: { requestId: 1 } });
  await until(() => signal.aborted);
  await pause(450);
  assertEquals(peer.heard, []);
});

eachWall("the searches run as tasks, under the same rules", async (scene) => {
  const client = await scene.connect([scene.folder({ a: "needle\n", ".env": "needle\n" })]);
  const { tools } = await client.result("tools/list");
  assertEquals(
    tools.filter(({ execution }) => execution).map(({ name }) => name),
    [builtins.findPassages.name, builtins.searchText.name],
  );
  const call = { name: "search_text", arguments: { pattern: "needle" } };
  const { task: { taskId } } = await client.result("tools/call", { ...call, task: {} });
  assertEquals(await client.result("tasks/result", { taskId }), {
    ...await client.result("tools/call", call),
    _meta: { [RELATED]: { taskId } },
  });
  assertEquals((await client.take("notifications/tasks/status")).params.status, "completed");
  assertEquals((await client.finish()).code, 0);
});
