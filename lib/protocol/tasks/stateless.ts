/** Tasks as the extension to 2026-07-28 has them: the server decides, and a poll brings the result. */

import type { JsonObject } from "../../base/json.ts";
import { CANCELLED, type Outcome, valueOf } from "../call.ts";
import type { Exchange, Method } from "../exchange.ts";
import { answersIn, inputRequired, requestsFor, responsesIn } from "../questions.ts";
import { runAsking, type Target } from "../run_handler.ts";
import type { Notify } from "../subscription.ts";
import { toolResult } from "../tool_result.ts";
import { tasksOf } from "./store.ts";
import type { Task } from "./task.ts";
import { answerOf, work } from "./work.ts";

/** A call that ends or asks sooner than this is answered as any other, which spares it the polling. */
const BECOMES_TASK_MS = 400;

export const methods: Record<string, Method> = {
  "tasks/get": (exchange) => collect(tasksOf(exchange).named(exchange)),
  "tasks/update"(exchange): JsonObject {
    const task = tasksOf(exchange).named(exchange);
    for (const [key, given] of Object.entries(responsesIn(exchange.params))) task.hear(key, given);
    return {};
  },
  "tasks/cancel"(exchange): JsonObject {
    tasksOf(exchange).named(exchange).cancel();
    return {};
  },
};

export async function callAsTask(exchange: Exchange, target: Target): Promise<JsonObject> {
  const { definition } = target;
  const answers = await answersIn(exchange, target);
  const store = tasksOf(exchange);
  const refusal = store.refusal(exchange);
  if (refusal && definition.task === "required") throw refusal;
  if (refusal) return toolResult(exchange, runAsking(exchange, target));

  // Until the client knows of the task, it is the request that can be cancelled.
  const { signal } = exchange.controller;
  if (signal.aborted) throw CANCELLED;
  const task = store.create(exchange, { definition });
  const drop = (): void => store.drop(task);
  signal.addEventListener("abort", drop);
  const { promise: isSlow, resolve } = Promise.withResolvers<true>();
  let isKnown = false;
  const timer = setTimeout(() => resolve(isKnown = true), BECOMES_TASK_MS);
  const outcome = work(task, {
    exchange,
    target,
    send: (message) => isKnown || exchange.send(message),
    answers,
    async ask(questions): Promise<JsonObject> {
      if (isKnown) return await task.ask(requestsFor(exchange, questions));
      clearTimeout(timer);
      throw await inputRequired(exchange, { target, answers, questions });
    },
  });
  await Promise.race([isSlow, outcome.catch(() => {})]);
  clearTimeout(timer);
  signal.removeEventListener("abort", drop);
  if (isKnown) {
    finish(task, { exchange, outcome });
    return { resultType: "task", ...describe(task) };
  }
  // A new policy may have ended it already.
  const { answer } = task;
  drop();
  if (answer && "error" in answer) valueOf({ status: "rejected", error: answer.error });
  return toolResult(exchange, outcome);
}

async function finish(
  task: Task,
  { exchange, outcome }: { exchange: Exchange; outcome: Promise<Outcome> },
): Promise<void> {
  // Here a crash is an error of the protocol, and only what the tool reports completes the task.
  const checked = outcome.then((one) => one.status === "crashed" ? valueOf(one) as never : one);
  const answer = await answerOf(exchange, checked);
  if ("error" in answer) task.end("failed", answer);
  else task.end("completed", { result: { resultType: "complete", ...answer.result } });
}

/** Tells of each change to those of the named tasks that are the caller's, and returns their ids. */
export function watchTasks(
  exchange: Exchange,
  { ids, notify, signal }: { ids: string[]; notify: Notify; signal: AbortSignal },
): string[] {
  const tasks = tasksOf(exchange).own(exchange).filter(({ id }) => ids.includes(id));
  for (const task of tasks) {
    const tell = (): void => notify("notifications/tasks", collect(task));
    signal.addEventListener("abort", task.listen(tell));
    // It may have moved on between its creation and this request.
    if (task.status !== "working") tell();
  }
  return tasks.map(({ id }) => id);
}

function describe(task: Task): JsonObject {
  return { ...task.summary(), ttlMs: task.lifeMs, pollIntervalMs: task.pollMs };
}

/** The task with whatever its status brings: its questions, its result or its error. */
function collect(task: Task): JsonObject {
  if (task.status === "input_required") {
    const requests = [...task.questions].map(([key, { request }]) => [key, request]);
    return { ...describe(task), inputRequests: Object.fromEntries(requests) };
  }
  if (task.answer) task.isCollected = true;
  return { ...describe(task), ...task.status !== "cancelled" && task.answer };
}
