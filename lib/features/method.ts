import type { Capability } from "../base/capability.ts";
import { isObject, type JsonObject } from "../base/json.ts";
import { type Feature, unsound } from "../protocol/definition.ts";
import type { Context, FeatureOptions, Schema } from "./context.ts";
import { define } from "./define.ts";
import type { OutputOf, ZodObject } from "./zod_types.ts";

/** Options for {@linkcode defineMethod}. */
export interface MethodOptions<Input extends ZodObject, Needs extends Capability>
  extends FeatureOptions<Needs> {
  /** A reverse-domain prefix, a slash and a name, such as `com.example/status`. */
  name: string;
  /** Its parameters. None by default. */
  input?: Schema<Input>;
  /** Computes the result, which must be a JSON object. */
  run(input: OutputOf<Input>, context: Context<Needs>): object | Promise<object>;
}

/**
 * Defines a JSON-RPC method of your own.
 *
 * @example
 * ```ts
 * import { defineMethod } from "@mcp-secure-local/server";
 *
 * const uptime = defineMethod({ name: "com.example/uptime", run: () => ({ ms: performance.now() }) });
 * ```
 */
export function defineMethod<Input extends ZodObject, Needs extends Capability = never>(
  options: MethodOptions<Input, Needs>,
): Feature {
  const { name, input } = options;
  const identity = { kind: "method", name } as const;
  if (!/^[a-z][a-z\d-]*(?:\.[a-z][a-z\d-]*)+\/[\w./-]+$/i.test(name)) {
    throw unsound(identity, "it needs a reverse-domain name, such as com.example/status");
  }
  if (/^[^.]+\.(?:modelcontextprotocol|mcp)[./]/i.test(name)) {
    throw unsound(identity, "the protocol reserves that prefix; use your own domain");
  }

  async function run(params: JsonObject, context: Context<Needs>): Promise<JsonObject> {
    const result = await options.run(params as OutputOf<Input>, context);
    if (isObject(result)) return result;
    throw new TypeError(`The method ${name} must return an object`);
  }

  return define(options, { ...identity, about: { name }, input, actions: { run } });
}
