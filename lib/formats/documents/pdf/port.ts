/**
 * Joins the two halves of pdf.js, which here share a thread. Its own port copies every message,
 * and copying text takes a quarter of the time that reading it does.
 */

type Listener = (event: { data: unknown }) => void;

export class Port {
  readonly #listeners = new Set<Listener>();

  addEventListener(_type: string, listener: Listener, options?: { signal?: AbortSignal }): void {
    this.#listeners.add(listener);
    options?.signal?.addEventListener("abort", () => this.#listeners.delete(listener));
  }

  postMessage(message: { chunk?: object }, transfer?: Transferable[]): void {
    // The sender fills the same chunk again, but never touches the items that it has sent.
    const data = message.chunk && "items" in message.chunk
      ? { ...message, chunk: { ...message.chunk } }
      : structuredClone(message, { transfer: transfer ?? [] });
    queueMicrotask(() => this.#listeners.forEach((listener) => listener({ data })));
  }
}
