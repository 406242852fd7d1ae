import type { Policy } from "../../policy/policy.ts";

const WINDOW_MS = 60_000;

/** A limit that a call has met. */
export interface Throttle {
  /** The policy key of the limit. */
  rule: string;
  limit: number;
  waitMs: number;
}

/** The times of the calls in the last minute, oldest first. */
class Window {
  #times: number[] = [];
  #first = 0;

  /** How long until one more call fits. */
  waitMs(limit: number, now: number): number {
    while (this.#times[this.#first] <= now - WINDOW_MS) this.#first++;
    if (this.#first > this.#times.length / 2) {
      this.#times = this.#times.slice(this.#first);
      this.#first = 0;
    }
    if (this.#times.length - this.#first < limit) return 0;
    return Math.ceil(this.#times.at(-limit)! + WINDOW_MS - now);
  }

  add(now: number): void {
    this.#times.push(now);
  }
}

/** Counts calls over a sliding minute. The counts outlive a change of the limits. */
export class RateLimiter {
  readonly #windows = new Map<string, Window>();

  /** Counts a call, unless a limit refuses it. */
  admit(
    tool: string,
    { total, tools }: Policy["rateLimits"],
    now: number = performance.now(),
  ): Throttle | undefined {
    if (total === 0) return undefined;
    const limits = [{ rule: "rateLimits.total", limit: total }];
    if (Object.hasOwn(tools, tool) && tools[tool] > 0) {
      limits.unshift({ rule: `rateLimits.tools.${tool}`, limit: tools[tool] });
    }
    for (const { rule, limit } of limits) {
      if (!this.#windows.has(rule)) this.#windows.set(rule, new Window());
      const waitMs = this.#windows.get(rule)!.waitMs(limit, now);
      if (waitMs > 0) return { rule, limit, waitMs };
    }
    for (const { rule } of limits) this.#windows.get(rule)!.add(now);
  }
}
