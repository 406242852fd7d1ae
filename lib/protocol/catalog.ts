import { type Definition, type Feature, keyOf } from "./definition.ts";

export type ListName = "tools" | "resources" | "prompts";

export const ALL_LISTS: ListName[] = ["tools", "resources", "prompts"];

/** A list has changed, or one resource has. */
export type Change = { list: ListName } | { uri: string };

const LISTS: Record<Feature["kind"], ListName | undefined> = {
  tool: "tools",
  resource: "resources",
  template: "resources",
  prompt: "prompts",
  method: undefined,
};

/** The features of a server, in the order in which they were added. */
export class Catalog {
  readonly #definitions = new Map<string, Definition>();
  readonly #listeners = new Set<(change: Change) => void>();

  add(definition: Definition): void {
    const key = keyOf(definition);
    if (this.#definitions.has(key)) {
      throw new TypeError(
        `Cannot add the ${definition.kind} "${definition.name}": the name is taken; remove the other first`,
      );
    }
    this.#definitions.set(key, definition);
    this.#announceList(definition);
  }

  remove(feature: Feature): void {
    if (this.#definitions.delete(keyOf(feature))) this.#announceList(feature);
  }

  find(kind: Feature["kind"], name: string): Definition | undefined {
    return this.#definitions.get(keyOf({ kind, name }));
  }

  /** The definitions of these kinds, or of every kind. */
  all(...kinds: Feature["kind"][]): Definition[] {
    const all = [...this.#definitions.values()];
    return kinds.length === 0 ? all : all.filter(({ kind }) => kinds.includes(kind));
  }

  /** Calls `listener` on every change, until the returned function is called. */
  listen(listener: (change: Change) => void): () => void {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  }

  announce(change: Change): void {
    for (const listener of this.#listeners) listener(change);
  }

  #announceList({ kind }: Feature): void {
    const list = LISTS[kind];
    if (list) this.announce({ list });
  }
}
