/**
 * Loading zod would be a quarter of the executable's launch, and a client that sends the right
 * arguments has no need of it. So a schema function is first given this stand-in, which knows the
 * plainest schemas, and can do two things: list one, and accept what zod would leave as it is.
 * Whatever it does not know or does not accept goes to zod, which alone mends and refuses.
 */

import type { z } from "zod";
import { isObject } from "../base/json.ts";
import type { JsonSchema } from "./json_schema.ts";

type Test = (value: unknown) => boolean;

const BOUNDS: Record<string, [min: string, max: string]> = {
  integer: ["minimum", "maximum"],
  string: ["minLength", "maxLength"],
  array: ["minItems", "maxItems"],
};

export class Sketch {
  constructor(readonly json: JsonSchema, readonly accepts: Test, readonly isOptional = false) {}

  describe(description: string): Sketch {
    return new Sketch({ ...this.json, description }, this.accepts, this.isOptional);
  }

  optional(): Sketch {
    return new Sketch(this.json, this.accepts, true);
  }

  min(least: number): Sketch {
    // A character can take two units of a string's length.
    const sure = this.json.type === "string" ? 2 * least - 1 : least;
    return this.#bounded(0, least, (value) => sizeOf(value) >= sure);
  }

  max(most: number): Sketch {
    return this.#bounded(1, most, (value) => sizeOf(value) <= most);
  }

  #bounded(side: 0 | 1, bound: number, holds: Test): Sketch {
    const json = { ...this.json, [BOUNDS[String(this.json.type)][side]]: bound };
    return new Sketch(json, (value) => this.accepts(value) && holds(value));
  }
}

function sizeOf(value: unknown): number {
  return typeof value === "number" ? value : (value as string | unknown[]).length;
}

function object(shape: Record<string, Sketch>, more?: JsonSchema): Sketch {
  const fields = new Map(Object.entries(shape));
  const properties = Object.fromEntries([...fields].map(([key, { json }]) => [key, json]));
  const required = [...fields.keys()].filter((key) => !shape[key].isOptional);
  return new Sketch(
    { type: "object", properties, ...required.length > 0 && { required }, ...more },
    (value) =>
      isObject(value) && required.every((key) => Object.hasOwn(value, key)) &&
      Object.keys(value).every((key) => fields.get(key)?.accepts(value[key])),
  );
}

const STAND_IN = {
  string: () => new Sketch({ type: "string" }, (value) => typeof value === "string"),
  boolean: () => new Sketch({ type: "boolean" }, (value) => typeof value === "boolean"),
  int: () => new Sketch({ type: "integer" }, Number.isSafeInteger),
  enum: (values: unknown[]) =>
    new Sketch({ type: "string", enum: [...values] }, (value) => values.includes(value)),
  array: ({ json, accepts }: Sketch) =>
    new Sketch(
      { type: "array", items: json },
      (value) => Array.isArray(value) && value.every(accepts),
    ),
  object: (shape: Record<string, Sketch>) => object(shape),
  strictObject: (shape: Record<string, Sketch>) => object(shape, { additionalProperties: false }),
  preprocess: (change: (value: unknown, context: object) => unknown, { json, accepts }: Sketch) =>
    new Sketch(json, (value) => accepts(value) && change(value, { issues: [] }) === value),
};

/** The sketch of a schema, unless it uses more of zod than the stand-in has. */
export function sketchOf(build: (zod: typeof z) => unknown): Sketch | undefined {
  try {
    const sketch = build(STAND_IN as unknown as typeof z);
    return sketch instanceof Sketch ? sketch : undefined;
  } catch {
    return undefined;
  }
}
