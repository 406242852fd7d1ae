import { Connection } from "../../protocol/connection.ts";
import type { Engine } from "../../protocol/engine.ts";
import { EventStream } from "./event_stream.ts";
import { refuse } from "./responses.ts";

/** One token's sessions cannot crowd out another's. */
export const MAX_SESSIONS_PER_TOKEN = 256;
export const IDLE_MS = 30 * 60_000;

/** What is kept between the requests of a client that shook hands. */
export class HttpSession {
  readonly id: string = crypto.randomUUID();
  readonly connection: Connection;
  lastUsed: number = Date.now();
  /** Carries the messages that belong to no request. Without it they are dropped. */
  stream: EventStream | undefined;

  constructor(engine: Engine, readonly token: string | undefined) {
    const { id } = this;
    this.connection = new Connection(engine, { id, token, send: (one) => this.stream?.send(one) });
  }

  /** A new stream replaces the old, which a client that reconnects may have left half open. */
  openStream(onClose?: () => void): EventStream {
    this.stream?.close();
    return this.stream = new EventStream(() => {
      this.stream = undefined;
      this.lastUsed = Date.now();
      onClose?.();
    });
  }
}

/** The sessions of one handler, least recently used first. */
export class Sessions {
  readonly #engine: Engine;
  readonly #sessions = new Map<string, HttpSession>();
  #sweeper: ReturnType<typeof setInterval> | undefined;

  constructor(engine: Engine) {
    this.#engine = engine;
    engine.closed.addEventListener("abort", () => this.#sessions.forEach((one) => this.end(one)));
  }

  create(token: string | undefined): HttpSession {
    const own = [...this.#sessions.values()].filter((session) => session.token === token);
    if (own.length >= MAX_SESSIONS_PER_TOKEN) this.end(own.find(({ stream }) => !stream) ?? own[0]);
    const session = new HttpSession(this.#engine, token);
    this.#sessions.set(session.id, session);
    if (this.#sweeper === undefined) {
      this.#sweeper = setInterval(() => this.sweep(Date.now()), 60_000);
      Deno.unrefTimer(this.#sweeper);
    }
    return session;
  }

  /** Another token's session is as unknown as one that never was. */
  find(id: string | null, token: string | undefined): HttpSession {
    if (id === null) {
      throw refuse(400, 'Bad request: there is no session id; send "initialize" first');
    }
    const session = this.#sessions.get(id);
    if (!session || session.token !== token) {
      throw refuse(404, 'Session not found: it has ended or expired; send "initialize" again');
    }
    session.lastUsed = Date.now();
    this.#sessions.delete(id);
    this.#sessions.set(id, session);
    return session;
  }

  end(session: HttpSession): void {
    if (!this.#sessions.delete(session.id)) return;
    session.connection.close();
    session.stream?.close();
    if (this.#sessions.size > 0) return;
    clearInterval(this.#sweeper);
    this.#sweeper = undefined;
  }

  sweep(now: number): void {
    for (const session of this.#sessions.values()) {
      if (!session.stream && now - session.lastUsed > IDLE_MS) this.end(session);
    }
  }
}
