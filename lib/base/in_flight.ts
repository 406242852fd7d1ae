/**
 * A map for what comes and goes with each call. V8 links each outgrown table of a `Map` to the next
 * one, and leaves its entries in place. A plain `Map` therefore keeps every finished call, with its
 * result, until a full collection.
 */
export class InFlight<Key, Value> {
  readonly #slots = new Map<Key, { value: Value | undefined }>();

  get size(): number {
    return this.#slots.size;
  }

  get(key: Key): Value | undefined {
    return this.#slots.get(key)?.value;
  }

  /** The key must not be in use. */
  add(key: Key, value: Value): void {
    this.#slots.set(key, { value });
  }

  delete(key: Key): void {
    const slot = this.#slots.get(key);
    if (slot) slot.value = undefined;
    this.#slots.delete(key);
  }

  entries(): [Key, Value][] {
    return Array.from(this.#slots, ([key, { value }]) => [key, value!]);
  }

  values(): Value[] {
    return Array.from(this.#slots.values(), ({ value }) => value!);
  }

  clear(): void {
    this.#slots.clear();
  }
}
