/**
 * Turns a request into calls. A handler that lacks an answer stops, and runs again from the top once the
 * answer is there. After a handshake the server sends the question and waits; a stateless request
 * ends with `input_required`, and the client retries. The handler cannot tell which happened.
 */

import { z } from "zod";
import { Failure } from "../base/failure.ts";
import { isObject, type JsonObject } from "../base/json.ts";
import { once } from "../base/once.ts";
import { type Action, type CallEvent, type Outcome, type Question, ROOTS_KEY } from "./call.ts";
import type { Definition } from "./definition.ts";
import type { Exchange } from "./exchange.ts";
import { ErrorCode, isRequestId, RpcError } from "./jsonrpc.ts";
import { LOG_LEVELS } from "./lifecycle.ts";
import { parseParams } from "./params.ts";
import { adaptQuestion, type ClientAbility, has } from "./revisions.ts";

const MAX_ROUNDS = 32;

const ASKING: Record<ClientAbility, { method: string; capability: JsonObject }> = {
  sampling: { method: "sampling/createMessage", capability: { sampling: {} } },
  roots: { method: "roots/list", capability: { roots: {} } },
  elicitation: { method: "elicitation/create", capability: { elicitation: { form: {} } } },
  url_elicitation: { method: "elicitation/create", capability: { elicitation: { url: {} } } },
};

const retryParams = once(() =>
  z.object({
    requestState: z.string().optional(),
    inputResponses: z.record(z.string(), z.looseObject({})).optional(),
  })
);

/** Which handler to run, and on what. */
export interface Target {
  definition: Definition;
  action: Action;
  input: JsonObject;
  /** Hears what a watch reports. */
  listener?(event: CallEvent): void;
}

/** Ends a stateless request with the questions that the client must answer first. */
export class InputRequired extends Error {
  constructor(readonly result: JsonObject) {
    super("Input required");
  }
}

/** Runs a handler for a method that may end with `input_required`. */
export function runAsking(exchange: Exchange, target: Target): Promise<Outcome> {
  return exchange.session ? runInSession(exchange, target) : runRound(exchange, target);
}

/** Runs a handler for any other method: it can ask only after a handshake. */
export function runDirect(exchange: Exchange, target: Target): Promise<Outcome> {
  return exchange.session ? runInSession(exchange, target) : runOnce(exchange, target, {});
}

async function runInSession(exchange: Exchange, target: Target): Promise<Outcome> {
  const session = exchange.session!;
  const answers: JsonObject = { [ROOTS_KEY]: session.roots };
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const outcome = await runOnce(exchange, target, answers);
    if (outcome.status !== "asks") return outcome;
    const [missing] = missingAbilities(exchange, outcome.questions);
    if (missing) throw new Failure(`Cannot ask the client: it does not support ${missing}`);

    const signal = AbortSignal.any([exchange.controller.signal, exchange.endOfInput]);
    await Promise.all(
      Object.entries(outcome.questions).map(async ([key, question]) => {
        const request = toRequest(exchange, question);
        answers[key] = await session.requests.ask(request, { send: exchange.send, signal });
        if (question.ability === "roots") session.roots = answers[key];
      }),
    );
  }
  throw new Failure(`Cannot finish: the client was asked ${MAX_ROUNDS} times in one request`);
}

async function runRound(exchange: Exchange, target: Target): Promise<Outcome> {
  const { engine, method, params, terms } = exchange;
  const request = [terms.caller.token, method, target.definition.name, target.input];
  const answers: JsonObject = {};
  if (params.requestState !== undefined || params.inputResponses !== undefined) {
    const { requestState, inputResponses = {} } = parseParams(retryParams(), params);
    if (requestState !== undefined) {
      const state = await engine.signer.open(requestState, request);
      Object.assign(answers, state.answers);
      for (const key of state.asked) answers[key] = inputResponses[key];
    } else if (target.definition.needs.length === 0) {
      // An answer can unlock a capability, so a handler with one hears only answers it asked for.
      Object.assign(answers, inputResponses);
    }
  }

  const outcome = await runOnce(exchange, target, answers);
  if (outcome.status !== "asks") return outcome;
  const missing = missingAbilities(exchange, outcome.questions);
  if (missing.length > 0) {
    throw new RpcError(
      ErrorCode.missingCapability,
      `Cannot ask the client: it did not declare ${missing.join(", ")}`,
      { requiredCapabilities: Object.assign({}, ...missing.map((one) => ASKING[one].capability)) },
    );
  }
  const questions = Object.entries(outcome.questions);
  throw new InputRequired({
    resultType: "input_required",
    inputRequests: Object.fromEntries(
      questions.map(([key, one]) => [key, toRequest(exchange, one)]),
    ),
    requestState: await engine.signer.seal(
      { answers, asked: questions.map(([key]) => key) },
      request,
    ),
  });
}

function missingAbilities({ terms }: Exchange, asked: Record<string, Question>): ClientAbility[] {
  return Object.values(asked).map(({ ability }) => ability)
    .filter((ability) => !terms.caller.abilities.includes(ability));
}

function toRequest(
  { terms }: Exchange,
  question: Question,
): { method: string; params: JsonObject } {
  const params = adaptQuestion(terms.revision, question.params);
  return { method: ASKING[question.ability].method, params };
}

/** Runs a handler once, passing its progress and log messages on to the client. */
function runOnce(exchange: Exchange, target: Target, answers: JsonObject): Promise<Outcome> {
  const { engine, terms, controller, params, send } = exchange;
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
      const params = {
        level: event.level,
        logger: target.definition.name,
        data: event.data ?? null,
      };
      send({ jsonrpc: "2.0", method: "notifications/message", params });
    } else if (event.type === "changed" || event.type === "lost") target.listener?.(event);
  }

  const { definition, action, input } = target;
  return engine.run({
    definition,
    action,
    input,
    answers,
    controller,
    emit,
    caller: terms.caller,
  });
}
