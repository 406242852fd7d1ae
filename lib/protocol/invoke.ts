import { Failure } from "../failure.ts";
import type { Definition } from "./catalog.ts";
import type { Exchange } from "./exchange.ts";
import type { Action, CallEvent, Outcome } from "./host.ts";
import {
  ErrorCode,
  INTERNAL_ERROR,
  isObject,
  isRequestId,
  type JsonObject,
  RpcError,
} from "./jsonrpc.ts";
import { LOG_LEVELS } from "./lifecycle.ts";
import { has } from "./revisions.ts";

/** Which handler to run, and on what. */
export interface Task {
  definition: Definition;
  action: Action;
  input: JsonObject;
  /** Hears what a watch reports. */
  listener?(event: CallEvent): void;
}

/** Runs a handler once, passing its progress and log messages on to the client. */
export function invoke(exchange: Exchange, task: Task, answers: JsonObject): Promise<Outcome> {
  const { host, terms, controller, params, send } = exchange;
  const progressToken = isObject(params._meta) ? params._meta.progressToken : undefined;

  function emit(event: CallEvent): void {
    if (event.type === "progress" && isRequestId(progressToken)) {
      // Progress must increase, and a handler starts over after each answer from the client.
      if (!(event.progress > exchange.progress)) return;
      const { progress, total } = event;
      exchange.progress = progress;
      const message = has(terms.revision, "progressMessages") ? event.message : undefined;
      const params = { progressToken, progress, total, message };
      send({ jsonrpc: "2.0", method: "notifications/progress", params });
    } else if (event.type === "log" && terms.logLevel !== undefined) {
      if (LOG_LEVELS.indexOf(event.level) < LOG_LEVELS.indexOf(terms.logLevel)) return;
      const params = { level: event.level, logger: task.definition.name, data: event.data ?? null };
      send({ jsonrpc: "2.0", method: "notifications/message", params });
    } else task.listener?.(event);
  }

  const { definition, action, input } = task;
  return host.invoke({
    definition,
    action,
    input,
    answers,
    controller,
    emit,
    caller: terms.caller,
  });
}

/** The value of a call that succeeded. Throws for every other outcome. */
export function valueOf(outcome: Outcome): unknown {
  switch (outcome.status) {
    case "ok":
      return outcome.value;
    case "failed":
      throw new Failure(outcome.message, { rule: outcome.rule });
    case "rejected":
      throw new RpcError(outcome.error.code, outcome.error.message, outcome.error.data);
    case "asks":
      throw new Failure("Cannot ask the client: the protocol allows no question in this request");
    case "crashed":
      throw new RpcError(ErrorCode.internal, outcome.message ?? INTERNAL_ERROR);
    case "cancelled":
      throw new RpcError(ErrorCode.internal, INTERNAL_ERROR);
  }
}
