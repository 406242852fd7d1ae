import type { Capability } from "../base/capability.ts";
import { Failure } from "../base/failure.ts";
import type { JsonObject } from "../base/json.ts";
import type { Content, ToolResult } from "../protocol/content.ts";
import { type Feature, unsound } from "../protocol/definition.ts";
import type { Context, FeatureOptions, Schema } from "./context.ts";
import { appearance, define } from "./define.ts";
import { boundContent } from "./result_size.ts";
import type { InputOf, OutputOf, ZodObject } from "./zod_types.ts";

/** What a tool returns: text or content, or with an `output` schema a value that fits it. */
export type ToolReturn<Output> = Output extends ZodObject ? InputOf<Output>
  : string | Content | (string | Content)[];

/** Options for {@linkcode defineTool}. */
export interface ToolOptions<Input extends ZodObject, Needs extends Capability, Output>
  extends FeatureOptions<Needs> {
  /** What clients call it by: up to 128 letters, digits, `_`, `-` and `.`. */
  name: string;
  /** Its arguments. None by default. */
  input?: Schema<Input>;
  /** The shape of its result, which is then sent as structured content and as JSON text. */
  output?: Output;
  /** What it does to the world. Without `readOnlyHint`, clients ask before each call. */
  annotations?: {
    readOnlyHint?: boolean;
    destructiveHint?: boolean;
    idempotentHint?: boolean;
    openWorldHint?: boolean;
  };
  /**
   * Lets a client that has Tasks wait for it as one, with a `deadline` twenty times as far off.
   * With `"required"`, other clients are refused. Off by default.
   */
  task?: boolean | "required";
  /** Does the work. Throw a `Failure` to tell the model what went wrong. */
  run(
    input: OutputOf<Input>,
    context: Context<Needs>,
  ): ToolReturn<NoInfer<Output>> | Promise<ToolReturn<NoInfer<Output>>>;
}

/**
 * Defines a tool. Its zod schema checks the arguments, types the handler and is shown to clients.
 *
 * @example
 * ```ts
 * import { defineTool } from "@mcp-secure-local/server";
 * import { z } from "zod";
 *
 * const fileSize = defineTool({
 *   name: "file_size",
 *   input: z.object({ path: z.string() }),
 *   needs: ["read"],
 *   run: async ({ path }, { files }) => `${(await files.info(path)).size} bytes`,
 * });
 * ```
 */
export function defineTool<
  Input extends ZodObject,
  Needs extends Capability = never,
  Output extends ZodObject | undefined = undefined,
>(options: ToolOptions<Input, Needs, Output>): Feature {
  const { name, annotations, input, output } = options;
  const identity = { kind: "tool", name } as const;
  if (!/^[\w.-]{1,128}$/.test(name ?? "")) {
    throw unsound(identity, 'a name is 1 to 128 letters, digits, "_", "-" and "."');
  }
  if (![undefined, true, false, "required"].includes(options.task)) {
    throw unsound(identity, '"task" must be true, false or "required"');
  }
  const task = options.task === true ? "optional" : options.task || undefined;

  async function run(args: JsonObject, context: Context<Needs>): Promise<ToolResult> {
    const returned = await options.run(args as OutputOf<Input>, context);
    if (output) return structured(output.parse(returned), context.limits.resultChars);
    const content = (Array.isArray(returned) ? returned : [returned]).map(toContent);
    return { content: boundContent(content, context.limits), isError: false };
  }

  const execution = task && { taskSupport: task };
  const about = { name, ...appearance(options), annotations, execution };
  return define(options, { ...identity, task, about, input, output, actions: { run } });
}

function toContent(value: unknown): Content {
  if (typeof value === "string") return { type: "text", text: value };
  if (typeof (value as Content | undefined)?.type === "string") return value as Content;
  throw new TypeError('A tool returns text or content; to return an object, declare "output"');
}

function structured(value: unknown, maxChars: number): ToolResult {
  const text = JSON.stringify(value);
  if (text.length > maxChars) {
    throw new Failure(
      `Cannot return the result: it is over ${maxChars} characters; ask for less, or raise limits.resultChars`,
      { rule: "limits.resultChars" },
    );
  }
  return { content: [{ type: "text", text }], structuredContent: value, isError: false };
}
