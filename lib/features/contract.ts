import { z } from "zod";
import { Failure } from "../failure.ts";
import { once } from "../once.ts";
import type { Definition, Feature } from "../protocol/catalog.ts";
import type { JsonObject } from "../protocol/jsonrpc.ts";
import { mirroredArguments } from "../protocol/mirrored_arguments.ts";
import { parseArguments } from "./arguments.ts";
import { type Declaration, unsound } from "./definition.ts";
import { jsonSchemaOf } from "./json_schema.ts";

/** Derives a feature's listing and the check of its arguments from its one schema. */
export function withContract(feature: Feature): Definition {
  if (typeof feature !== "object" || !("about" in feature)) {
    throw new TypeError("Cannot add the feature: make it with defineTool or its like");
  }
  const { about, input, output, ...rest } = feature as Declaration;
  const { kind, name } = feature;
  if (kind === "resource" || kind === "template") return { ...rest, listing: () => about };

  const schema = once(() => typeof input === "function" ? input(z) : input ?? z.object({}));
  const json = once(() => jsonSchemaOf(schema(), "input"));
  const listing = once((): JsonObject => {
    if (!(schema() instanceof z.ZodObject) || output && !(output instanceof z.ZodObject)) {
      throw unsound(feature, "its schemas must be made with z.object, from zod 4");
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

  return { ...rest, listing, check };
}
