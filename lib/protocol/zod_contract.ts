import { z } from "zod";
import { Failure } from "../base/failure.ts";
import type { JsonObject } from "../base/json.ts";
import { once } from "../base/once.ts";
import { parseArguments } from "./arguments.ts";
import { type Definition, unsound } from "./definition.ts";
import { type JsonSchema, jsonSchemaOf } from "./json_schema.ts";
import { mirroredArguments } from "./mirrored_arguments.ts";

/** The full reading of a definition's schemas, by zod. */
export interface Contract {
  /** Throws if the definition is unsound. */
  schemas(): { input: JsonSchema; output?: JsonSchema };
  /** Turns a client's arguments into those of the `run` action, or throws a `Failure`. */
  check(input: JsonObject): JsonObject;
}

const contracts = new WeakMap<Definition, Contract>();

/** Throws if a schema that is already built is unsound. */
export function contractOf(definition: Definition): Contract {
  if (!contracts.has(definition)) contracts.set(definition, derive(definition));
  return contracts.get(definition)!;
}

function derive(definition: Definition): Contract {
  const { kind, name, input, output } = definition;
  const schema = once(() => typeof input === "function" ? input(z) : input ?? z.object({}));
  const json = once(() => jsonSchemaOf(schema(), "input"));
  const schemas = once(() => {
    if (!(schema() instanceof z.ZodObject) || output && !(output instanceof z.ZodObject)) {
      throw unsound(definition, "its schemas must be made with z.object, from zod 4");
    }
    if (kind === "tool") mirroredArguments(json());
    return { input: json(), output: output && jsonSchemaOf(output, "output") };
  });
  if (typeof input !== "function") schemas();

  function check(given: JsonObject): JsonObject {
    const parsed = parseArguments(given, { schema: schema(), json });
    if ("value" in parsed) return parsed.value;
    throw new Failure(`Cannot ${kind === "prompt" ? "get" : "call"} ${name}: ${parsed.problem}`);
  }

  return { schemas, check };
}
