import type { Batch, Report } from "./errand.ts";

/** People search in bursts. Between them, the thread gives its memory back. */
const IDLE_MS = 120_000;
/** A thread that is this far behind is stuck or broken. */
const MAX_OPEN_BATCHES = 400;

/** The near end of the second thread that the searches under one policy share. */
export class Assistant {
  readonly #start: () => MessagePort;
  readonly #listeners: ((report: Report) => void)[] = [];
  #port: MessagePort | undefined;
  #idle: AbortSignal | undefined;
  #uses = 0;

  constructor(start: () => MessagePort) {
    this.#start = start;
  }

  /** Starts the thread if need be, which takes as long as a new walk needs for its first batch. */
  wake(): MessagePort {
    this.#uses++;
    const port = this.#port ?? this.#open();
    this.#idle ??= this.#watch();
    return port;
  }

  /** Hands over a batch. `hear` may never be called. */
  send(batch: Batch, hear: (report: Report) => void): void {
    if (this.#listeners.length >= MAX_OPEN_BATCHES) return;
    this.#listeners.push(hear);
    this.wake().postMessage(batch);
  }

  #open(): MessagePort {
    const port = this.#port = this.#start();
    port.onmessage = ({ data }: MessageEvent<Report>) => this.#listeners.shift()?.(data);
    return port;
  }

  /** Ends the thread after a spell in which no search used it. */
  #watch(): AbortSignal {
    const uses = this.#uses;
    const signal = AbortSignal.timeout(IDLE_MS);
    signal.onabort = () => {
      this.#idle = this.#uses === uses ? undefined : this.#watch();
      if (this.#idle) return;
      this.#port!.postMessage(null);
      this.#port!.onmessage = null;
      this.#port!.close();
      this.#port = undefined;
      this.#listeners.length = 0;
    };
    return signal;
  }
}
