import {
  encodeMessage,
  ErrorCode,
  errorResponse,
  type Message,
  type RequestId,
  RpcError,
} from "../../protocol/jsonrpc.ts";

/** A request that is refused before it reaches the protocol. */
export class HttpError extends Error {
  constructor(
    readonly status: number,
    readonly error: RpcError,
    readonly extra: { id?: RequestId; headers?: Record<string, string> } = {},
  ) {
    super(error.message);
  }

  toResponse(): Response {
    const { id, headers } = this.extra;
    return jsonResponse(errorResponse(id, this.error), { status: this.status, headers });
  }
}

export function refuse(
  status: number,
  message: string,
  headers?: Record<string, string>,
): HttpError {
  return new HttpError(status, new RpcError(ErrorCode.invalidRequest, message), { headers });
}

export function jsonResponse(
  message: Message | Message[],
  { status, headers }: { status: number; headers?: Record<string, string> },
): Response {
  return new Response(encodeMessage(message), {
    status,
    headers: { "content-type": "application/json", "cache-control": "no-store", ...headers },
  });
}
