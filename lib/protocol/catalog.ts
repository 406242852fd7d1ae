import type { JsonObject } from "./jsonrpc.ts";

/** Something that the policy can grant to a handler. */
export type Capability = "read" | "write" | "search" | "fetch";

/** A tool, resource, prompt or method, as returned by the `define` functions. */
export interface Feature {
  /** What it is. */
  readonly kind: "tool" | "resource" | "template" | "prompt" | "method";
  /** What identifies it within its kind: a name, a URI or a URI template. */
  readonly name: string;
  /** The capabilities that its handlers receive. */
  readonly needs: readonly Capability[];
}

/** A feature as the protocol sees it. */
export interface Definition extends Feature {
  /** The tool that a client must be allowed to call in order to use this. */
  readonly follows?: string;
  /** Its handlers, by action. Only the runner knows the type of their context. */
  readonly actions: Readonly<Record<string, ((input: JsonObject, context: never) => unknown)>>;
  /** How it appears in a list, in the newest revision. Throws if the definition is unsound. */
  listing(): JsonObject;
  /** Turns a client's arguments into those of the `run` action, or throws a `Failure`. */
  check?(input: JsonObject): JsonObject;
  /** For a resource or a template: the variables in a URI that it serves. */
  match?(uri: string): Record<string, string> | undefined;
}

export type ListName = "tools" | "resources" | "prompts";

/** A list has changed, or one resource has. */
export type Change = { list: ListName } | { uri: string };

const LISTS: Record<Feature["kind"], ListName | undefined> = {
  tool: "tools",
  resource: "resources",
  template: "resources",
  prompt: "prompts",
  method: undefined,
};

/** Identifies a feature on both sides of a worker boundary. */
export function keyOf(feature: Pick<Feature, "kind" | "name">): string {
  return `${feature.kind} ${feature.name}`;
}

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
