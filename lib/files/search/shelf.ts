/** How long a thing must lie unused before it gives way to another. */
const IDLE_MS = 120_000;

/**
 * A map of bounded weight that turns newcomers away while all that it holds is in use. Searches
 * go round the same files, so dropping the oldest would always drop the one that is needed next.
 */
export class Shelf<V> {
  readonly #items = new Map<string, { value: V; weight: number; used: number }>();
  readonly #capacity: number;
  readonly #dropped: ((value: V) => void) | undefined;
  #weight = 0;
  #nextSweep = 0;

  constructor(capacity: number, dropped?: (value: V) => void) {
    this.#capacity = capacity;
    this.#dropped = dropped;
  }

  get(key: string): V | undefined {
    const item = this.#items.get(key);
    if (item) item.used = Date.now();
    return item?.value;
  }

  /** Makes room if it can. */
  hasRoom(weight: number): boolean {
    const now = Date.now();
    if (this.#weight + weight > this.#capacity && now >= this.#nextSweep) {
      this.#nextSweep = now + IDLE_MS / 10;
      for (const [key, { used }] of this.#items) if (used < now - IDLE_MS) this.delete(key);
    }
    return this.#weight + weight <= this.#capacity;
  }

  /** Returns whether there was room. */
  set(key: string, value: V, weight: number): boolean {
    this.delete(key);
    if (!this.hasRoom(weight)) return false;
    this.#items.set(key, { value, weight, used: Date.now() });
    this.#weight += weight;
    return true;
  }

  delete(key: string): void {
    const item = this.#items.get(key);
    if (!item) return;
    this.#items.delete(key);
    this.#weight -= item.weight;
    this.#dropped?.(item.value);
  }
}
