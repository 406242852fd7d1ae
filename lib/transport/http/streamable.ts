/** The Streamable HTTP endpoint, for clients with a session and for stateless ones. */

import { Connection } from "../../protocol/connection.ts";
import type { Engine } from "../../protocol/engine.ts";
import { classify, ErrorCode, type Message, RpcError } from "../../protocol/jsonrpc.ts";
import { statedVersion, statelessTerms, unsupportedVersion } from "../../protocol/lifecycle.ts";
import { HANDSHAKE_REVISIONS, STATELESS_REVISION } from "../../protocol/revisions.ts";
import { readMessage } from "./body.ts";
import { EventStream } from "./event_stream.ts";
import { checkMirroredHeaders } from "./mirrored_headers.ts";
import { HttpError, jsonResponse, refuse } from "./responses.ts";
import type { HttpSession, Sessions } from "./sessions.ts";

const MAX_STATELESS_REQUESTS = 4096;

/** How long a call may run before its response becomes an event stream. */
const STREAM_AFTER_MS = 250;

/** The errors of a stateless request that HTTP reports too. */
const STATELESS_STATUS: Record<number, number> = {
  [ErrorCode.invalidRequest]: 400,
  [ErrorCode.missingCapability]: 400,
  [ErrorCode.unsupportedVersion]: 400,
  [ErrorCode.methodNotFound]: 404,
};

export class StreamableEndpoint {
  readonly #engine: Engine;
  readonly #sessions: Sessions;
  readonly #stateless = new Set<Connection>();

  constructor(engine: Engine, sessions: Sessions) {
    this.#engine = engine;
    this.#sessions = sessions;
    engine.closed.addEventListener("abort", () => this.#stateless.forEach((one) => one.close()));
  }

  async handle(request: Request, token: string | undefined): Promise<Response> {
    if (request.method === "POST") return await this.#post(request, token);
    if (!request.headers.has("mcp-session-id") || !/^(?:GET|DELETE)$/.test(request.method)) {
      throw refuse(405, "Method not allowed: POST a JSON-RPC message", { allow: "POST" });
    }
    const session = this.#sessionOf(request, token);
    if (request.method === "DELETE") {
      this.#sessions.end(session);
      return new Response(null, { status: 204 });
    }
    const stream = session.openStream();
    stream.open();
    return stream.response;
  }

  async #post(request: Request, token: string | undefined): Promise<Response> {
    const { value } = await readMessage(request, this.#engine);
    const message = classify(value);
    const stated = "params" in message ? statedVersion(message.params) : undefined;
    const version = request.headers.get("mcp-protocol-version");
    const hasSession = request.headers.has("mcp-session-id");
    const isStateless = stated !== undefined
      ? !(hasSession && HANDSHAKE_REVISIONS.includes(stated as string))
      : version === STATELESS_REVISION;
    if (isStateless) return this.#postStateless(request, { value, token });
    if (message.kind !== "request" || message.method !== "initialize") {
      return reply(this.#sessionOf(request, token).connection, { value });
    }
    const session = this.#sessions.create(token);
    const response = await reply(session.connection, { value });
    if (session.connection.revision) response.headers.set("mcp-session-id", session.id);
    else this.#sessions.end(session);
    return response;
  }

  #postStateless(
    request: Request,
    { value, token }: { value: unknown; token: string | undefined },
  ): Promise<Response> {
    // With no session, the token is all that tells one client from another.
    const peer = { id: `token ${token}`, token };
    const message = classify(value);
    if (message.kind === "request") {
      try {
        checkMirroredHeaders(request.headers, { ...message, engine: this.#engine });
        statelessTerms(message.params, peer);
      } catch (error) {
        throw error instanceof RpcError ? new HttpError(400, error, { id: message.id }) : error;
      }
    }
    if (this.#stateless.size >= MAX_STATELESS_REQUESTS) {
      throw refuse(503, `Too busy: ${MAX_STATELESS_REQUESTS} requests are open; try again`);
    }
    const connection = new Connection(this.#engine, {
      ...peer,
      send: () => {},
      callerGone: this.#engine.closed,
    });
    const end = (): void => {
      this.#stateless.delete(connection);
      connection.close();
    };
    this.#stateless.add(connection);
    return reply(connection, { value, end });
  }

  #sessionOf({ headers }: Request, token: string | undefined): HttpSession {
    const version = headers.get("mcp-protocol-version");
    if (version !== null && !HANDSHAKE_REVISIONS.includes(version)) {
      throw new HttpError(400, unsupportedVersion(version));
    }
    return this.#sessions.find(headers.get("mcp-session-id"), token);
  }
}

/**
 * Answers with plain JSON, unless a notification or a question has to go first, or the call is slow.
 * A stream keeps proxies from giving up, and tells us when the client hangs up, which is how a
 * stateless one cancels. `end` marks a stateless request, and is called when its response is over.
 */
function reply(
  connection: Connection,
  { value, end }: { value: unknown; end?: () => void },
): Promise<Response> {
  const { promise, resolve } = Promise.withResolvers<Response>();
  const slow = setTimeout(() => streamed().open(), STREAM_AFTER_MS);
  let stream: EventStream | undefined;

  function streamed(): EventStream {
    stream ??= new EventStream(() => end?.());
    resolve(stream.response);
    return stream;
  }

  function send(message: Message | Message[]): void {
    if (stream || !Array.isArray(message) && message.method !== undefined) {
      return streamed().send(message);
    }
    const code = Array.isArray(message) ? 0 : message.error?.code ?? 0;
    const status = end || code === ErrorCode.invalidRequest ? STATELESS_STATUS[code] : undefined;
    resolve(jsonResponse(message, { status: status ?? 200 }));
  }

  connection.receive({ value }, send).then(() => {
    clearTimeout(slow);
    stream?.close();
    end?.();
    resolve(new Response(null, { status: 202 }));
  });
  return promise;
}
