/**
 * Shares one search with the second thread. The walk runs ahead in batches. That thread takes each
 * from the far end, and the search from the near end. The search does all that it finds undone, so
 * the thread may fail or come late.
 */

import type { Checkpoint } from "../../base/pace.ts";
import type { Assistant } from "./assistant.ts";
import { Mark } from "./errand.ts";
import type { Lookahead } from "./lookahead.ts";
import type { Facts } from "./study.ts";
import type { Found } from "./survey.ts";

/** How many entries of the walk make a batch. */
const BATCH_ENTRIES = 500;
/** With more, what the walk has made would be old garbage and out of the cache when it is used. */
const LEAD_ENTRIES = 2 * BATCH_ENTRIES;
/** How long to wait for files that are being signed, rather than sign them again. */
const PATIENCE_MS = 50;

export interface Work {
  files: Lookahead<Found | undefined>;
  checkpoint: Checkpoint;
  /** When the call must have its answer. */
  until: number;
  /** Whether the thread may sign files, or only check those that are known. */
  signs(): boolean;
  known(real: string): Facts | undefined;
  learn(real: string, facts: Facts): void;
}

interface Share {
  files: Found[];
  /** They hold for the files that are marked as unchanged. */
  facts: (Facts | undefined)[];
  marks: Uint8Array;
  /** Absent once it is reported, or was waited for. */
  report: PromiseWithResolvers<void> | undefined;
}

export class Teamwork {
  readonly #assistant: Assistant;
  readonly #work: Work;
  readonly #shares: Share[] = [];
  /** The place of the next file in the first share. */
  #at = 0;
  #mayRunAhead = true;

  constructor(assistant: Assistant, work: Work) {
    this.#assistant = assistant;
    this.#work = work;
    if (work.signs()) assistant.wake();
  }

  /** Awaited before each `claim`. */
  prepare(file: Found): Promise<void> | undefined {
    if (this.#mayRunAhead && this.#work.files.lead < LEAD_ENTRIES) return this.#runAhead();
    const share = this.#shares[0];
    if (share?.files[this.#at] !== file || share.marks[this.#at] !== Mark.signing) return undefined;
    const { report } = share;
    if (!report) return undefined;
    share.report = undefined;
    AbortSignal.timeout(PATIENCE_MS).onabort = () => report.resolve();
    return report.promise;
  }

  /** What the thread has found to hold for a file during this search. Files come in their order. */
  claim(file: Found): Facts | undefined {
    const share = this.#shares[0];
    const at = this.#at;
    if (share?.files[at] !== file) return undefined;
    if (++this.#at === share.files.length) {
      this.#shares.shift();
      this.#at = 0;
    }
    if (share.marks[at] === Mark.unchanged) return share.facts[at];
    share.marks[at] = Mark.taken;
  }

  async #runAhead(): Promise<void> {
    const { files, checkpoint, until } = this.#work;
    const batch: Found[] = [];
    let entries = 0;
    for (const file of files.ahead()) {
      if (file?.isWanted) batch.push(file);
      if (++entries === BATCH_ENTRIES) break;
      const pause = checkpoint();
      if (!pause) continue;
      await pause;
      if (Date.now() > until) break;
    }
    this.#mayRunAhead = entries === BATCH_ENTRIES;
    if (batch.length > 0) this.#share(batch);
  }

  #share(files: Found[]): void {
    const { signs, known, learn } = this.#work;
    const facts = files.map(({ real }) => known(real));
    const marks = new Uint8Array(new SharedArrayBuffer(files.length));
    const report = Promise.withResolvers<void>();
    const share: Share = { files, facts, marks, report };
    this.#shares.push(share);
    if (!signs() && !facts.some(Boolean)) return;
    const list = files.map(({ real }, at) => `${real}\0${facts[at]?.version ?? ""}`).join("\0");
    this.#assistant.send({ files: list, marks, signs: signs() }, (learnt) => {
      for (const [at, news] of learnt) {
        // What the search has learnt by itself may be newer.
        if (marks[at] === Mark.taken) continue;
        learn(files[at].real, facts[at] = news);
        marks[at] = Mark.unchanged;
      }
      share.report = undefined;
      report.resolve();
    });
  }
}
