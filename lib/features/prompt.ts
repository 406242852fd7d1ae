import type { Capability } from "../base/capability.ts";
import type { JsonObject } from "../base/json.ts";
import type { ChatMessage } from "../protocol/content.ts";
import type { Feature } from "../protocol/definition.ts";
import type { Completer, Context, FeatureOptions, Schema } from "./context.ts";
import { appearance, completion, define } from "./define.ts";
import type { OutputOf, ZodObject } from "./zod_types.ts";

/** Options for {@linkcode definePrompt}. */
export interface PromptOptions<Input extends ZodObject, Needs extends Capability>
  extends FeatureOptions<Needs> {
  /** What clients ask for it by. */
  name: string;
  /** Its arguments. Clients send text, which is converted to the declared type. */
  input?: Schema<Input>;
  /** Suggestions, by argument. */
  complete?: { [Name in keyof OutputOf<Input>]?: Completer<Needs> };
  /** Builds the messages. A string is one message from the user. */
  run(
    input: OutputOf<Input>,
    context: Context<Needs>,
  ): string | ChatMessage[] | Promise<string | ChatMessage[]>;
}

/**
 * Defines a prompt, which people pick from a menu in their client.
 *
 * @example
 * ```ts
 * import { definePrompt } from "@mcp-secure-local/server";
 * import { z } from "zod";
 *
 * const translate = definePrompt({
 *   name: "translate",
 *   input: z.object({ language: z.string() }),
 *   complete: { language: ({ value }) => ["Dutch", "Danish"].filter((l) => l.startsWith(value)) },
 *   run: ({ language }) => `Translate your last answer into ${language}.`,
 * });
 * ```
 */
export function definePrompt<Input extends ZodObject, Needs extends Capability = never>(
  options: PromptOptions<Input, Needs>,
): Feature {
  const { name, input } = options;

  async function run(args: JsonObject, context: Context<Needs>): Promise<ChatMessage[]> {
    const messages = await options.run(args as OutputOf<Input>, context);
    return typeof messages === "string"
      ? [{ role: "user", content: { type: "text", text: messages } }]
      : messages;
  }

  const actions = { run, complete: completion<Needs>(options.complete) };
  return define(options, {
    kind: "prompt",
    name,
    about: { name, ...appearance(options) },
    input,
    actions,
  });
}
