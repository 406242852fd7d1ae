/** Tasks as 2025-11-25 has them: the client asks for one, and fetches its result separately. */

import { z } from "zod";
import { pack, unpack } from "../../base/base64url.ts";
import type { JsonObject } from "../../base/json.ts";
import { CANCELLED, ROOTS_KEY } from "../call.ts";
import type { ToolResult } from "../content.ts";
import type { Exchange, Method } from "../exchange.ts";
import { ErrorCode, invalidCursor, invalidParams, type Message, RpcError } from "../jsonrpc.ts";
import { parseParams } from "../params.ts";
import { requestsFor } from "../questions.ts";
import type { Target } from "../run_handler.ts";
import { tasksOf } from "./store.ts";
import type { OpenQuestion, Task } from "./task.ts";
import { answerOf, work } from "./work.ts";

const taskParams = z.object({ task: z.object({ ttl: z.number().min(0).nullish() }) });

/** The questions that some `tasks/result` is putting to the client now. */
const beingAsked = new WeakSet<OpenQuestion>();

export const methods: Record<string, Method> = {
  "tasks/get": (exchange) => describe(tasksOf(exchange).named(exchange)),
  "tasks/result": awaitResult,
  "tasks/list": list,
  "tasks/cancel": cancel,
};

export function callAsTask(exchange: Exchange, target: Target): JsonObject {
  const { definition } = target;
  if (!definition.task) {
    const message = `Cannot call ${definition.name} as a task: it runs as none; leave out "task"`;
    throw new RpcError(ErrorCode.methodNotFound, message);
  }
  const { ttl } = parseParams(taskParams, exchange.params).task;
  const refusal = tasksOf(exchange).refusal(exchange);
  if (refusal) throw refusal;
  if (exchange.controller.signal.aborted) throw CANCELLED;
  const task = tasksOf(exchange).create(exchange, { definition, lifeMs: ttl || undefined });
  // The client must hear of the task before it hears anything about it.
  setTimeout(() => run(task, { exchange, target }));
  return { task: describe(task) };
}

async function run(
  task: Task,
  { exchange, target }: { exchange: Exchange; target: Target },
): Promise<void> {
  const session = exchange.session!;
  task.listen(() =>
    session.send({ jsonrpc: "2.0", method: "notifications/tasks/status", params: describe(task) })
  );
  const outcome = work(task, {
    exchange,
    target,
    send: (message) => session.send(related(message as Message, task)),
    answers: { [ROOTS_KEY]: session.roots },
    async ask(questions): Promise<JsonObject> {
      const answers = await task.ask(requestsFor(exchange, questions));
      if (ROOTS_KEY in answers) session.roots = answers[ROOTS_KEY];
      return answers;
    },
  });
  const answer = await answerOf(exchange, outcome);
  if ("error" in answer) return task.end("failed", answer);
  const { isError, content: [first] } = answer.result as unknown as ToolResult;
  const cause = isError && first?.type === "text" ? first.text : undefined;
  task.end(isError ? "failed" : "completed", answer, cause);
}

/** Waits for the end, and meanwhile puts the task's questions, as this is where the client listens. */
async function awaitResult(exchange: Exchange): Promise<JsonObject> {
  const task = tasksOf(exchange).named(exchange);
  const { signal } = exchange.controller;
  const { promise: isOver, resolve } = Promise.withResolvers<void>();
  const look = (): void => {
    if (task.answer || signal.aborted) return resolve();
    for (const [key, question] of task.questions) put(exchange, { task, key, question });
  };
  const stopListening = task.listen(look);
  signal.addEventListener("abort", look);
  look();
  await isOver;
  stopListening();
  if (!task.answer) throw CANCELLED;
  task.isCollected = true;
  if ("result" in task.answer) return withTask(task.answer.result, task);
  const { code, message, data } = task.answer.error;
  throw new RpcError(code, message, data);
}

async function put(
  { session, controller, endOfInput, send }: Exchange,
  { task, key, question }: { task: Task; key: string; question: OpenQuestion },
): Promise<void> {
  if (beingAsked.has(question)) return;
  beingAsked.add(question);
  try {
    const given = await session!.requests.ask(question.request, {
      send: (message) => send(related(message as Message, task)),
      signal: AbortSignal.any([controller.signal, endOfInput, task.controller.signal]),
    });
    task.hear(key, given);
  } catch (error) {
    // A client that only stops waiting is asked again when it comes back.
    if (!controller.signal.aborted) question.reject(error);
  }
  beingAsked.delete(question);
}

function list(exchange: Exchange): JsonObject {
  const { params: { cursor }, engine: { pageSize } } = exchange;
  const tasks = tasksOf(exchange).own(exchange);
  const first = typeof cursor === "string" ? unpack(cursor) : undefined;
  const isStart = cursor === undefined || cursor === null;
  const start = isStart ? 0 : tasks.findIndex(({ id }) => id === first);
  if (start === -1) throw invalidCursor();
  const next = tasks.at(start + pageSize);
  return {
    tasks: tasks.slice(start, start + pageSize).map(describe),
    nextCursor: next && pack(next.id),
  };
}

function cancel(exchange: Exchange): JsonObject {
  const task = tasksOf(exchange).named(exchange);
  if (task.answer) throw invalidParams(`Cannot cancel the task: it is already ${task.status}`);
  task.cancel();
  return describe(task);
}

function describe(task: Task): JsonObject {
  return { ...task.summary(), ttl: task.lifeMs, pollInterval: task.pollMs };
}

function related(message: Message, task: Task): Message {
  return { ...message, params: withTask(message.params, task) };
}

function withTask(members: JsonObject | undefined, { id: taskId }: Task): JsonObject {
  const _meta = {
    ...members?._meta as JsonObject,
    "io.modelcontextprotocol/related-task": { taskId },
  };
  return { ...members, _meta };
}
