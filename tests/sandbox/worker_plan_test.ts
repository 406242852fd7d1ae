import { assertEquals, assertNotEquals } from "@std/assert";
import { pathToFileURL } from "node:url";
import { startAhead, startWorker } from "../../lib/sandbox/worker_plan.ts";
import { test } from "../support/scene.ts";

const nextFrom = (source) => new Promise((resolve) => source.onmessage = (e) => resolve(e.data));

test("a worker that started ahead serves once, and only a plan with its permissions", async (scene) => {
  const root = scene.folder();
  const channel = new BroadcastChannel(root);
  scene.defer(() => channel.close());
  const module = pathToFileURL(scene.file(
    "worker.js",
    `const [id, path] = [crypto.randomUUID(), ${JSON.stringify(root)}];
    const mayRead = Deno.permissions.querySync({ name: "read", path }).state === "granted";
    onmessage = () => postMessage({ id, mayRead });
    new BroadcastChannel(path).postMessage(id);`,
  ));
  const planFor = (read) => ({ module, name: "file", permissions: { read } });
  function ask(plan) {
    const worker = startWorker(plan);
    scene.defer(() => worker.terminate());
    worker.postMessage("who");
    return nextFrom(worker);
  }

  startAhead(planFor([root]));
  const id = await nextFrom(channel);
  assertEquals(await ask(planFor([root])), { id, mayRead: true });
  assertNotEquals((await ask(planFor([root]))).id, id);

  startAhead(planFor([root]));
  assertEquals((await ask(planFor([]))).mayRead, false);
});
