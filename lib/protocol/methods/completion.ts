import { z } from "zod";
import type { JsonObject } from "../../base/json.ts";
import { valueOf } from "../call.ts";
import type { Exchange } from "../exchange.ts";
import { parseParams } from "../params.ts";
import { runDirect } from "../run_handler.ts";
import { find } from "./named.ts";

/** The most values that the specification allows in one completion. */
const MAX_COMPLETIONS = 100;

const completeParams = z.object({
  ref: z.discriminatedUnion("type", [
    z.object({ type: z.literal("ref/prompt"), name: z.string() }),
    z.object({ type: z.literal("ref/resource"), uri: z.string() }),
  ]),
  argument: z.object({ name: z.string(), value: z.string() }),
  context: z.object({ arguments: z.record(z.string(), z.string()).optional() }).optional(),
});

export async function complete(exchange: Exchange): Promise<JsonObject> {
  const { ref, argument, context } = parseParams(completeParams, exchange.params);
  const definition = ref.type === "ref/prompt"
    ? find(exchange, "prompt", ref.name)
    : exchange.engine.catalog.find("resource", ref.uri) ?? find(exchange, "template", ref.uri);
  let values: string[] = [];
  if (definition.actions.complete) {
    const input = { ...argument, others: context?.arguments ?? {} };
    const outcome = await runDirect(exchange, { definition, action: "complete", input });
    // A half-typed value is often wrong, and is no occasion for an error.
    if (outcome.status !== "failed" && outcome.status !== "asks") {
      values = valueOf(outcome) as string[];
    }
  }
  return {
    completion: {
      values: values.slice(0, MAX_COMPLETIONS),
      total: values.length,
      hasMore: values.length > MAX_COMPLETIONS,
    },
  };
}
