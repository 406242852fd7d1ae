import type { BaseContext } from "../../lib/features/context.ts";
import { NOTE_CHARS, pageCaps } from "../../lib/formats/text/paging.ts";

const PROGRESS_MS = 250;
/** A person is waiting, so a call answers with what it has long before its time is up. */
const ANSWER_MS = 9000;
const NOTE_LINES = 25;

/** Collects the lines of a result for as long as its room and its call's time last. */
export class LineBudget {
  readonly lines: string[] = [];
  /** When the work should stop. */
  readonly until: number;
  readonly #context: BaseContext;
  #rows: number;
  #chars: number;
  #bytes: number;
  #steps = 0;
  #nextReport = Date.now() + PROGRESS_MS;

  constructor(context: BaseContext) {
    const { limits, deadline } = context;
    const caps = pageCaps(limits);
    this.#context = context;
    this.#chars = limits.resultChars - NOTE_CHARS;
    this.#bytes = caps.bytes;
    this.#rows = caps.lines - NOTE_LINES;
    // Only a task, which nobody sits waiting for, is given longer than a call.
    const isTask = deadline - Date.now() > limits.callSeconds * 1000;
    this.until = isTask ? deadline : Math.min(deadline - 250, Date.now() + ANSWER_MS);
  }

  /**
   * Adds a line if it fits, with `reserve` characters to spare for the notes. The first always
   * does, cut if need be, so that every result gets further than the one before.
   */
  add(line: string, reserve = 0): boolean {
    const bytes = byteLength(line);
    const rows = line.split("\n").length;
    const fits = line.length + reserve < this.#chars && bytes + reserve < this.#bytes &&
      rows <= this.#rows;
    if (!fits && this.lines.length > 0) return false;
    this.lines.push(line.slice(0, this.#chars).toWellFormed());
    this.#chars -= line.length + 1;
    this.#bytes -= bytes + 1;
    this.#rows -= rows;
    return true;
  }

  /** Counts one step of the work and reports progress. Returns whether there is time for it. */
  step(): boolean {
    const now = Date.now();
    if (now >= this.#nextReport) {
      this.#context.progress(this.#steps, { message: `${this.#steps} entries looked at` });
      this.#nextReport = now + PROGRESS_MS;
    }
    return this.#steps++ < 2 || now < this.until;
  }

  /** The lines, between the notes that lead and as many of those that follow as fit. */
  text({ lead = [], follow = [] }: { lead?: string[]; follow?: string[] } = {}): string {
    const more = "[More was skipped; a narrower path says what]";
    let room = this.#chars + NOTE_CHARS - [...lead, more, ""].join("\n").length;
    const fitting = follow.filter((note) => (room -= note.length + 1) >= 0);
    return [...lead, ...this.lines, ...fitting, ...room < 0 && follow.length > 0 ? [more] : []]
      .join("\n");
  }
}

function byteLength(text: string): number {
  return /[^\0-\x7f]/.test(text) ? new TextEncoder().encode(text).length : text.length;
}
