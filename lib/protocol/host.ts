/** What the protocol needs from the layers behind it. Nothing here knows about files or workers. */

import type { Catalog, Definition } from "./catalog.ts";
import type { ErrorObject, JsonObject } from "./jsonrpc.ts";
import type { StateSigner } from "./request_state.ts";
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

/** What a handler reports while it runs. */
export type CallEvent =
  | { type: "progress"; progress: number; total?: number; message?: string }
  | { type: "log"; level: LogLevel; data: unknown }
  /** What a watch looks at has changed. */
  | { type: "changed" }
  /** A watch has ended without being asked to, and must be started again. */
  | { type: "lost" };

export type Action = "run" | "list" | "complete" | "watch";

/** One run of one handler. */
export interface Call {
  definition: Definition;
  action: Action;
  input: JsonObject;
  caller: Caller;
  /** What the client has answered so far, by the key of the question. */
  answers: JsonObject;
  /** Aborted by the client's cancellation, by the deadline, or to end a watch. */
  controller: AbortController;
  emit(event: CallEvent): void;
}

/** How a call ended. `rule` names the policy rule behind a refusal. */
export type Outcome =
  | { status: "ok"; value: unknown }
  | { status: "asks"; questions: Record<string, Question> }
  | { status: "failed"; message: string; rule?: string }
  | { status: "rejected"; error: ErrorObject; rule?: string }
  /** `detail` is for the log. The client gets `message`, or else learns nothing. */
  | { status: "crashed"; detail: string; message?: string }
  | { status: "cancelled" };

/** A finished request, for the log. */
export interface RequestReport {
  method: string;
  milliseconds: number;
  errorCode?: number;
}

export interface Host {
  readonly info: { name: string; version: string; title?: string };
  readonly instructions: string | undefined;
  readonly catalog: Catalog;
  readonly signer: StateSigner;
  readonly pageSize: number;
  readonly limits: { readonly messageBytes: number; readonly messageDepth: number };
  /** Aborts when the server closes, which ends every transport. */
  readonly closed: AbortSignal;
  /** Whether a definition is listed to the holder of a token. */
  offers(definition: Definition, token: string | undefined): boolean;
  /** Runs a call through the guards. It never rejects. */
  invoke(call: Call): Promise<Outcome>;
  /** While too many calls wait for their turn, a promise that resolves once there is room. */
  congestion(): Promise<void> | undefined;
  reportRequest(report: RequestReport): void;
  reportError(error: unknown): void;
}
