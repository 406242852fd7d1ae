/** The Streamable HTTP endpoint, for clients with a session and for stateless ones. */

import { Connection } from "../../protocol/connection.ts";
import type { Engine } from "../../protocol/engine.ts";
import { classify, ErrorCode, type Incoming, RpcError } from "../../protocol/jsonrpc.ts";
import { statedVersion, statelessTerms, unsupportedVersion } from "../../protocol/lifecycle.ts";
import { HANDSHAKE_REVISIONS, STATELESS_REVISION } from "../../protocol/revisions.ts";
import { readMessage } from "./body.ts";
import { checkMirroredHeaders } from "./mirrored_headers.ts";
import { Reply, STREAM_AFTER_MS } from "./reply.ts";
import { HttpError, refuse } from "./responses.ts";
import type { Sessions } from "./sessions.ts";

const MAX_STATELESS_REQUESTS = 4096;

/** The errors that HTTP reports too. */
const SESSION_STATUSES: Record<number, number> = { [ErrorCode.invalidRequest]: 400 };
const STATELESS_STATUSES: Record<number, number> = {
  ...SESSION_STATUSES,
  [ErrorCode.missingCapability]: 400,
  [ErrorCode.unsupportedVersion]: 400,
  [ErrorCode.methodNotFound]: 404,
};

/** The methods whose handlers may find, at any time, that the client cannot be asked something. */
const ASKING_METHODS = new Set(["tools/call", "prompts/get", "resources/read"]);

interface Posted {
  value: unknown;
  message: Incoming;
  token: string | undefined;
}

export class StreamableEndpoint {
  readonly #engine: Engine;
  readonly #sessions: Sessions;
  readonly #statusWaitMs: number;
  readonly #stateless = new Set<Connection>();

  constructor(engine: Engine, options: { sessions: Sessions; statusWaitMs: number }) {
    this.#engine = engine;
    this.#sessions = options.sessions;
    this.#statusWaitMs = options.statusWaitMs;
    engine.closed.addEventListener("abort", () => this.#stateless.forEach((one) => one.shutDown()));
  }

  async handle(request: Request, token: string | undefined): Promise<Response> {
    if (request.method === "POST") return await this.#post(request, token);
    const { headers, method } = request;
    if (!headers.has("mcp-session-id") || !/^(?:GET|DELETE)$/.test(method)) {
      throw refuse(405, "Method not allowed: POST a JSON-RPC message", { allow: "POST" });
    }
    checkVersionHeader(headers);
    const session = this.#sessions.find(headers.get("mcp-session-id"), token);
    if (method === "DELETE") {
      this.#sessions.end(session);
      return new Response(null, { status: 204 });
    }
    const stream = session.openStream();
    stream.open();
    return stream.response;
  }

  async #post(request: Request, token: string | undefined): Promise<Response> {
    const { headers } = request;
    const { value } = await readMessage(request, this.#engine);
    const message = classify(value);
    const stated = "params" in message ? statedVersion(message.params) : undefined;
    const isStateless = stated !== undefined
      ? !(headers.has("mcp-session-id") && HANDSHAKE_REVISIONS.includes(stated as string))
      : headers.get("mcp-protocol-version") === STATELESS_REVISION;
    if (isStateless) return this.#postStateless(request, { value, message, token });

    checkVersionHeader(headers, message);
    const opens = message.kind === "request" && message.method === "initialize";
    const session = opens
      ? this.#sessions.create(token)
      : this.#sessions.find(headers.get("mcp-session-id"), token);
    const reply = new Reply({ statuses: SESSION_STATUSES });
    const response = await answer(session.connection, { value, reply });
    if (opens && session.connection.revision) response.headers.set("mcp-session-id", session.id);
    else if (opens) this.#sessions.end(session);
    return response;
  }

  async #postStateless(request: Request, { value, message, token }: Posted): Promise<Response> {
    if (message.kind === "invalid") throw new HttpError(400, message.error, { id: message.id });
    if (message.kind === "response") {
      throw refuse(400, 'Bad request: this revision takes no response; send "inputResponses"');
    }
    // With no session, the token is all that tells one client from another.
    const peer = { id: `token ${token}`, token };
    if (message.kind === "request") {
      try {
        await checkMirroredHeaders(request.headers, { ...message, engine: this.#engine, token });
        statelessTerms(message.params, peer);
      } catch (error) {
        throw error instanceof RpcError ? new HttpError(400, error, { id: message.id }) : error;
      }
    }
    if (this.#engine.closed.aborted) throw refuse(503, "Unavailable: the server is closing");
    if (this.#stateless.size >= MAX_STATELESS_REQUESTS) {
      throw refuse(503, `Too busy: ${MAX_STATELESS_REQUESTS} requests are open; try again`);
    }
    const connection = new Connection(this.#engine, {
      ...peer,
      send: () => {},
      callerGone: this.#engine.closed,
    });
    this.#stateless.add(connection);
    const waits = ASKING_METHODS.has(message.method) && this.#statusWaitMs > STREAM_AFTER_MS;
    const reply = new Reply({
      statuses: STATELESS_STATUSES,
      patience: waits ? { ms: this.#statusWaitMs, request } : undefined,
      // A stateless client cancels by hanging up.
      onEnd: () => {
        this.#stateless.delete(connection);
        connection.close();
      },
    });
    return await answer(connection, { value, reply });
  }
}

function checkVersionHeader(headers: Headers, message?: Incoming): void {
  const version = headers.get("mcp-protocol-version");
  if (version === null || HANDSHAKE_REVISIONS.includes(version)) return;
  const id = message?.kind === "request" ? message.id : undefined;
  throw new HttpError(400, unsupportedVersion(version), { id });
}

function answer(
  connection: Connection,
  { value, reply }: { value: unknown; reply: Reply },
): Promise<Response> {
  const hadRequest = [value].flat().some((one) => classify(one).kind === "request");
  connection.receive({ value }, (message) => reply.send(message))
    .then(() => reply.finish({ hadRequest }));
  return reply.response;
}
