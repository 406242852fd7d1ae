/**
 * One pass over a text that wakes each rule at its cue. A rule never sees what another has found,
 * and looks no further than `REACH`, so what it finds in a window it also finds in the whole.
 */

export interface Secret {
  start: number;
  end: number;
  kind: string;
}

/** How far a rule may look, apart from a few characters around its cue. */
export const REACH = 16_000;

export interface Rule {
  /** Fixed text of three characters or more. Searching for it is what makes this fast. */
  cues: string[];
  /** Called with the start and end of each cue, in the order of the text. */
  look(scan: Scan, at: number, after: number): void;
}

/** The end of an escape, which parts words although it ends in a letter or digit. */
const ESCAPE = String.raw`\\[nrt]|\\u00\w\w|%[\dA-Fa-f]{2}|\[[\d;]{0,20}[mK]`;
const WORD_START = new RegExp(`(?<=^|[^A-Za-z0-9]|${ESCAPE})`, "y");

export class Scan {
  readonly text: string;
  readonly found: Secret[] = [];
  /** The starts of lines that may head a table, whose rows are read after the pass. */
  readonly headers: number[] = [];
  /** Where the lines of a private key may start, which are read after the pass too. */
  readonly keys: number[] = [];
  /** The last run of each alphabet. Without it, a run full of cues would be read once for each. */
  #runs?: Map<RegExp, { start: number; end: number }>;

  constructor(text: string) {
    this.text = text;
  }

  add(kind: string, start: number, end: number): void {
    this.found.push({ start, end, kind });
  }

  /** The match of a sticky pattern. */
  match(pattern: RegExp, at: number): RegExpExecArray | null {
    pattern.lastIndex = at;
    return pattern.exec(this.text);
  }

  startsWord(at: number): boolean {
    return this.match(WORD_START, at) !== null;
  }

  /** Where repeated matches of a sticky pattern end, or the reach does. */
  endOfRun(alphabet: RegExp, start: number): number {
    let run = (this.#runs ??= new Map()).get(alphabet);
    if (!run || start < run.start || start > run.end) {
      run = { start, end: start };
      alphabet.lastIndex = start;
      while (alphabet.test(this.text)) run.end = alphabet.lastIndex;
      this.#runs.set(alphabet, run);
    }
    return Math.min(run.end, start + REACH);
  }
}

/** A text is searched as bytes, a block at a time, which is twice as fast as by characters. */
const BLOCK = 8192;
const block = new Uint8Array(BLOCK + 4);
const words = new DataView(block.buffer);
const encoder = new TextEncoder();

/** Gives each character one byte of the block. What is not ASCII may then wake a rule in vain. */
function load(piece: string): void {
  const { length } = piece;
  // Encoding a string of wide characters is slow, and this test is free for any other.
  if (!/[^\0-\xff]/.test(piece)) {
    const { read, written } = encoder.encodeInto(piece, block);
    if (read === length && written === read) return;
  }
  const bytes = block;
  for (let at = 0; at < length; at++) bytes[at] = piece.charCodeAt(at);
}

const MIX = 0x9e3779b1 | 0;

/** A table takes less time to build than one large pattern does to compile, and runs faster. */
export class Scanner {
  /**
   * For each hash of three characters, a bit for each eighth of the characters that can follow them
   * in a cue. It is small enough to stay in the processor's cache.
   */
  readonly #followers = new Uint8Array(1 << 13);
  readonly #listeners = new Map<number, { rule: Rule; cue: string }[]>();

  constructor(rules: Rule[]) {
    for (const rule of rules) {
      for (const cue of rule.cues) {
        const start = cue.charCodeAt(0) | cue.charCodeAt(1) << 8 | cue.charCodeAt(2) << 16;
        this.#followers[Math.imul(start << 8, MIX) >>> 19] |= cue.length > 3
          ? 1 << (cue.charCodeAt(3) & 7)
          : 0xff;
        this.#listeners.set(start, [...this.#listeners.get(start) ?? [], { rule, cue }]);
      }
    }
  }

  run(scan: Scan): void {
    for (let from = 0; from < scan.text.length; from += BLOCK) {
      const piece = scan.text.slice(from, from + BLOCK + 3);
      load(piece);
      const end = Math.min(BLOCK, piece.length - 2);
      for (let at = this.#next(0, end); at < end; at = this.#next(at + 1, end)) {
        this.#wake(scan, words.getInt32(at, true) & 0xffffff, from + at);
      }
    }
  }

  /** The next place in the block where a cue may start. It calls nothing, so it is compiled early. */
  #next(at: number, end: number): number {
    const followers = this.#followers;
    for (; at < end; at++) {
      const word = words.getInt32(at, true);
      if ((followers[Math.imul(word << 8, MIX) >>> 19] >> (word >> 24 & 7) & 1) !== 0) break;
    }
    return at;
  }

  #wake(scan: Scan, start: number, at: number): void {
    const listeners = this.#listeners.get(start);
    if (!listeners) return;
    for (const { rule, cue } of listeners) {
      if (scan.text.startsWith(cue, at)) rule.look(scan, at, at + cue.length);
    }
  }
}
