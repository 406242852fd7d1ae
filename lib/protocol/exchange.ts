import type { JsonObject } from "../base/json.ts";
import type { Caller, LogLevel } from "./call.ts";
import type { ClientRequests } from "./client_requests.ts";
import type { Engine } from "./engine.ts";
import type { RequestId, Send } from "./jsonrpc.ts";
import type { Subscription } from "./subscription.ts";

/** What a request is judged by: from the handshake, or from its own `_meta`. */
export interface Terms {
  revision: string;
  caller: Caller;
  /** The least severe log message that the client wants, if it wants any. */
  logLevel: LogLevel | undefined;
  /** Whether a stateless client has declared the Tasks extension. */
  takesTasks?: boolean;
}

/** What a handshake leaves behind. */
export interface Session extends Terms {
  /** Sends a message that belongs to no open request. */
  send: Send;
  subscription: Subscription;
  requests: ClientRequests;
  /** The client's last answer to `roots/list`, kept until it says that its roots changed. */
  roots?: unknown;
}

/** One request, from its arrival to its answer. */
export interface Exchange {
  engine: Engine;
  id: RequestId;
  method: string;
  params: JsonObject;
  terms: Terms;
  /** Absent for a stateless request. */
  session: Session | undefined;
  controller: AbortController;
  /** Aborts when the client has no more to say. */
  endOfInput: AbortSignal;
  /** Aborts when the caller can make no further request. */
  callerGone: AbortSignal;
  /** The highest progress reported so far. */
  progress: number;
  /** Sends a message that belongs to this request. */
  send: Send;
}

/** Answers one method. */
export type Method = (exchange: Exchange) => JsonObject | Promise<JsonObject>;
