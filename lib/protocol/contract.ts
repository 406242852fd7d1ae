import { z } from "zod";
import { Failure } from "../base/failure.ts";
import type { JsonObject } from "../base/json.ts";
import { once } from "../base/once.ts";
import { parseArguments } from "./arguments.ts";
import { type Definition, unsound } from "./definition.ts";
import { jsonSchemaOf } from "./json_schema.ts";
import { mirroredArguments } from "./mirrored_arguments.ts";

/** What a definition's one schema gives. It is kept apart because workers do not load zod. */
interface Contract {
  /** How it appears in a list, in the newest revision. Throws if the definition is unsound. */
  listing(): JsonObject;
  /** Turns a client's arguments into those of the `run` action, or throws a `Failure`. */
  check(input: JsonObject): JsonObject;
}

const contracts = new WeakMap<Definition, Contract>();

export function contractOf(definition: Definition): Contract {
  if (!contracts.has(definition)) contracts.set(definition, derive(definition));
  return contracts.get(definition)!;
}

function derive(definition: Definition): Contract {
  const { kind, name, about, input, output } = definition;
  if (kind === "resource" || kind === "template") {
    return {
      listing: () => about,
      check: (given) => given,
    };
  }

  const schema = once(() => typeof input === "function" ? input(z) : input ?? z.object({}));
  const json = once(() => jsonSchemaOf(schema(), "input"));
  const listing = once((): JsonObject => {
    if (!(schema() instanceof z.ZodObject) || output && !(output instanceof z.ZodObject)) {
      throw unsound(definition, "its schemas must be made with z.object, from zod 4");
    }
    if (kind === "tool") {
      mirroredArguments(json());
      return {
        ...about,
        inputSchema: json(),
        outputSchema: output && jsonSchemaOf(output, "output"),
      };
    }
    const { properties = {}, required = [] } = json();
    const args = Object.entries(properties).map(([name, { description }]) => (
      { name, description, required: required.includes(name) }
    ));
    return { ...about, arguments: args };
  });
  if (typeof input !== "function") listing();

  function check(given: JsonObject): JsonObject {
    const parsed = parseArguments(given, { schema: schema(), json });
    if ("value" in parsed) return parsed.value;
    throw new Failure(`Cannot ${kind === "prompt" ? "get" : "call"} ${name}: ${parsed.problem}`);
  }

  return { listing, check };
}
