/** Lets a limited number of calls run at once. The rest wait, first come first served. */
export class Gate {
  limit: number;
  #running = 0;
  readonly #waiting: (() => void)[] = [];
  #relief: PromiseWithResolvers<void> | undefined;

  constructor(limit: number) {
    this.limit = limit;
  }

  /** Takes a place. Returns a promise only if there is a wait. */
  enter(): Promise<void> | undefined {
    if (this.#running >= this.limit) return new Promise((resolve) => this.#waiting.push(resolve));
    this.#running++;
  }

  leave(): void {
    this.#running--;
    while (this.#running < this.limit && this.#waiting.length > 0) {
      this.#running++;
      this.#waiting.shift()!();
    }
    if (this.#waiting.length >= this.limit) return;
    this.#relief?.resolve();
    this.#relief = undefined;
  }

  /**
   * While as many wait as may run, a promise of room. Until then transports keep reading, so that a
   * cancellation can still get through to a full server.
   */
  congestion(): Promise<void> | undefined {
    if (this.#waiting.length < this.limit) return undefined;
    return (this.#relief ??= Promise.withResolvers()).promise;
  }
}
