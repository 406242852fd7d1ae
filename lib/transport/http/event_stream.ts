import { encodeMessage, type Message } from "../../protocol/jsonrpc.ts";

const KEEP_ALIVE_MS = 25_000;

/** A client that leaves this much unread is cut off, so that it cannot fill our memory. */
const MAX_UNREAD_BYTES = 16 << 20;

/** A response of server-sent events. */
export class EventStream {
  readonly response: Response;
  readonly #onClose: () => void;
  readonly #keepAlive = setInterval(() => this.#write(":\n\n"), KEEP_ALIVE_MS);
  #controller: ReadableStreamDefaultController<Uint8Array> | undefined;

  /** `onClose` is called once, whichever side ends the stream. */
  constructor(onClose: () => void) {
    this.#onClose = onClose;
    const body = new ReadableStream<Uint8Array>({
      start: (controller) => void (this.#controller = controller),
      cancel: () => void this.#release(),
    }, new ByteLengthQueuingStrategy({ highWaterMark: MAX_UNREAD_BYTES }));
    this.response = new Response(body, {
      headers: {
        "content-type": "text/event-stream",
        "cache-control": "no-store",
        "x-accel-buffering": "no",
      },
    });
  }

  send(message: Message | Message[]): void {
    this.event("message", encodeMessage(message));
  }

  event(name: string, data: string): void {
    this.#write(`event: ${name}\ndata: ${data}\n\n`);
  }

  /** Makes the headers go out before there is an event. */
  open(): void {
    this.#write(":\n\n");
  }

  close(): void {
    this.#release()?.close();
  }

  #write(text: string): void {
    if (!this.#controller) return;
    if (this.#controller.desiredSize! > 0) this.#controller.enqueue(new TextEncoder().encode(text));
    else this.#release()?.error(new Error("The client stopped reading its event stream"));
  }

  #release(): ReadableStreamDefaultController<Uint8Array> | undefined {
    const controller = this.#controller;
    this.#controller = undefined;
    clearInterval(this.#keepAlive);
    if (controller) this.#onClose();
    return controller;
  }
}
