import { z } from "zod";
import type { BaseContext, Elicitation, Sampling } from "../features/context.ts";
import { type JsonSchema, jsonSchemaOf } from "../features/json_schema.ts";
import type { Question } from "../protocol/host.ts";
import { invalidParams, type JsonObject } from "../protocol/jsonrpc.ts";
import { describeIssues, once } from "../protocol/params.ts";
import { ROOTS_KEY } from "../protocol/rounds.ts";

const UNANSWERED = new Error("The handler stops here, and runs again with the client's answer");

const rootsAnswer = once(() =>
  z.object({ roots: z.array(z.object({ uri: z.string(), name: z.string().optional() })) })
);
const samplingAnswer = once(() => {
  const block = z.looseObject({ type: z.string(), text: z.string().optional() });
  return z.object({ model: z.string(), content: z.union([block, z.array(block)]) });
});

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
    const answer = z.discriminatedUnion("action", [
      z.object({ action: z.literal("accept"), content: (form ?? z.object({})).prefault({}) }),
      z.object({ action: z.enum(["decline", "cancel"]) }),
    ]);
    return this.#ask(key, { question, answer });
  }

  sample({ prompt, key, ...rest }: Sampling): ReturnType<BaseContext["sample"]> {
    const messages = typeof prompt === "string"
      ? [{ role: "user", content: { type: "text", text: prompt } }]
      : prompt;
    return this.#ask(key, {
      question: { ability: "sampling", params: { messages, ...rest } },
      answer: samplingAnswer().transform((reply) => (
        { ...reply, text: [reply.content].flat().map(({ text }) => text ?? "").join("") }
      )),
    });
  }

  roots(): ReturnType<BaseContext["roots"]> {
    return this.#ask(ROOTS_KEY, {
      question: { ability: "roots", params: {} },
      answer: rootsAnswer().transform(({ roots }) => roots),
    });
  }

  #ask<T>(
    name: string | undefined,
    { question, answer }: { question: Question; answer: z.ZodType<T> },
  ): Promise<T> {
    const key = name ?? `${question.ability}_${++this.#count}`;
    const given = Object.hasOwn(this.#answers, key) ? this.#answers[key] : undefined;
    if (given === undefined) {
      this.open = { ...this.open, [key]: question };
      return rejected(UNANSWERED);
    }
    const parsed = answer.safeParse(given);
    if (parsed.success) return Promise.resolve(parsed.data);
    return rejected(invalidParams(`Invalid answer to "${key}": ${describeIssues(parsed.error)}`));
  }
}

/** A handler may start several questions and await them in turn, which leaves some unawaited. */
function rejected(error: Error): Promise<never> {
  const promise = Promise.reject(error);
  promise.catch(() => {});
  return promise;
}

function formSchema(form: z.ZodObject): JsonSchema {
  const { properties = {}, required } = jsonSchemaOf(form, "input");
  return { type: "object", properties, required };
}
