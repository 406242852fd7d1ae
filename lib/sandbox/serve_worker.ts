import { divertConsole } from "../base/divert_console.ts";
import { InFlight } from "../base/in_flight.ts";
import { type Call, type Outcome, outcomeOf } from "../protocol/call.ts";
import { definitionOf, type Feature, keyOf } from "../protocol/definition.ts";
import { type Bell, ring } from "./bell.ts";
import { LocalRunner } from "./local_runner.ts";
import {
  ASSISTANT_WANTED,
  batchSender,
  type FromWorker,
  LEAVING,
  type SentCall,
  type Setup,
  STARTED,
  type ToWorker,
} from "./worker_channel.ts";

interface WorkerScope {
  onmessage: (event: MessageEvent<Setup | ToWorker[]>) => void;
  postMessage(json: string, ports?: MessagePort[]): void;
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
  const definitions = new Map(Array.from(features, (one) => [keyOf(one), definitionOf(one)]));
  const controllers = new InFlight<number, AbortController>();
  // Results become JSON in the end, so one that cannot must fail here, by itself.
  const post = batchSender<string>((reports) => {
    scope.postMessage(`[${reports.join(",")}]`);
    ring(bell);
  });
  const report = (one: FromWorker): void => post(JSON.stringify(one));
  let runner: LocalRunner;
  let bell: Bell;

  async function run(id: number, { key, deadline, ...call }: SentCall): Promise<void> {
    const definition = definitions.get(key);
    const controller = new AbortController();
    controllers.add(id, controller);
    const emit: Call["emit"] = (event) => report({ id, event });
    const outcome: Outcome = definition
      ? await runner.run({ ...call, definition, controller, emit }, deadline)
      : { status: "crashed", detail: `The worker lacks the ${key}; pass it to serveWorker` };
    if (call.action !== "watch" || outcome.status !== "ok") controllers.delete(id);
    if (call.action === "watch" && outcome.status !== "ok") controller.abort();
    try {
      report({ id, outcome });
    } catch (error) {
      report({ id, outcome: outcomeOf(error) });
    }
  }

  function startAssistant(): MessagePort {
    const { port1, port2 } = new MessageChannel();
    scope.postMessage(ASSISTANT_WANTED, [port2]);
    return port1;
  }

  // The server hears of an error, but not of a worker that leaves by `close` or `Deno.exit`.
  scope.close = () => scope.postMessage(LEAVING);
  addEventListener("unload", scope.close);
  scope.onmessage = ({ data }) => {
    if (!Array.isArray(data)) {
      bell = data.bell;
      const isHelped = data.mayHaveAssistant && navigator.hardwareConcurrency > 1;
      return void (runner = new LocalRunner(
        data.environment,
        isHelped ? startAssistant : undefined,
      ));
    }
    for (const message of data) {
      if ("call" in message) run(message.id, message.call);
      else {
        controllers.get(message.id)?.abort();
        controllers.delete(message.id);
        report({ id: message.id, stopping: true });
      }
    }
  };
  scope.postMessage(STARTED);
}
