import type { JsonObject } from "../../base/json.ts";
import { CANCELLED } from "../call.ts";
import { ErrorCode, type ErrorObject } from "../jsonrpc.ts";
import type { ClientRequest } from "../questions.ts";

export type Status = "working" | "input_required" | "completed" | "failed" | "cancelled";

/** What the request would have been answered with, had it not become a task. */
export type Answer = { result: JsonObject } | { error: ErrorObject };

/** A question that a task waits on. */
export interface OpenQuestion {
  request: ClientRequest;
  resolve(answer: unknown): void;
  reject(error: unknown): void;
}

const MAX_MESSAGE_CHARS = 1000;

/** The state of one call that outlives its request. */
export class Task {
  readonly id: string = crypto.randomUUID();
  readonly controller: AbortController = new AbortController();
  readonly questions: Map<string, OpenQuestion> = new Map();
  /** Absent until the task is over. */
  answer: Answer | undefined;
  /** Whether the client has had the answer, or has said that it wants none. */
  isCollected = false;
  readonly #created = Date.now();
  readonly #listeners = new Set<() => void>();
  #updated = this.#created;
  #status: Status = "working";
  #message: string | undefined;

  constructor(readonly lifeMs: number) {}

  get status(): Status {
    return this.#status;
  }

  /** A quarter of its age, so that polling adds at most that much to the wait. */
  get pollMs(): number {
    return Math.min(Math.max(Math.round((Date.now() - this.#created) / 4), 100), 5000);
  }

  /** The members that both revisions have. */
  summary(): JsonObject {
    return {
      taskId: this.id,
      status: this.#status,
      statusMessage: this.#message,
      createdAt: new Date(this.#created).toISOString(),
      lastUpdatedAt: new Date(this.#updated).toISOString(),
    };
  }

  /** Calls `listener` on each change of status, until the returned function is called. */
  listen(listener: () => void): () => void {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  }

  /** Says how the work is going. Only a poll sees it. */
  report(message: string): void {
    if (this.#status === "working") this.#set("working", message);
  }

  /** Resolves to the client's answers once it has given them all. */
  async ask(requests: Record<string, ClientRequest>): Promise<JsonObject> {
    if (this.answer) throw CANCELLED;
    const answers = Object.entries(requests).map(([key, request]) =>
      new Promise<[string, unknown]>((resolve, reject) => {
        this.questions.set(key, { request, resolve: (given) => resolve([key, given]), reject });
      })
    );
    this.#set("input_required");
    return Object.fromEntries(await Promise.all(answers));
  }

  /** Takes the client's answer to one question. One that is not open is ignored. */
  hear(key: string, given: unknown): void {
    this.questions.get(key)?.resolve(given);
    if (this.questions.delete(key) && this.questions.size === 0) this.#set("working");
  }

  /** The first ending stands. Work that is still going on is told to stop. */
  end(status: Status, answer: Answer, message?: string): void {
    if (this.answer) return;
    this.answer = answer;
    for (const { reject } of this.questions.values()) reject(CANCELLED);
    this.questions.clear();
    this.#set(status, message ?? ("error" in answer ? answer.error.message : undefined));
    this.controller.abort(CANCELLED);
  }

  cancel(message = "The task was cancelled"): void {
    this.isCollected = true;
    this.end("cancelled", { error: { code: ErrorCode.invalidParams, message } });
  }

  #set(status: Status, message?: string): void {
    const isNews = status !== this.#status;
    this.#status = status;
    this.#message = message?.slice(0, MAX_MESSAGE_CHARS);
    this.#updated = Date.now();
    if (isNews) this.#listeners.forEach((listener) => listener());
  }
}
