import { Failure } from "../../base/failure.ts";
import type { JsonObject } from "../../base/json.ts";
import { valueOf } from "../call.ts";
import type { ToolResult } from "../content.ts";
import type { Exchange } from "../exchange.ts";
import { INTERNAL_ERROR } from "../jsonrpc.ts";
import { adaptToolResult } from "../revisions.ts";
import { runAsking } from "../run_handler.ts";
import { namedTarget } from "./named.ts";

export async function callTool(exchange: Exchange): Promise<JsonObject> {
  const target = namedTarget(exchange, "tool");
  try {
    const outcome = await runAsking(exchange, target);
    if (outcome.status === "crashed") throw new Failure(outcome.message ?? INTERNAL_ERROR);
    return adaptToolResult(exchange.terms.revision, valueOf(outcome) as ToolResult);
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    // As a result, the failure reaches the model, which can then correct itself.
    return { content: [{ type: "text", text: error.message }], isError: true };
  }
}
