import { attempt } from "../base/attempt.ts";
import { InFlight } from "../base/in_flight.ts";
import type { Call, Outcome } from "../protocol/call.ts";
import { keyOf } from "../protocol/definition.ts";
import { makeBell, stayAwakeAfter } from "./bell.ts";
import type { Environment, Runner } from "./runner.ts";
import {
  ASSISTANT_WANTED,
  batchSender,
  type FromWorker,
  LEAVING,
  type Setup,
  STARTED,
  type ToWorker,
} from "./worker_channel.ts";
import { startWorker, type WorkerPlan } from "./worker_plan.ts";

/** How long a worker may ignore a stop before it counts as stuck. */
const PATIENCE_MS = 5000;

interface WorkerOptions {
  /** Made at the first call. If the worker is still starting then, this thread has time to spare. */
  environment(state: { isStarting: boolean }): Environment;
  /** A second thread that the worker may ask for. */
  assistant?: WorkerPlan;
}

interface Link {
  worker: Worker;
  isStarting: boolean;
  isSetUp: boolean;
  send(message: ToWorker): void;
}

interface Running {
  call: Call;
  /** Absent once the call has its outcome. Only a watch outlives that. */
  settle?: (outcome: Outcome) => void;
}

/** Runs handlers in one worker, which starts on first use and is replaced if it dies. */
export class WorkerRunner implements Runner {
  readonly #plan: WorkerPlan;
  readonly #options: WorkerOptions;
  readonly #running = new InFlight<number, Running>();
  readonly #bell = makeBell();
  #link: Link | undefined;
  #assistant: Worker | undefined;
  #watchdog: ReturnType<typeof setTimeout> | undefined;
  #nextId = 0;
  #retired = false;

  constructor(plan: WorkerPlan, options: WorkerOptions) {
    this.#plan = plan;
    this.#options = options;
  }

  run(call: Call, deadline: number): Promise<Outcome> {
    const { definition, action, input, caller, usable, answers, controller } = call;
    const id = this.#nextId++;
    return new Promise((settle) => {
      this.#running.add(id, { call, settle });
      controller.signal.addEventListener("abort", () => this.#stop(id));
      try {
        const sent = { key: keyOf(definition), action, input, caller, usable, answers, deadline };
        const link = this.#link ??= this.#start();
        if (!link.isSetUp) this.#setUp(link);
        link.send({ id, call: sent });
      } catch (error) {
        this.#lose(String(error));
      }
    });
  }

  /** Starts the worker ahead of its first call. If that fails, the call will say why. */
  warm(): void {
    this.#link ??= attempt(() => this.#start());
  }

  retire(): void {
    this.#retired = true;
    this.#endIfIdle();
  }

  #start(): Link {
    const worker = startWorker(this.#plan);
    worker.onmessage = ({ data, ports }: MessageEvent<string>) => {
      if (worker !== this.#link?.worker) return;
      if (data === STARTED) return this.#link.isStarting = false;
      if (data === LEAVING) return this.#lose("a handler ended it");
      if (data === ASSISTANT_WANTED) return attempt(() => this.#startAssistant(ports[0]));
      this.#calm();
      for (const report of JSON.parse(data) as FromWorker[]) this.#hear(report);
      this.#endIfIdle();
    };
    worker.onerror = (event) => {
      event.preventDefault();
      if (worker === this.#link?.worker) this.#lose(event.message);
    };
    const send = batchSender<ToWorker>((batch) => {
      const post = (): void => this.#post(worker, batch);
      // Among other calls, this thread has better things to do.
      if (this.#running.size === 1) stayAwakeAfter(this.#bell, post);
      else post();
    });
    return { worker, isStarting: true, isSetUp: false, send };
  }

  #setUp(link: Link): void {
    const { environment, assistant } = this.#options;
    const setup: Setup = {
      environment: environment(link),
      mayHaveAssistant: !!assistant,
      bell: this.#bell,
    };
    link.worker.postMessage(setup);
    link.isSetUp = true;
  }

  /** Nothing waits for it, so its failure needs no answer. */
  #startAssistant(port: MessagePort): void {
    this.#assistant?.terminate();
    this.#assistant = startWorker(this.#options.assistant!);
    this.#assistant.onerror = (event) => event.preventDefault();
    this.#assistant.postMessage(undefined, [port]);
  }

  #post(worker: Worker, batch: ToWorker[]): void {
    try {
      worker.postMessage(batch);
    } catch (error) {
      // A schema made an argument that cannot be cloned. Only that call fails.
      if (batch.length > 1) return batch.forEach((message) => this.#post(worker, [message]));
      this.#hear({ id: batch[0].id, outcome: { status: "crashed", detail: String(error) } });
    }
  }

  #hear(report: FromWorker): void {
    const running = this.#running.get(report.id);
    if (!running) return;
    const { call, settle } = running;
    if ("event" in report) return call.emit(report.event);
    if ("outcome" in report) {
      settle?.(report.outcome);
      running.settle = undefined;
      const watching = call.action === "watch" && report.outcome.status === "ok";
      if (watching && !call.controller.signal.aborted) return;
    }
    if (!running.settle) this.#running.delete(report.id);
  }

  #stop(id: number): void {
    if (!this.#running.get(id)) return;
    this.#link?.send({ id, stop: true });
    this.#watchdog ??= setTimeout(() => this.#lose("it no longer answers"), PATIENCE_MS);
  }

  #calm(): void {
    // Deno loads its timers on first use, which would hold up the first answer.
    if (this.#watchdog !== undefined) clearTimeout(this.#watchdog);
    this.#watchdog = undefined;
  }

  #lose(cause: string): void {
    const { name } = this.#plan;
    const lost = this.#running.values();
    this.#end();
    const message =
      `Cannot finish the call: the ${name} worker stopped; a new one takes the next call`;
    for (const { call, settle } of lost) {
      if (settle) {
        settle({ status: "crashed", detail: `The ${name} worker stopped: ${cause}`, message });
      } else call.emit({ type: "lost" });
    }
  }

  #endIfIdle(): void {
    if (!this.#retired) return;
    const awaited = ({ call, settle }: Running): boolean =>
      settle !== undefined && !call.controller.signal.aborted;
    if (this.#running.values().some(awaited)) return;
    for (const { settle } of this.#running.values()) settle?.({ status: "cancelled" });
    this.#end();
  }

  #end(): void {
    this.#calm();
    this.#link?.worker.terminate();
    this.#assistant?.terminate();
    this.#link = this.#assistant = undefined;
    this.#running.clear();
  }
}
