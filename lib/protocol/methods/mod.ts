import type { JsonObject } from "../../base/json.ts";
import { once } from "../../base/once.ts";
import type { Exchange, Method } from "../exchange.ts";
import { discover, setLogLevel } from "../lifecycle.ts";
import { InputRequired } from "../questions.ts";
import { has, hasMethod, statelessResult } from "../revisions.ts";
import { callCustomMethod, methodNotFound } from "./custom.ts";
import { lister } from "./lists.ts";
import { taskMethod } from "./tasks.ts";
import { callTool } from "./tools.ts";

/** A method that is loaded on first use. A client waits at launch only for its tools. */
function lazy<Name extends string>(
  load: () => Promise<Record<NoInfer<Name>, Method>>,
  name: Name,
): Method {
  return async (exchange) => await (await load())[name](exchange);
}

/** One promise for all its methods, so that they start in the order in which they came. */
const resources = once(() => import("./resources.ts"));

const METHODS: ReadonlyMap<string, Method> = new Map<string, Method>([
  ["server/discover", discover],
  ["logging/setLevel", setLogLevel],
  ["tools/list", lister("tool", "tools")],
  ["tools/call", callTool],
  ["prompts/list", lister("prompt", "prompts")],
  ["prompts/get", lazy(() => import("./prompts.ts"), "getPrompt")],
  ["resources/list", lazy(resources, "listResources")],
  ["resources/templates/list", lister("template", "resourceTemplates")],
  ["resources/read", lazy(resources, "readResource")],
  ["resources/subscribe", lazy(resources, "subscribe")],
  ["resources/unsubscribe", lazy(resources, "unsubscribe")],
  ["subscriptions/listen", lazy(() => import("./listen.ts"), "listen")],
  ["completion/complete", lazy(() => import("./completion.ts"), "complete")],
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
