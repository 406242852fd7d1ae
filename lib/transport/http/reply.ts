import type { Message } from "../../protocol/jsonrpc.ts";
import { EventStream } from "./event_stream.ts";
import { jsonResponse } from "./responses.ts";

/** How long a call usually runs before its response becomes an event stream. */
export const STREAM_AFTER_MS = 250;

interface ReplyOptions {
  /** The status for each error that HTTP reports too. */
  statuses: Record<number, number>;
  /** Given when such an error may come late: how long to wait for it, and the request that waits. */
  patience?: { ms: number; request: Request };
  /** Called when the response is over, whichever side ends it. */
  onEnd?(): void;
}

/**
 * The response to one POST. It is plain JSON, unless a notification or a question has to go first, or
 * the call is slow. A stream keeps proxies from giving up and shows when the client hangs up, but
 * it fixes the status at 200.
 */
export class Reply {
  readonly #response = Promise.withResolvers<Response>();
  readonly response: Promise<Response> = this.#response.promise;
  readonly #options: ReplyOptions;
  #timer = setTimeout(() => this.#noteSlow(), STREAM_AFTER_MS);
  #stream: EventStream | undefined;
  /** The first notifications, while an error with a status of its own may be close behind. */
  #held: Message[] | undefined;
  #isAnswered = false;

  constructor(options: ReplyOptions) {
    this.#options = options;
    if (options.patience) this.#held = [];
  }

  send(message: Message | Message[]): void {
    const one = Array.isArray(message) ? undefined : message;
    if (one?.method !== undefined) {
      return this.#held ? void this.#held.push(one) : this.#streamed().send(one);
    }
    this.#isAnswered = true;
    const status = this.#options.statuses[one?.error?.code ?? 0];
    if (this.#stream || this.#held?.length && !status) this.#streamed().send(message);
    else this.#response.resolve(jsonResponse(message, { status: status ?? 200 }));
  }

  /** Nothing more will be sent. A request that was cancelled gets a stream with no answer in it. */
  finish({ hadRequest }: { hadRequest: boolean }): void {
    clearTimeout(this.#timer);
    if (hadRequest && !this.#isAnswered) this.#streamed();
    if (this.#stream) return this.#stream.close();
    if (!this.#isAnswered) this.#response.resolve(new Response(null, { status: 202 }));
    this.#options.onEnd?.();
  }

  #noteSlow(): void {
    const { patience } = this.#options;
    if (!patience || this.#held?.length) return this.#streamed().open();
    this.#held = undefined;
    this.#timer = setTimeout(() => this.#streamed().open(), patience.ms - STREAM_AFTER_MS);
    // With no stream, only this signal tells of a hang-up. Deno makes it on first use, at a cost.
    const { signal } = patience.request;
    const hangUp = (): void => void (this.#stream || this.#isAnswered || this.#streamed().close());
    if (signal.aborted) hangUp();
    else signal.addEventListener("abort", hangUp);
  }

  #streamed(): EventStream {
    if (this.#stream) return this.#stream;
    clearTimeout(this.#timer);
    const stream = this.#stream = new EventStream(() => this.#options.onEnd?.());
    for (const message of this.#held ?? []) stream.send(message);
    this.#held = undefined;
    this.#response.resolve(stream.response);
    return stream;
  }
}
