/**
 * Turns a request into calls. A handler that lacks an answer stops, and runs again from the top once the
 * answer is there. After a handshake the server sends the question and waits; a stateless request
 * ends with `input_required`, and the client retries. The handler cannot tell which happened.
 */

import { Failure } from "../base/failure.ts";
import { isObject, type JsonObject } from "../base/json.ts";
import { type Call, type CallEvent, type Outcome, type Question, ROOTS_KEY } from "./call.ts";
import type { Exchange } from "./exchange.ts";
import { isRequestId } from "./jsonrpc.ts";
import { LOG_LEVELS } from "./lifecycle.ts";
import { answersIn, inputRequired, requestsFor } from "./questions.ts";
import { has } from "./revisions.ts";

const MAX_ROUNDS = 32;

/** Which handler to run, and on what. */
export interface Target extends Pick<Call, "definition" | "action" | "input" | "isTask"> {
  /** Hears what the handler reports. */
  listener?(event: CallEvent): void;
}

/** What the client has answered already, and how to ask it more. */
export interface Conversation {
  answers: JsonObject;
  ask(questions: Record<string, Question>): Promise<JsonObject>;
}

/** Runs a handler for a method that may end with `input_required`. */
export function runAsking(exchange: Exchange, target: Target): Promise<Outcome> {
  return exchange.session ? runInSession(exchange, target) : runRound(exchange, target);
}

/** Runs a handler for any other method: it can ask only after a handshake. */
export function runDirect(exchange: Exchange, target: Target): Promise<Outcome> {
  return exchange.session ? runInSession(exchange, target) : runOnce(exchange, target, {});
}

/** Runs a handler again and again, until it has no more questions. */
export async function runToEnd(
  exchange: Exchange,
  target: Target,
  { answers, ask }: Conversation,
): Promise<Outcome> {
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const outcome = await runOnce(exchange, target, answers);
    if (outcome.status !== "asks") return outcome;
    Object.assign(answers, await ask(outcome.questions));
  }
  throw new Failure(`Cannot finish: the client was asked ${MAX_ROUNDS} times in one request`);
}

function runInSession(exchange: Exchange, target: Target): Promise<Outcome> {
  return runToEnd(exchange, target, {
    answers: { [ROOTS_KEY]: exchange.session!.roots },
    ask: (questions) => askNow(exchange, questions),
  });
}

async function askNow(
  exchange: Exchange,
  questions: Record<string, Question>,
): Promise<JsonObject> {
  const session = exchange.session!;
  const signal = AbortSignal.any([exchange.controller.signal, exchange.endOfInput]);
  const answers: JsonObject = {};
  await Promise.all(
    Object.entries(requestsFor(exchange, questions)).map(async ([key, request]) => {
      answers[key] = await session.requests.ask(request, { send: exchange.send, signal });
      if (questions[key].ability === "roots") session.roots = answers[key];
    }),
  );
  return answers;
}

async function runRound(exchange: Exchange, target: Target): Promise<Outcome> {
  const answers = await answersIn(exchange, target);
  const outcome = await runOnce(exchange, target, answers);
  if (outcome.status !== "asks") return outcome;
  throw await inputRequired(exchange, { target, answers, questions: outcome.questions });
}

/** Runs a handler once, passing its progress and log messages on to the client. */
function runOnce(exchange: Exchange, target: Target, answers: JsonObject): Promise<Outcome> {
  const { engine, terms, controller, params, send } = exchange;
  const progressToken = isObject(params._meta) ? params._meta.progressToken : undefined;

  function emit(event: CallEvent): void {
    target.listener?.(event);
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
      const params = {
        level: event.level,
        logger: target.definition.name,
        data: event.data ?? null,
      };
      send({ jsonrpc: "2.0", method: "notifications/message", params });
    }
  }

  const { definition, action, input, isTask } = target;
  return engine.run({
    definition,
    action,
    input,
    isTask,
    answers,
    controller,
    emit,
    caller: terms.caller,
  });
}
