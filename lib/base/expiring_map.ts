/** A map that forgets: entries expire, and the oldest go first when it is full. */
export class ExpiringMap<V> {
  readonly #entries = new Map<string, { value: V; weight: number; expires: number }>();
  readonly #lifeMs: number;
  readonly #capacity: number;
  #weight = 0;

  constructor({ lifeMs, capacity }: { lifeMs: number; capacity: number }) {
    this.#lifeMs = lifeMs;
    this.#capacity = capacity;
  }

  get(key: string): V | undefined {
    const entry = this.#entries.get(key);
    return entry && entry.expires > Date.now() ? entry.value : undefined;
  }

  /** `weight` is how much of the capacity the entry takes. */
  set(key: string, value: V, weight = 1): void {
    this.#delete(key);
    const now = Date.now();
    this.#entries.set(key, { value, weight, expires: now + this.#lifeMs });
    this.#weight += weight;
    for (const [oldest, { expires }] of this.#entries) {
      if (expires > now && this.#weight <= this.#capacity) break;
      this.#delete(oldest);
    }
  }

  #delete(key: string): void {
    this.#weight -= this.#entries.get(key)?.weight ?? 0;
    this.#entries.delete(key);
  }
}
