import { divertConsole } from "../divert_console.ts";
import type { Declaration } from "../features/definition.ts";
import { type Feature, keyOf } from "../protocol/catalog.ts";
import type { Outcome } from "../protocol/host.ts";
import { type Environment, Executor, type Job, outcomeOf } from "./executor.ts";
import { batchSender, LEAVING, type Order, type Report } from "./worker_channel.ts";

interface WorkerScope {
  onmessage: (event: MessageEvent<Environment | Order[]>) => void;
  postMessage(json: string): void;
  close(): void;
}

/**
 * Makes this module the worker of an isolated server. Call it before any top-level `await`, with
 * every feature that has `needs`.
 *
 * @example
 * ```ts
 * import { builtins, serveWorker } from "@mcp-secure-local/server";
 *
 * if ("WorkerGlobalScope" in globalThis) serveWorker(Object.values(builtins));
 * ```
 */
export function serveWorker(features: Iterable<Feature>): void {
  if (!("WorkerGlobalScope" in globalThis)) {
    throw new TypeError('Cannot serve as a worker here: pass this module\'s URL as "isolate"');
  }
  divertConsole();
  const scope = globalThis as unknown as WorkerScope;
  const definitions = new Map(Array.from(features, (one) => [keyOf(one), one as Declaration]));
  const controllers = new Map<number, AbortController>();
  // Results become JSON in the end, so one that cannot must fail here, by itself.
  const post = batchSender<string>((reports) => scope.postMessage(`[${reports.join(",")}]`));
  const report = (one: Report): void => post(JSON.stringify(one));
  let executor: Executor;

  async function run(id: number, { key, job }: { key: string; job: Job }): Promise<void> {
    const definition = definitions.get(key);
    const controller = new AbortController();
    controllers.set(id, controller);
    const outcome: Outcome = definition
      ? await executor.run(definition, job, {
        signal: controller.signal,
        emit: (event) => report({ id, event }),
      })
      : { status: "crashed", detail: `The worker lacks the ${key}; pass it to serveWorker` };
    if (job.action !== "watch" || outcome.status !== "ok") controllers.delete(id);
    if (job.action === "watch" && outcome.status !== "ok") controller.abort();
    try {
      report({ id, outcome });
    } catch (error) {
      report({ id, outcome: outcomeOf(error) });
    }
  }

  // The server hears of an error, but not of a worker that leaves by `close` or `Deno.exit`.
  scope.close = () => scope.postMessage(LEAVING);
  addEventListener("unload", scope.close);
  scope.onmessage = ({ data }) => {
    if (!Array.isArray(data)) return void (executor = new Executor(data));
    for (const order of data) {
      if ("job" in order) run(order.id, order);
      else {
        controllers.get(order.id)?.abort();
        controllers.delete(order.id);
        report({ id: order.id, stopping: true });
      }
    }
  };
}
