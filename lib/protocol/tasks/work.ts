import type { Outcome } from "../call.ts";
import type { Exchange } from "../exchange.ts";
import { errorOf, type Send } from "../jsonrpc.ts";
import { type Conversation, runToEnd, type Target } from "../run_handler.ts";
import { toolResult } from "../tool_result.ts";
import type { Answer, Task } from "./task.ts";

interface Work extends Conversation {
  exchange: Exchange;
  target: Target;
  /** Carries the handler's progress and log messages. */
  send: Send;
}

/** Runs a task's handler, through the same guards as any call. */
export function work(task: Task, { exchange, target, send, ...talk }: Work): Promise<Outcome> {
  const { controller } = task;
  return runToEnd({ ...exchange, controller, send: (one) => task.answer || send(one) }, {
    ...target,
    isTask: true,
    listener(event): void {
      if (event.type !== "progress") return;
      const { progress, total, message } = event;
      task.report(String(message ?? (total === undefined ? progress : `${progress} of ${total}`)));
    },
  }, talk);
}

/** What a plain call would have been answered with. */
export async function answerOf(exchange: Exchange, outcome: Promise<Outcome>): Promise<Answer> {
  try {
    return { result: await toolResult(exchange, outcome) };
  } catch (thrown) {
    const { code, message, data } = errorOf(thrown, exchange.engine);
    return { error: { code, message, data } };
  }
}
