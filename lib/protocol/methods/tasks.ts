/** The way into `../tasks`, which is loaded only once a client has a use for it. */

import type { JsonObject } from "../../base/json.ts";
import { once } from "../../base/once.ts";
import type { Definition } from "../definition.ts";
import type { Exchange, Method } from "../exchange.ts";
import { ErrorCode, RpcError } from "../jsonrpc.ts";
import { has, TASKS_EXTENSION } from "../revisions.ts";
import type { Target } from "../run_handler.ts";

interface Tasks {
  methods: Record<string, Method>;
  callAsTask(exchange: Exchange, target: Target): JsonObject | Promise<JsonObject>;
}

const loadInSession = once(() => import("../tasks/in_session.ts"));
const loadStateless = once(() => import("../tasks/stateless.ts"));

export function loadTasks({ session }: Exchange): Promise<Tasks> {
  return session ? loadInSession() : loadStateless();
}

/** Whether a call is for the tasks to serve. Throws if the tool needs that and the client cannot. */
export function wantsTask(exchange: Exchange, definition: Definition): boolean {
  const { engine, session, params, terms } = exchange;
  const isWanted = session
    ? params.task !== undefined && params.task !== null && has(terms.revision, "tasks")
    : terms.takesTasks && definition.task !== undefined;
  if (!isWanted && definition.task !== "required") return false;
  // The guards refuse and record such a call, and say nothing more of the tool.
  if (!engine.offers(definition, terms.caller.token)) return false;
  if (isWanted) return true;
  if (!session) throw missingTasks(`call ${definition.name}`);
  throw new RpcError(
    ErrorCode.methodNotFound,
    `Cannot call ${definition.name}: it runs only as a task; send "task", in 2025-11-25`,
  );
}

export async function taskMethod(exchange: Exchange): Promise<JsonObject> {
  const { session, terms, method } = exchange;
  if (!session && !terms.takesTasks) throw missingTasks(`serve ${method}`);
  return await (await loadTasks(exchange)).methods[method](exchange);
}

export function missingTasks(action: string): RpcError {
  return new RpcError(
    ErrorCode.missingCapability,
    `Cannot ${action}: the client did not declare the extension ${TASKS_EXTENSION}`,
    { requiredCapabilities: { extensions: { [TASKS_EXTENSION]: {} } } },
  );
}
