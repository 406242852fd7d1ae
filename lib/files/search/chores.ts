/** Work that may outlast the call that began it. */

import { type Checkpoint, pace } from "../../base/pace.ts";
import type { Scope } from "../scope.ts";

/** When a call must have its answer. */
export interface Patience {
  signal: AbortSignal;
  until: number;
}

export class Chores {
  readonly #lifetime: AbortSignal;
  #waiting = 0;
  #latest: AbortController | undefined;

  constructor(lifetime: AbortSignal) {
    this.#lifetime = lifetime;
  }

  /** The scope of a call, cut loose from it. */
  detach(scope: Scope, signal: AbortSignal = this.#lifetime): Scope {
    const turn = pace(signal);
    // While no call waits, a pause is a timer that does not keep the process alive.
    const checkpoint: Checkpoint = () => turn()?.then(() => this.#waiting > 0 ? undefined : rest());
    return { ...scope, signal, checkpoint, touch: () => {} };
  }

  /** Waits for work as long as a call can. It gives nothing if the time runs out first. */
  wait<T>(work: Promise<T>, { signal, until }: Patience): Promise<T | undefined> {
    const { promise, resolve, reject } = Promise.withResolvers<T | undefined>();
    const ms = Math.min(Math.max(until - Date.now(), 50), 2 ** 31 - 1);
    const timer = setTimeout(() => resolve(undefined), ms);
    const stop = (): void => reject(signal.reason);
    signal.addEventListener("abort", stop);
    work.then(resolve, reject);
    this.#waiting++;
    return promise.finally(() => {
      this.#waiting--;
      clearTimeout(timer);
      signal.removeEventListener("abort", stop);
    });
  }

  /** Starts a job in the background, in place of the last one. */
  start(scope: Scope, job: (scope: Scope) => Promise<void>): void {
    this.#latest?.abort();
    this.#latest = new AbortController();
    const own = this.detach(scope, AbortSignal.any([this.#lifetime, this.#latest.signal]));
    // Whatever stops it, the next call meets again, and reports.
    rest().then(() => job(own)).catch(() => {});
  }
}

function rest(): Promise<void> {
  return new Promise((resolve) => Deno.unrefTimer(Number(setTimeout(resolve, 1))));
}
