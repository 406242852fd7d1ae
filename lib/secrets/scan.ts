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

interface Listener {
  rule: Rule;
  cue: string;
  /** The codes of the cue's first and last characters, which dismiss most hits quickly. */
  first: number;
  last: number;
}

/** A hash of the last three characters. */
function roll(hash: number, code: number): number {
  return (hash << 5 ^ code) & 0x7fff;
}

/** A table takes less time to build than one large pattern does to compile, and runs faster. */
export class Scanner {
  /** For each hash, its place in `#lists`. Most have none. */
  readonly #places = new Uint16Array(0x8000);
  /** Which have one. This is small enough to stay in the processor's cache. */
  readonly #bits = new Int32Array(0x400);
  readonly #lists: Listener[][] = [[]];

  constructor(rules: Rule[]) {
    for (const rule of rules) {
      for (const cue of rule.cues) {
        const [first, last] = [cue.charCodeAt(0), cue.charCodeAt(cue.length - 1)];
        const hash = roll(roll(first, cue.charCodeAt(1)), cue.charCodeAt(2));
        this.#bits[hash >> 5] |= 1 << hash;
        this.#places[hash] ||= this.#lists.push([]) - 1;
        this.#lists[this.#places[hash]].push({ rule, cue, first, last });
      }
    }
  }

  run(scan: Scan): void {
    const { text } = scan;
    const bits = this.#bits;
    for (let at = 0, hash = 0; at < text.length; at++) {
      // `roll`, written out, because the first text is scanned before anything is inlined.
      hash = (hash << 5 ^ text.charCodeAt(at)) & 0x7fff;
      if ((bits[hash >> 5] & 1 << hash) !== 0 && at >= 2) {
        this.#wake(scan, this.#places[hash], at - 2);
      }
    }
  }

  #wake(scan: Scan, place: number, at: number): void {
    const { text } = scan;
    const code = text.charCodeAt(at);
    for (const { rule, cue, first, last } of this.#lists[place]) {
      const after = at + cue.length;
      if (code !== first || after > text.length || text.charCodeAt(after - 1) !== last) continue;
      if (text.startsWith(cue, at)) rule.look(scan, at, after);
    }
  }
}
