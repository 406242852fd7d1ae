/** Finds the definition that a request names. */

import { quote } from "../../base/failure.ts";
import { isObject } from "../../base/json.ts";
import type { Definition, Feature } from "../definition.ts";
import type { Exchange } from "../exchange.ts";
import { invalidParams } from "../jsonrpc.ts";
import type { Target } from "../run_handler.ts";

export function namedTarget(exchange: Exchange, kind: "tool" | "prompt"): Target {
  const { name } = exchange.params;
  const input = exchange.params.arguments ?? {};
  if (typeof name !== "string") throw invalidParams('Invalid params: "name" must be a string');
  if (!isObject(input)) throw invalidParams('Invalid params: "arguments" must be an object');
  return { definition: find(exchange, kind, name), action: "run", input };
}

export function find({ engine }: Exchange, kind: Feature["kind"], name: string): Definition {
  const definition = engine.catalog.find(kind, name);
  if (definition) return definition;
  throw invalidParams(`Unknown ${kind} ${quote(name)}: list them to see what there is`);
}
