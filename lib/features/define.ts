/**
 * What the `define` functions share. None of them loads zod: a worker runs only the handlers, and
 * would take twice as long to start with it. Schemas are read in the server's thread alone.
 */

import type { Capability } from "../base/capability.ts";
import { isObject, type JsonObject } from "../base/json.ts";
import { type Definition, unsound } from "../protocol/definition.ts";
import type { Completer, Context, FeatureOptions } from "./context.ts";

const CAPABILITIES: readonly string[] = ["read", "write", "search", "fetch"];

export function define<Needs extends Capability>(
  { needs = [], follows, icons = [], _meta = {} }: FeatureOptions<Needs>,
  parts: Omit<Definition, "needs" | "follows">,
): Definition {
  const unknown = needs.find((need) => !CAPABILITIES.includes(need));
  if (unknown !== undefined) {
    throw unsound(parts, `"${unknown}" is no capability; use ${CAPABILITIES.join(", ")}`);
  }
  if (!Array.isArray(icons) || !icons.every((icon) => /^(?:https?|data):/i.test(icon?.src))) {
    throw unsound(parts, '"icons" must be a list in which each "src" is an https: or data: URL');
  }
  if (!isObject(_meta)) throw unsound(parts, '"_meta" must be an object');
  return { ...parts, needs: [...needs], follows };
}

/** What every kind of listing says about how to show its feature. */
export function appearance(options: FeatureOptions<Capability>): JsonObject {
  const { title, description, icons, _meta } = options;
  return { title, description, icons, _meta };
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
