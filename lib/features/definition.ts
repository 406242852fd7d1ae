/**
 * What the `define` functions share. None of them loads zod: a worker runs only the handlers, and
 * would take twice as long to start with it. `contract.ts` does the rest, in the server's thread.
 */

import type { z } from "zod";
import type { Capability, Definition, Feature } from "../protocol/catalog.ts";
import type { JsonObject } from "../protocol/jsonrpc.ts";
import type { Completer, Context, FeatureOptions, Schema } from "./context.ts";

const CAPABILITIES: readonly string[] = ["read", "write", "search", "fetch"];

/** A feature as its author declared it. */
export interface Declaration extends Omit<Definition, "listing" | "check"> {
  /** What its listing says, apart from schemas. */
  about: JsonObject;
  input?: Schema<z.ZodObject>;
  output?: z.ZodObject;
}

export function declare<Needs extends Capability>(
  { needs = [], follows }: FeatureOptions<Needs>,
  parts: Omit<Declaration, "needs" | "follows">,
): Declaration {
  const unknown = needs.find((need) => !CAPABILITIES.includes(need));
  if (unknown !== undefined) {
    throw unsound(parts, `"${unknown}" is no capability; use ${CAPABILITIES.join(", ")}`);
  }
  return { ...parts, needs: [...needs], follows };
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
