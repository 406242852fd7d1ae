import { Failure } from "../../base/failure.ts";
import { InFlight } from "../../base/in_flight.ts";
import type { Limits } from "../../policy/settings.ts";
import type { Call, Outcome } from "../../protocol/call.ts";

const RULE = "limits.callSeconds";

/** A task's time is a multiple of a call's, so that one key of the policy governs both. */
const TASK_FACTOR = 20;

/** Half of the time for which a task is kept, which leaves the other half to fetch its result. */
const MAX_TASK_SECONDS = 30 * 60;

export function secondsFor({ isTask }: Call, { callSeconds }: Limits): number {
  if (!isTask) return callSeconds;
  return Math.max(callSeconds, Math.min(callSeconds * TASK_FACTOR, MAX_TASK_SECONDS));
}

interface Due {
  at: number;
  expire(): void;
}

/** Ends calls that take too long. They share one timer, as a timer each would cost more than a read. */
export class Deadlines {
  readonly #due = new InFlight<number, Due>();
  #nextId = 0;
  #alarm: { at: number; signal: AbortSignal } | undefined;

  /** Runs `work`, which is told a slightly earlier time, so that it can return what it has. */
  run(
    { seconds, controller }: { seconds: number; controller: AbortController },
    work: (deadline: number) => Promise<Outcome>,
  ): Promise<Outcome> {
    const ms = seconds * 1000;
    return new Promise((resolve) => {
      const expire = (): void => {
        const message =
          `Cannot finish the call: it took over ${seconds} s; ask for less, or raise ${RULE}`;
        resolve({ status: "failed", message, rule: RULE });
        controller.abort(new Failure(message, { rule: RULE }));
      };
      const id = this.#nextId++;
      this.#add(id, { at: performance.now() + ms, expire });
      work(Date.now() + ms - Math.min(ms / 4, 1000)).then((outcome) => {
        this.#due.delete(id);
        // Only a timeout that has a listener keeps the process alive.
        if (this.#due.size === 0) this.#alarm?.signal.removeEventListener("abort", this.#ring);
        resolve(outcome);
      });
    });
  }

  #add(id: number, due: Due): void {
    const { at } = due;
    const wasIdle = this.#due.size === 0;
    this.#due.add(id, due);
    const isSet = this.#alarm && this.#alarm.at <= at && !this.#alarm.signal.aborted;
    if (!isSet) {
      this.#alarm?.signal.removeEventListener("abort", this.#ring);
      const signal = AbortSignal.timeout(Math.max(1, Math.ceil(at - performance.now())));
      this.#alarm = { at, signal };
    }
    if (wasIdle || !isSet) this.#alarm!.signal.addEventListener("abort", this.#ring);
  }

  readonly #ring = (): void => {
    const calls = this.#due.entries().sort(([, a], [, b]) => a.at - b.at);
    this.#due.clear();
    for (const [id, due] of calls) {
      if (due.at <= performance.now()) due.expire();
      else this.#add(id, due);
    }
  };
}
