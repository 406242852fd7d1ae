import type { z } from "zod";
import type { Capability } from "../base/capability.ts";
import type { JsonObject } from "../base/json.ts";

/** A tool, resource, prompt or method, as returned by the `define` functions. */
export interface Feature {
  /** What it is. */
  readonly kind: "tool" | "resource" | "template" | "prompt" | "method";
  /** What identifies it within its kind: a name, a URI or a URI template. */
  readonly name: string;
  /** The capabilities that its handlers receive. */
  readonly needs: readonly Capability[];
}

/** The inside of a feature, which the public type hides. */
export interface Definition extends Feature {
  /** The tool that a client must be allowed to call in order to use this. */
  readonly follows?: string;
  /** For a tool: whether it may run as a task, or must. */
  readonly task?: "optional" | "required";
  /** What its listing says, apart from schemas. */
  readonly about: JsonObject;
  readonly input?: z.ZodObject | ((zod: typeof z) => z.ZodObject);
  readonly output?: z.ZodObject;
  /** Its handlers, by action. Only the runner knows the type of their context. */
  readonly actions: Readonly<Record<string, ((input: JsonObject, context: never) => unknown)>>;
  /** For a resource or a template: the variables in a URI that it serves. */
  match?(uri: string): Record<string, string> | undefined;
}

export function definitionOf(feature: Feature): Definition {
  if (typeof feature === "object" && "about" in feature) return feature as Definition;
  throw new TypeError("Cannot add the feature: make it with defineTool or its like");
}

/** Identifies a feature on both sides of a worker boundary. */
export function keyOf(feature: Pick<Feature, "kind" | "name">): string {
  return `${feature.kind} ${feature.name}`;
}

export function unsound({ kind, name }: Pick<Feature, "kind" | "name">, cause: string): TypeError {
  return new TypeError(`Cannot define the ${kind} "${name}": ${cause}`);
}
