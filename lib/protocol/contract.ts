/** What a definition's one schema gives: its listing, and the check of its arguments. */

import type { JsonObject } from "../base/json.ts";
import { once } from "../base/once.ts";
import type { Definition } from "./definition.ts";
import { type Sketch, sketchOf } from "./sketch.ts";
import type { Contract } from "./zod_contract.ts";

/** The contracts of one server. Without `full`, zod is loaded when a sketch first falls short. */
export class Contracts {
  readonly #sketches = new WeakMap<Definition, Sketch | undefined>();
  #full: ((definition: Definition) => Contract) | undefined;
  #isLoading = false;
  readonly #load = once(async () => {
    this.#isLoading = true;
    return this.#full = (await import("./zod_contract.ts")).contractOf;
  });

  constructor(full?: (definition: Definition) => Contract) {
    this.#full = full;
  }

  /** Throws if a schema that is already built is unsound. */
  admit(definition: Definition): void {
    if (takesArguments(definition)) this.#full?.(definition);
  }

  /** How it appears in a list, in the newest revision. */
  async listing(definition: Definition): Promise<JsonObject> {
    const { kind, about } = definition;
    if (!takesArguments(definition)) return about;
    const sketch = this.#sketch(definition);
    const { input, output } = sketch
      ? { input: sketch.json, output: undefined }
      : (this.#full ?? await this.#load())(definition).schemas();
    if (kind === "tool") return { ...about, inputSchema: input, outputSchema: output };
    const { properties = {}, required = [] } = input;
    const args = Object.entries(properties).map(([name, { description }]) => (
      { name, description, required: required.includes(name) }
    ));
    return { ...about, arguments: args };
  }

  /** The arguments of the `run` action. Throws or rejects with a `Failure`. */
  check(definition: Definition, given: JsonObject): JsonObject | Promise<JsonObject> {
    if (!takesArguments(definition)) return given;
    if (this.#full) return this.#full(definition).check(given);
    // While one call waits for zod, the next must not overtake it.
    if (!this.#isLoading && this.#sketch(definition)?.accepts(given)) return given;
    return this.#load().then((full) => full(definition).check(given));
  }

  #sketch(definition: Definition): Sketch | undefined {
    const { input = (z) => z.object({}), output } = definition;
    if (this.#full || output || typeof input !== "function") return undefined;
    if (!this.#sketches.has(definition)) this.#sketches.set(definition, sketchOf(input));
    return this.#sketches.get(definition);
  }
}

function takesArguments({ kind }: Definition): boolean {
  return kind !== "resource" && kind !== "template";
}
