import { Failure } from "../base/failure.ts";
import { isObject, type JsonObject } from "../base/json.ts";

export type RequestId = string | number;

export interface ErrorObject {
  code: number;
  message: string;
  data?: unknown;
}

/** Any message that the server sends. */
export interface Message {
  jsonrpc: "2.0";
  id?: RequestId | null;
  method?: string;
  params?: JsonObject;
  result?: JsonObject;
  error?: ErrorObject;
}

/** Delivers one message, or the answers to a batch. */
export type Send = (message: Message | Message[]) => void;

/** A received message, sorted by what must be done with it. */
export type Incoming =
  | { kind: "request"; id: RequestId; method: string; params: JsonObject }
  | { kind: "notification"; method: string; params: JsonObject }
  | { kind: "response"; id: unknown; result?: unknown; error?: unknown }
  | { kind: "invalid"; id?: RequestId; error: RpcError };

export const ErrorCode = {
  parse: -32700,
  invalidRequest: -32600,
  methodNotFound: -32601,
  invalidParams: -32602,
  internal: -32603,
  resourceNotFound: -32002,
  headerMismatch: -32020,
  missingCapability: -32021,
  unsupportedVersion: -32022,
  authenticationFailed: -31002,
  rateLimited: -31003,
} as const;

/** An error that becomes a JSON-RPC error response. */
export class RpcError extends Error {
  constructor(readonly code: number, message: string, readonly data?: unknown) {
    super(message);
  }
}

export function invalidParams(message: string): RpcError {
  return new RpcError(ErrorCode.invalidParams, message);
}

export function invalidRequest(cause: string): RpcError {
  return new RpcError(ErrorCode.invalidRequest, `Invalid request: ${cause}`);
}

export function invalidCursor(): RpcError {
  return invalidParams(
    "Invalid cursor: it is not from this list, or is stale; list from the start",
  );
}

/** What the client is told of anything thrown. What nobody expected goes to the log instead. */
export function errorOf(thrown: unknown, log: { reportError(error: unknown): void }): RpcError {
  if (thrown instanceof RpcError) return thrown;
  if (thrown instanceof Failure) return invalidParams(thrown.message);
  log.reportError(thrown);
  return new RpcError(ErrorCode.internal, INTERNAL_ERROR);
}

export function errorResponse(id: RequestId | null | undefined, error: ErrorObject): Message {
  const { code, message, data } = error;
  return { jsonrpc: "2.0", id, error: { code, message, data } };
}

export const INTERNAL_ERROR = "Internal error; the server's log has the details";

/** Larger integers are left out because they would come back rounded. */
export function isRequestId(value: unknown): value is RequestId {
  return typeof value === "string" || Number.isSafeInteger(value);
}

/** Checks the envelope. It is on the path of every message, so it is written out by hand. */
export function classify(value: unknown): Incoming {
  if (!isObject(value)) return invalid(undefined, "a message must be a JSON object");
  const { method, params = {} } = value;
  // A response is never answered, however malformed: two peers would trade errors for ever.
  if (method === undefined && ("result" in value || "error" in value)) {
    return { kind: "response", id: value.id, result: value.result, error: value.error };
  }
  const id = isRequestId(value.id) ? value.id : undefined;
  if (value.jsonrpc !== "2.0") return invalid(id, '"jsonrpc" must be "2.0"');
  if (typeof method !== "string") return invalid(id, '"method" must be a string');
  if (!("id" in value)) {
    return { kind: "notification", method, params: isObject(params) ? params : {} };
  }
  if (id === undefined) return invalid(id, '"id" must be a string or an integer');
  if (isObject(params)) return { kind: "request", id, method, params };
  return Array.isArray(params)
    ? { kind: "invalid", id, error: invalidParams('"params" must be an object, not an array') }
    : invalid(id, '"params" must be an object');
}

function invalid(id: RequestId | undefined, cause: string): Incoming {
  return { kind: "invalid", id, error: invalidRequest(cause) };
}

/** The JSON text of a message. A result that JSON cannot hold must still answer its request. */
export function encodeMessage(message: Message | Message[]): string {
  if (Array.isArray(message)) return `[${message.map(encodeMessage).join(",")}]`;
  try {
    return JSON.stringify(message);
  } catch {
    const error = { code: ErrorCode.internal, message: "Internal error: the result is not JSON" };
    return JSON.stringify(errorResponse(message.id, error));
  }
}
