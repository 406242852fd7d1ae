/**
 * A second thread for a first search. It signs files from the far end of the walk, while the search
 * signs those at the near end. Nothing waits for it, so it may fail or come late.
 */

import type { Scope } from "../scope.ts";
import type { Report, Request } from "./errand.ts";
import type { Facts } from "./study.ts";
import type { Found } from "./survey.ts";

/** How many paths are sent at a time. Fewer files are signed before a thread has started. */
const PATHS_AT_ONCE = 500;
/** How long a search may be held up to list the files that lie ahead. */
const LISTING_MS = 300;

export interface Work {
  files: Iterable<Found | undefined>;
  /** When the call must have its answer. */
  until: number;
  isNew(file: Found): boolean;
  /** Hears what was learnt of a file, and returns whether more is wanted. */
  take(real: string, facts: Facts): boolean;
}

export class Assistant {
  #errand: Errand | undefined;

  /** Resolves once the work is handed over. That may go on after the call has ended. */
  async start({ startAssistant, checkpoint }: Scope, work: Work): Promise<void> {
    if (!startAssistant || this.#errand?.isOver === false) return;
    const errand = this.#errand = new Errand(startAssistant, work.take);
    const ends = Math.min(work.until, Date.now() + LISTING_MS);
    try {
      for (const file of work.files) {
        if (file && work.isNew(file)) errand.add(file.real);
        const pause = checkpoint();
        if (!pause) continue;
        await pause;
        if (errand.isOver || Date.now() > ends) break;
      }
    } finally {
      errand.complete();
    }
  }
}

/** The search's end of the conversation with one thread. */
class Errand {
  isOver = false;
  readonly #paths: string[] = [];
  #port: MessagePort | undefined;
  #sent = 0;
  #done = 0;
  #isComplete = false;

  constructor(readonly open: () => MessagePort, readonly take: Work["take"]) {}

  add(real: string): void {
    if (this.#paths.push(real) < this.#sent + PATHS_AT_ONCE) return;
    if (!this.#port) {
      this.#port = this.open();
      this.#port.onmessage = ({ data }) => this.#hear(data);
    }
    this.#send();
  }

  complete(): void {
    this.#isComplete = true;
    if (this.#port && this.#paths.length > this.#sent && !this.isOver) this.#send();
    if (this.#done === this.#sent) this.#end();
  }

  #send(): void {
    this.#port!.postMessage(this.#paths.slice(this.#sent).join("\0") satisfies Request);
    this.#sent = this.#paths.length;
  }

  #hear({ learnt, done }: Report): void {
    this.#done = done;
    const wishes = learnt.map(([at, facts]) => this.take(this.#paths[at], facts));
    if (wishes.includes(false) || this.#isComplete && done === this.#sent) this.#end();
  }

  #end(): void {
    if (!this.isOver) this.#port?.postMessage(null satisfies Request);
    this.#port?.close();
    this.isOver = true;
  }
}
