import { Failure } from "../base/failure.ts";
import type { JsonObject } from "../base/json.ts";
import { type Outcome, valueOf } from "./call.ts";
import type { ToolResult } from "./content.ts";
import type { Exchange } from "./exchange.ts";
import { INTERNAL_ERROR } from "./jsonrpc.ts";
import { adaptToolResult } from "./revisions.ts";

/** The result of `tools/call` for a handler's outcome. */
export async function toolResult({ terms }: Exchange, run: Promise<Outcome>): Promise<JsonObject> {
  try {
    const outcome = await run;
    if (outcome.status === "crashed") throw new Failure(outcome.message ?? INTERNAL_ERROR);
    return adaptToolResult(terms.revision, valueOf(outcome) as ToolResult);
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    // As a result, the failure reaches the model, which can then correct itself.
    return { content: [{ type: "text", text: error.message }], isError: true };
  }
}
