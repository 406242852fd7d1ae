import type { JsonObject } from "../../base/json.ts";
import type { Exchange } from "../exchange.ts";
import { runAsking } from "../run_handler.ts";
import { toolResult } from "../tool_result.ts";
import { namedTarget } from "./named.ts";
import { loadTasks, wantsTask } from "./tasks.ts";

export function callTool(exchange: Exchange): Promise<JsonObject> {
  const target = namedTarget(exchange, "tool");
  return wantsTask(exchange, target.definition)
    ? loadTasks(exchange).then(({ callAsTask }) => callAsTask(exchange, target))
    : toolResult(exchange, runAsking(exchange, target));
}
