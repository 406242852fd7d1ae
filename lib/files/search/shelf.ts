/** How long a thing must lie unused before it gives way to another. */
const IDLE_MS = 120_000;
/** No shelf may take all the room, or one kind of thing could crowd out the others. */
const MAX_SHARE = 0.7;

/** The memory that some shelves share. */
export class Room {
  readonly shelves: { sweep(): void }[] = [];
  weight = 0;
  nextSweep = 0;

  constructor(readonly capacity: number) {}
}

/**
 * A map of bounded weight that turns newcomers away while all that it holds is in use. Searches
 * go round the same files, so dropping the oldest would always drop the one that is needed next.
 */
export class Shelf<V> {
  readonly #items = new Map<string, { value: V; weight: number; used: number }>();
  readonly #room: Room;
  readonly #dropped: ((value: V) => void) | undefined;
  #weight = 0;

  constructor(room: Room, dropped?: (value: V) => void) {
    this.#room = room;
    this.#dropped = dropped;
    room.shelves.push(this);
  }

  get(key: string): V | undefined {
    const item = this.#items.get(key);
    if (item) item.used = Date.now();
    return item?.value;
  }

  /** Makes room if it can. */
  hasRoom(weight: number): boolean {
    const room = this.#room;
    if (!this.#fits(weight) && Date.now() >= room.nextSweep) {
      room.nextSweep = Date.now() + IDLE_MS / 10;
      for (const shelf of room.shelves) shelf.sweep();
    }
    return this.#fits(weight);
  }

  /** Returns whether there was room. */
  set(key: string, value: V, weight: number): boolean {
    this.delete(key);
    if (!this.hasRoom(weight)) return false;
    this.#items.set(key, { value, weight, used: Date.now() });
    this.#weigh(weight);
    return true;
  }

  delete(key: string): void {
    const item = this.#items.get(key);
    if (!item) return;
    this.#items.delete(key);
    this.#weigh(-item.weight);
    this.#dropped?.(item.value);
  }

  /** Drops what lies unused. */
  sweep(): void {
    const since = Date.now() - IDLE_MS;
    for (const [key, { used }] of this.#items) if (used < since) this.delete(key);
  }

  #fits(weight: number): boolean {
    const { capacity, weight: all } = this.#room;
    return all + weight <= capacity && this.#weight + weight <= capacity * MAX_SHARE;
  }

  #weigh(change: number): void {
    this.#weight += change;
    this.#room.weight += change;
  }
}
