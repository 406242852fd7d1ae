import type { BaseContext } from "../../lib/features/context.ts";
import { NOTE_CHARS } from "../../lib/formats/text/paging.ts";

const PROGRESS_MS = 250;

/** Collects the lines of a result for as long as its room and its call's time last. */
export class LineBudget {
  readonly lines: string[] = [];
  readonly #context: BaseContext;
  #room: number;
  #steps = 0;
  #nextReport = Date.now() + PROGRESS_MS;

  constructor(context: BaseContext) {
    this.#context = context;
    this.#room = context.limits.resultChars - NOTE_CHARS;
  }

  /**
   * Adds a line if it fits, with `reserve` characters to spare for the note. The first always
   * does, cut if need be, so that every result gets further than the one before.
   */
  add(line: string, reserve = 0): boolean {
    if (line.length + reserve >= this.#room && this.lines.length > 0) return false;
    this.lines.push(line.slice(0, this.#room).toWellFormed());
    this.#room -= line.length + 1;
    return true;
  }

  /** Counts one step of the work and reports progress. Returns whether there is time for it. */
  step(): boolean {
    const now = Date.now();
    if (now >= this.#nextReport) {
      this.#context.progress(this.#steps, { message: `${this.#steps} entries looked at` });
      this.#nextReport = now + PROGRESS_MS;
    }
    return this.#steps++ < 2 || now < this.#context.deadline;
  }

  /** The lines, after a note if there is one. */
  text(note?: string): string {
    return (note ? [`[${note}]`, ...this.lines] : this.lines).join("\n");
  }
}
