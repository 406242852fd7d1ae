/** How a handler's questions reach the client, and how a stateless client's answers come back. */

import { Failure } from "../base/failure.ts";
import type { JsonObject } from "../base/json.ts";
import type { Call, Question } from "./call.ts";
import type { Exchange } from "./exchange.ts";
import { ErrorCode, RpcError } from "./jsonrpc.ts";
import { objectAt, textAt } from "./members.ts";
import { adaptQuestion, type ClientAbility } from "./revisions.ts";

export interface ClientRequest {
  method: string;
  params: JsonObject;
}

type Subject = Pick<Call, "definition" | "input">;

const ASKING: Record<ClientAbility, { method: string; capability: JsonObject }> = {
  sampling: { method: "sampling/createMessage", capability: { sampling: {} } },
  roots: { method: "roots/list", capability: { roots: {} } },
  elicitation: { method: "elicitation/create", capability: { elicitation: { form: {} } } },
  url_elicitation: { method: "elicitation/create", capability: { elicitation: { url: {} } } },
};

/** Ends a stateless request with the questions that the client must answer first. */
export class InputRequired extends Error {
  constructor(readonly result: JsonObject) {
    super("Input required");
  }
}

/** The request for each question. Throws if the client cannot be asked one of them. */
export function requestsFor(
  { terms, session }: Exchange,
  questions: Record<string, Question>,
): Record<string, ClientRequest> {
  const missing = Object.values(questions).map(({ ability }) => ability)
    .filter((ability) => !terms.caller.abilities.includes(ability));
  if (missing.length > 0) {
    if (session) throw new Failure(`Cannot ask the client: it does not support ${missing[0]}`);
    throw new RpcError(
      ErrorCode.missingCapability,
      `Cannot ask the client: it did not declare ${missing.join(", ")}`,
      { requiredCapabilities: Object.assign({}, ...missing.map((one) => ASKING[one].capability)) },
    );
  }
  return Object.fromEntries(
    Object.entries(questions).map(([key, { ability, params }]) => [
      key,
      { method: ASKING[ability].method, params: adaptQuestion(terms.revision, params) },
    ]),
  );
}

/** The answers that a stateless request brings from its earlier round trips. */
export async function answersIn(exchange: Exchange, subject: Subject): Promise<JsonObject> {
  const { engine, params } = exchange;
  if (params.requestState === undefined && params.inputResponses === undefined) return {};
  const inputResponses = params.inputResponses === undefined ? {} : responsesIn(params);
  if (params.requestState === undefined) {
    // An answer can unlock a capability, so a handler with one hears only answers it asked for.
    return subject.definition.needs.length === 0 ? inputResponses : {};
  }
  const requestState = textAt(params, "requestState");
  const { answers, asked } = await engine.signer.open(requestState, identify(exchange, subject));
  for (const key of asked) answers[key] = inputResponses[key];
  return answers;
}

export function responsesIn(params: JsonObject): JsonObject {
  const responses = objectAt(params, "inputResponses");
  return Object.fromEntries(Object.keys(responses).map((key) => [key, objectAt(responses, key)]));
}

export async function inputRequired(
  exchange: Exchange,
  round: { target: Subject; answers: JsonObject; questions: Record<string, Question> },
): Promise<InputRequired> {
  const { target, answers, questions } = round;
  return new InputRequired({
    resultType: "input_required",
    inputRequests: requestsFor(exchange, questions),
    requestState: await exchange.engine.signer.seal(
      { answers, asked: Object.keys(questions) },
      identify(exchange, target),
    ),
  });
}

/** What a state is good for. */
function identify({ terms, method }: Exchange, { definition, input }: Subject): unknown[] {
  return [terms.caller.token, method, definition.name, input];
}
