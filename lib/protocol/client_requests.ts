import { Failure, quote } from "../base/failure.ts";
import { isObject, type JsonObject } from "../base/json.ts";
import type { Send } from "./jsonrpc.ts";
import { ANSWER_TIMEOUT_MS } from "./request_state.ts";

const MAX_OPEN = 256;

interface Reply {
  result?: unknown;
  error?: unknown;
}

/** The requests that the server has sent to a client after a handshake, until they are answered. */
export class ClientRequests {
  readonly #open = new Map<unknown, (reply: Reply) => void>();
  #nextId = 1;

  /** Resolves to the client's result. Gives up when `signal` aborts or the client takes too long. */
  ask(
    request: { method: string; params: JsonObject },
    { send, signal }: { send: Send; signal: AbortSignal },
  ): Promise<unknown> {
    const failure = (cause: string): Failure =>
      new Failure(`Cannot ask the client (${request.method}): ${cause}`);
    if (signal.aborted) return Promise.reject(failure("it is no longer listening"));
    if (this.#open.size >= MAX_OPEN) {
      return Promise.reject(failure(`${MAX_OPEN} questions are open; answer those first`));
    }
    const id = this.#nextId++;
    return new Promise((resolve, reject) => {
      const forget = (): void => {
        this.#open.delete(id);
        clearTimeout(timer);
        signal.removeEventListener("abort", giveUp);
      };
      const giveUp = (): void => {
        forget();
        send({ jsonrpc: "2.0", method: "notifications/cancelled", params: { requestId: id } });
        reject(failure("no answer came; try again"));
      };
      const timer = setTimeout(giveUp, ANSWER_TIMEOUT_MS);
      signal.addEventListener("abort", giveUp);
      this.#open.set(id, ({ result, error }) => {
        forget();
        if (error === undefined) return resolve(result);
        const said = isObject(error) && typeof error.message === "string" ? error.message : "";
        reject(failure(`it answered with the error ${quote(said)}`));
      });
      send({ jsonrpc: "2.0", id, ...request });
    });
  }

  /** Takes a response. One that answers nothing is ignored. */
  settle(id: unknown, reply: Reply): void {
    this.#open.get(id)?.(reply);
  }
}
