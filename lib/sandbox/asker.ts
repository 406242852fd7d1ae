import type { z } from "zod";
import type { JsonObject } from "../base/json.ts";
import { describeIssues } from "../base/zod_issues.ts";
import type { BaseContext, Elicitation, Sampling } from "../features/context.ts";
import { type Question, ROOTS_KEY } from "../protocol/call.ts";
import { type JsonSchema, jsonSchemaOf } from "../protocol/json_schema.ts";
import { invalidParams } from "../protocol/jsonrpc.ts";
import { plainWords } from "../protocol/plain_words.ts";

/** The shape of an answer. zod is loaded only once there is one to check. */
type Shape<T> = (zod: typeof z) => z.ZodType<T>;

/** Gives one run of a handler the answers that are there, and collects the questions that remain. */
export class Asker {
  open: Record<string, Question> | undefined;
  readonly #answers: JsonObject;
  #count = 0;

  constructor(answers: JsonObject) {
    this.#answers = answers;
  }

  elicit({ message, key, form, url }: Elicitation<z.ZodObject>): Promise<{ action: string }> {
    const question: Question = form
      ? { ability: "elicitation", params: { message, requestedSchema: formSchema(form) } }
      : { ability: "url_elicitation", params: { mode: "url", message, url } };
    return this.#ask({ key, ...question }, (z) =>
      z.discriminatedUnion("action", [
        z.object({ action: z.literal("accept"), content: (form ?? z.object({})).prefault({}) }),
        z.object({ action: z.enum(["decline", "cancel"]) }),
      ]));
  }

  /** Asks the person for a plain yes. */
  async approve(question: { key: string; message: string }): Promise<boolean> {
    const { z } = await import("zod");
    return (await this.elicit({ ...question, form: z.object({}) })).action === "accept";
  }

  sample({ prompt, key, ...rest }: Sampling): ReturnType<BaseContext["sample"]> {
    const messages = typeof prompt === "string"
      ? [{ role: "user", content: { type: "text", text: prompt } }]
      : prompt;
    return this.#ask({ key, ability: "sampling", params: { messages, ...rest } }, (z) => {
      const block = z.looseObject({ type: z.string(), text: z.string().optional() });
      return z.object({ model: z.string(), content: z.union([block, z.array(block)]) })
        .transform((reply) => (
          { ...reply, text: [reply.content].flat().map(({ text }) => text ?? "").join("") }
        ));
    });
  }

  roots(): ReturnType<BaseContext["roots"]> {
    return this.#ask({ key: ROOTS_KEY, ability: "roots", params: {} }, (z) => {
      const root = z.object({ uri: z.string(), name: z.string().optional() });
      return z.object({ roots: z.array(root) }).transform(({ roots }) => roots);
    });
  }

  #ask<T>({ key: name, ...question }: Question & { key?: string }, shape: Shape<T>): Promise<T> {
    const key = name ?? `${question.ability}_${++this.#count}`;
    const given = Object.hasOwn(this.#answers, key) ? this.#answers[key] : undefined;
    if (given === undefined) this.open = { ...this.open, [key]: question };
    const answer = checkAnswer(given, { key, shape });
    // A handler may start several questions and await them in turn, which leaves some unawaited.
    answer.catch(() => {});
    return answer;
  }
}

async function checkAnswer<T>(
  given: unknown,
  { key, shape }: { key: string; shape: Shape<T> },
): Promise<T> {
  if (given === undefined) {
    throw new Error("The handler stops here, and runs again with the answer");
  }
  const parsed = shape((await import("zod")).z).safeParse(given, { error: plainWords });
  if (parsed.success) return parsed.data;
  throw invalidParams(`Invalid answer to "${key}": ${describeIssues(parsed.error)}`);
}

function formSchema(form: z.ZodObject): JsonSchema {
  const { properties = {}, required } = jsonSchemaOf(form, "input");
  return { type: "object", properties, required };
}
