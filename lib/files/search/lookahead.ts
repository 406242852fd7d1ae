import type { Listener } from "./omissions.ts";

/**
 * A walk that can run ahead of its reader. What it leaves out is told only when the reader gets
 * there, so a page that ends early says the same either way.
 */
export class Lookahead<Entry> implements IterableIterator<Entry> {
  readonly #walk: Iterator<Entry>;
  readonly #queue: (IteratorResult<Entry> | (() => void))[] = [];
  #taken = 0;
  #isAhead = false;

  constructor(walk: (omissions: Listener) => Iterable<Entry>, omissions: Listener) {
    const tell = (news: () => void): unknown => this.#isAhead ? this.#queue.push(news) : news();
    this.#walk = walk({
      count: (reason, path) => tell(() => omissions.count(reason, path)),
      fail: (path, cause) => tell(() => omissions.fail(path, cause)),
    })[Symbol.iterator]();
  }

  /** How far it has run ahead, in entries and omissions. */
  get lead(): number {
    return this.#queue.length - this.#taken;
  }

  next(): IteratorResult<Entry> {
    while (this.#taken < this.#queue.length) {
      const queued = this.#queue[this.#taken++];
      if (typeof queued !== "function") return queued;
      queued();
    }
    this.#isAhead = false;
    return this.#walk.next();
  }

  [Symbol.iterator](): this {
    return this;
  }

  /** The entries that the walk has not reached yet. The reader still gets each in its turn. */
  *ahead(): Generator<Entry> {
    this.#isAhead = true;
    this.#queue.splice(0, this.#taken);
    this.#taken = 0;
    for (let step = this.#walk.next(); !step.done; step = this.#walk.next()) {
      this.#queue.push(step);
      yield step.value;
    }
  }
}
