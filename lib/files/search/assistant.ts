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
  #batchesSent = 0;

  constructor(start: () => MessagePort) {
    this.#start = start;
  }

  get isRunning(): boolean {
    return this.#port !== undefined;
  }

  /** Hands over a batch, and starts the thread if need be. `hear` may never be called. */
  send(batch: Batch, hear: (report: Report) => void): void {
    if (this.#listeners.length >= MAX_OPEN_BATCHES) return;
    this.#batchesSent++;
    this.#listeners.push(hear);
    (this.#port ?? this.#open()).postMessage(batch);
    this.#idle ??= this.#watch();
  }

  #open(): MessagePort {
    const port = this.#port = this.#start();
    port.onmessage = ({ data }: MessageEvent<Report>) => this.#listeners.shift()?.(data);
    return port;
  }

  /** Ends the thread after a spell in which it was sent nothing. */
  #watch(): AbortSignal {
    const sent = this.#batchesSent;
    const signal = AbortSignal.timeout(IDLE_MS);
    signal.onabort = () => {
      this.#idle = this.#batchesSent === sent ? undefined : this.#watch();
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
