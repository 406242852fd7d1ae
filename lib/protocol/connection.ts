import { InFlight } from "../base/in_flight.ts";
import type { JsonObject } from "../base/json.ts";
import { CANCELLED } from "./call.ts";
import { ALL_LISTS } from "./catalog.ts";
import { ClientRequests } from "./client_requests.ts";
import type { Decoded } from "./decode.ts";
import type { Engine } from "./engine.ts";
import type { Session } from "./exchange.ts";
import {
  classify,
  errorOf,
  errorResponse,
  type Incoming,
  invalidRequest,
  type Message,
  type RequestId,
  type RpcError,
  type Send,
} from "./jsonrpc.ts";
import {
  handshakeTerms,
  initializeResult,
  type Peer,
  statedVersion,
  statelessTerms,
} from "./lifecycle.ts";
import { dispatch } from "./methods/mod.ts";
import { allowsBatches, has } from "./revisions.ts";
import { Subscription } from "./subscription.ts";

type Request = Extract<Incoming, { kind: "request" }>;

/** Listens and questions stay open without running, so the limit on calls does not bound them. */
const MAX_OPEN_REQUESTS = 4096;
const MAX_BATCH = 256;

interface Link extends Peer {
  /** Carries the messages that belong to no request. */
  send: Send;
  /** Aborts when the caller is gone, for a caller that outlasts its connections. */
  callerGone?: AbortSignal;
}

/** One client's conversation with a server. Transports feed it messages and carry its replies. */
export class Connection {
  readonly #engine: Engine;
  readonly #peer: Peer;
  readonly #send: Send;
  readonly #open = new InFlight<RequestId, AbortController>();
  readonly #listens = new WeakSet<AbortController>();
  readonly #input = new AbortController();
  readonly #closing = new AbortController();
  readonly #callerGone: AbortSignal;
  #session: Session | undefined;
  /** The revision of the latest request, which decides how to answer one that cannot be read. */
  #latestRevision: string | undefined;

  constructor(engine: Engine, { send, callerGone, ...peer }: Link) {
    this.#engine = engine;
    this.#peer = peer;
    this.#send = send;
    this.#callerGone = callerGone ?? this.#closing.signal;
  }

  /** The revision agreed by the handshake, if there was one. */
  get revision(): string | undefined {
    return this.#session?.revision;
  }

  /** Handles one message or batch. Resolves when all that it causes has gone to `send`. */
  async receive(decoded: Decoded, send: Send = this.#send): Promise<void> {
    if ("error" in decoded) return send(this.#refusal(decoded.id, decoded.error));
    const answer = Array.isArray(decoded.value)
      ? await this.#answerBatch(decoded.value, send)
      : await this.#answer(classify(decoded.value), send);
    if (answer) send(answer);
  }

  /** The client has no more to say. Running calls finish; whatever waits for the client ends. */
  endInput(): void {
    this.#input.abort();
    this.#session?.subscription.close();
  }

  /** The client is gone. Running calls are cancelled. */
  close(): void {
    for (const controller of this.#open.values()) controller.abort(CANCELLED);
    this.shutDown();
  }

  /** The server is going. Running calls are cancelled, and each listen gets its closing result. */
  shutDown(): void {
    for (const controller of this.#open.values()) {
      if (!this.#listens.has(controller)) controller.abort(CANCELLED);
    }
    this.endInput();
    this.#closing.abort();
  }

  async #answerBatch(batch: unknown[], send: Send): Promise<Message | Message[] | undefined> {
    if (!allowsBatches(this.revision)) {
      const cause = "only revision 2025-03-26 has batches; send the messages one by one";
      return this.#refusal(undefined, invalidRequest(cause));
    }
    if (batch.length === 0 || batch.length > MAX_BATCH) {
      return this.#refusal(undefined, invalidRequest(`a batch holds 1 to ${MAX_BATCH} messages`));
    }
    const answers = await Promise.all(batch.map((value) => this.#answer(classify(value), send)));
    const sent = answers.filter((answer) => answer !== undefined);
    return sent.length > 0 ? sent : undefined;
  }

  #answer(message: Incoming, send: Send): Promise<Message | undefined> | Message | undefined {
    switch (message.kind) {
      case "request":
        return this.#answerRequest(message, send);
      case "invalid":
        return this.#refusal(message.id, message.error);
      case "response":
        return void this.#session?.requests.settle(message.id, message);
      case "notification":
        return void this.#notice(message.method, message.params);
    }
  }

  #notice(method: string, params: JsonObject): void {
    if (method === "notifications/cancelled") {
      this.#open.get(params.requestId as RequestId)?.abort(CANCELLED);
    } else if (method === "notifications/roots/list_changed" && this.#session) {
      this.#session.roots = undefined;
    }
  }

  async #answerRequest(request: Request, send: Send): Promise<Message | undefined> {
    const { id, method } = request;
    if (this.#open.get(id)) {
      return errorResponse(id, invalidRequest("its id belongs to a request that is still open"));
    }
    if (this.#open.size >= MAX_OPEN_REQUESTS) {
      return errorResponse(id, invalidRequest(`${MAX_OPEN_REQUESTS} requests are open; end some`));
    }
    const started = performance.now();
    const controller = new AbortController();
    // After its answer or its cancellation, nothing more may be said about a request.
    const isOpen = (): boolean =>
      this.#open.get(id) === controller && controller.signal.reason !== CANCELLED;
    const tell: Send = (message) => {
      if (isOpen()) send(message);
      // Its question must still be withdrawn, or a dialog would stay on the person's screen.
      else if ((message as Message).method === "notifications/cancelled") this.#send(message);
    };
    this.#open.add(id, controller);
    if (method === "subscriptions/listen") this.#listens.add(controller);
    let answer: Message;
    try {
      answer = { jsonrpc: "2.0", id, result: await this.#run(request, controller, tell) };
    } catch (error) {
      answer = errorResponse(id, errorOf(error, this.#engine));
    }
    const wanted = isOpen();
    this.#open.delete(id);
    const milliseconds = performance.now() - started;
    this.#engine.reportRequest({ method, milliseconds, errorCode: answer.error?.code });
    return wanted ? answer : undefined;
  }

  #run(
    { id, method, params }: Request,
    controller: AbortController,
    send: Send,
  ): JsonObject | Promise<JsonObject> {
    const version = statedVersion(params);
    const inSession = version === undefined || version === this.revision;
    if (inSession && method === "ping") return {};
    if (inSession && method === "initialize") return this.#initialize(params);
    const session = inSession ? this.#session : undefined;
    const terms = session ?? statelessTerms(params, this.#peer);
    this.#latestRevision = terms.revision;
    return dispatch({
      engine: this.#engine,
      id,
      method,
      params,
      terms,
      session,
      controller,
      endOfInput: this.#input.signal,
      callerGone: this.#callerGone,
      progress: -Infinity,
      send,
    });
  }

  #initialize(params: JsonObject): JsonObject {
    if (this.#session) throw invalidRequest("this connection is already initialized");
    const terms = handshakeTerms(params, this.#peer);
    const result = initializeResult(this.#engine, terms);
    this.#latestRevision = terms.revision;
    this.#session = {
      ...terms,
      send: this.#send,
      requests: new ClientRequests(),
      subscription: new Subscription(this.#engine.catalog, {
        lists: ALL_LISTS,
        notify: (method, params) => this.#send({ jsonrpc: "2.0", method, params }),
      }),
    };
    return result;
  }

  #refusal(id: RequestId | undefined, error: RpcError): Message {
    // JSON-RPC answers an unreadable id with null; newer revisions leave it out instead.
    const unknownId = has(this.#latestRevision ?? "", "errorsWithoutId") ? undefined : null;
    return errorResponse(id ?? unknownId, error);
  }
}
