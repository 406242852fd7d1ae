import type { JsonObject } from "../../base/json.ts";
import type { Exchange, Method } from "../exchange.ts";
import { discover, setLogLevel } from "../lifecycle.ts";
import { InputRequired } from "../questions.ts";
import { has, hasMethod, statelessResult } from "../revisions.ts";
import { complete } from "./completion.ts";
import { callCustomMethod, methodNotFound } from "./custom.ts";
import { listen } from "./listen.ts";
import { lister } from "./lists.ts";
import { getPrompt } from "./prompts.ts";
import { listResources, readResource, subscribe, unsubscribe } from "./resources.ts";
import { taskMethod } from "./tasks.ts";
import { callTool } from "./tools.ts";

const METHODS: ReadonlyMap<string, Method> = new Map<string, Method>([
  ["server/discover", discover],
  ["logging/setLevel", setLogLevel],
  ["tools/list", lister("tool", "tools")],
  ["tools/call", callTool],
  ["prompts/list", lister("prompt", "prompts")],
  ["prompts/get", getPrompt],
  ["resources/list", listResources],
  ["resources/templates/list", lister("template", "resourceTemplates")],
  ["resources/read", readResource],
  ["resources/subscribe", subscribe],
  ["resources/unsubscribe", unsubscribe],
  ["subscriptions/listen", listen],
  ["completion/complete", complete],
  ["tasks/get", taskMethod],
  ["tasks/result", taskMethod],
  ["tasks/list", taskMethod],
  ["tasks/update", taskMethod],
  ["tasks/cancel", taskMethod],
]);

/** Runs the method that a request names, if its revision has it. */
export function dispatch(exchange: Exchange): JsonObject | Promise<JsonObject> {
  const { method, terms: { revision } } = exchange;
  if (!hasMethod(revision, method)) throw methodNotFound(method);
  const handler = METHODS.get(method) ?? callCustomMethod;
  return has(revision, "stateless") ? runStateless(exchange, handler) : handler(exchange);
}

async function runStateless(exchange: Exchange, handler: Method): Promise<JsonObject> {
  let result: JsonObject;
  try {
    result = await handler(exchange);
  } catch (error) {
    if (!(error instanceof InputRequired)) throw error;
    result = error.result;
  }
  return statelessResult(exchange.method, result, exchange.engine.info);
}
