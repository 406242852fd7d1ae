/** What the `define` functions share. */

import type { Capability, Definition, Feature } from "../protocol/catalog.ts";
import type { JsonObject } from "../protocol/jsonrpc.ts";
import { once } from "../protocol/params.ts";
import type { Completer, Context, FeatureOptions } from "./context.ts";

const CAPABILITIES: readonly string[] = ["read", "write", "search", "fetch"];

type Parts = Pick<Definition, "kind" | "name" | "actions" | "listing" | "match">;

export function define<Needs extends Capability>(
  { needs = [], follows }: FeatureOptions<Needs>,
  parts: Parts,
): Definition {
  const unknown = needs.find((need) => !CAPABILITIES.includes(need));
  if (unknown !== undefined) {
    throw unsound(parts, `"${unknown}" is no capability; use ${CAPABILITIES.join(", ")}`);
  }
  return { ...parts, needs: [...needs], follows, listing: once(parts.listing) };
}

export function unsound({ kind, name }: Pick<Feature, "kind" | "name">, cause: string): TypeError {
  return new TypeError(`Cannot define the ${kind} "${name}": ${cause}`);
}

/** The `complete` action for a set of completers, by argument name. */
export function completion<Needs extends Capability>(
  completers: Partial<Record<string, Completer<Needs>>> = {},
): Definition["actions"][string] {
  return (input: JsonObject, context: Context<Needs>) => {
    const { name, ...typed } = input as { name: string } & Parameters<Completer<Needs>>[0];
    return Object.hasOwn(completers, name) ? completers[name]!(typed, context) : [];
  };
}
