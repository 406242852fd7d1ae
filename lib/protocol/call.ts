/** One run of one handler: what goes in, what is heard meanwhile, and what comes out. */

import type { Capability } from "../base/capability.ts";
import { detailOf, Failure } from "../base/failure.ts";
import type { JsonObject } from "../base/json.ts";
import type { Definition } from "./definition.ts";
import { ErrorCode, type ErrorObject, INTERNAL_ERROR, RpcError } from "./jsonrpc.ts";
import type { ClientAbility } from "./revisions.ts";

/** The severities of a log message to the client, as in RFC 5424. */
export type LogLevel =
  | "debug"
  | "info"
  | "notice"
  | "warning"
  | "error"
  | "critical"
  | "alert"
  | "emergency";

/** Who is calling. Plain data, so that it can cross into a worker. */
export interface Caller {
  /** Tells clients apart: a connection, or the token of a stateless HTTP request. */
  id: string;
  /** The name of the bearer token, on HTTP. */
  token: string | undefined;
  /** The name that the client gives itself. Unverified. */
  name: string;
  abilities: ClientAbility[];
}

/** The key under which the client's roots are asked for and remembered. */
export const ROOTS_KEY = "client_roots";

/** A request to the client. */
export interface Question {
  ability: ClientAbility;
  params: JsonObject;
}

export type FileUse = "read" | "changed";

/** What a handler reports while it runs. */
export type CallEvent =
  | { type: "progress"; progress: number; total?: number; message?: string }
  | { type: "log"; level: LogLevel; data: unknown }
  /** The real path of a file that the call used. It is for the audit log, never for the client. */
  | { type: "file"; path: string; use: FileUse }
  /** What a watch looks at has changed. */
  | { type: "changed" }
  /** A watch has ended without being asked to, and must be started again. */
  | { type: "lost" };

export type Action = "run" | "list" | "complete" | "watch";

export interface Call {
  definition: Definition;
  action: Action;
  input: JsonObject;
  caller: Caller;
  /** Whether the client can wait for it as a task, which has more time. */
  isTask?: boolean;
  /** Set by the guards for a token that is held to some tools: the grants that it may learn of. */
  usable?: Capability[];
  /** What the client has answered so far, by the key of the question. */
  answers: JsonObject;
  /** Aborted by the client's cancellation, by the deadline, or to end a watch. */
  controller: AbortController;
  emit(event: CallEvent): void;
}

/** The reason given to a call's signal when the client cancels it or goes away. */
export const CANCELLED: Failure = new Failure("The call was cancelled");

/** How a call ended. `rule` names the policy rule behind a refusal. */
export type Outcome =
  | { status: "ok"; value: unknown }
  | { status: "asks"; questions: Record<string, Question> }
  | { status: "failed"; message: string; rule?: string }
  | { status: "rejected"; error: ErrorObject; rule?: string }
  /** `detail` is for the log. The client gets `message`, or else learns nothing. */
  | { status: "crashed"; detail: string; message?: string }
  | { status: "cancelled" };

/** The outcome of a handler that threw. */
export function outcomeOf(error: unknown): Outcome {
  if (error instanceof Failure) {
    return { status: "failed", message: error.message, rule: error.rule };
  }
  if (error instanceof RpcError) {
    const { code, message, data } = error;
    return { status: "rejected", error: { code, message, data } };
  }
  return { status: "crashed", detail: detailOf(error) };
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
