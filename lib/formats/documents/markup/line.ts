import { scripted } from "../../scripted.ts";
import type { Budget } from "../budget.ts";

/** What changes the meaning of text. Bold, italics and colour do not count. */
export interface Look {
  struck?: boolean;
  script?: "raised" | "lowered" | "level";
  /** How far text is moved up, and its size, in a format's own units. Together they can be a script. */
  offset?: number;
  size?: number;
  hidden?: boolean;
  link?: string;
}

/** A stretch of text with one look. */
export interface Run {
  text: string;
  look: Look;
}

export const PLAIN: Look = {};

/** Longer text that is a little smaller and a little moved is so for the sake of the layout. */
const MAX_INDEX = 16;

/** The marks from the outermost in: what neighbours must share, and how it is written. */
const LAYERS: [
  valueOf: (look: Look) => string | boolean | undefined,
  wrap: (text: string, look: Look) => string,
][] = [
  [({ hidden }) => hidden, (text) => `[hidden: ${text}]`],
  [({ link }) => link, (text, { link }) => linked(text, link)],
  [({ struck }) => struck, (text) => `~~${text}~~`],
  [({ script }) => script !== "level" && script, scripted],
];

/** Gathers the runs of a paragraph. Editors split words into runs, so equal ones are joined. */
export class Line {
  readonly #budget: Budget;
  #runs: Run[] = [];
  /** The look of the last text that stood on the line itself. */
  #level = PLAIN;

  constructor(budget: Budget) {
    this.#budget = budget;
  }

  get isEmpty(): boolean {
    return this.#runs.length === 0;
  }

  add(text: string, given: Look = PLAIN): this {
    if (text === "") return this;
    const look = this.#placed(text, given);
    const last = this.#runs.at(-1);
    this.#budget.reserve(text.length + (look.link?.length ?? 0));
    if (last && isSame(last.look, look)) last.text += text;
    else {
      // A run in memory is larger than its text, and its marks are yet to come.
      if (last) this.#budget.reserve(16);
      this.#runs.push({ text, look });
    }
    return this;
  }

  /** Gives a script to text that is moved and is smaller than the text beside it. */
  #placed(text: string, look: Look): Look {
    if (!look.size || (look.script ?? "level") !== "level") return look;
    const placed = beside({ text, look }, this.#level);
    if (placed !== look || text.trim() === "") return placed;
    // What opens the line, as in ¹⁴C, has only the text after it to go by.
    const first = this.#runs[0];
    if (this.#runs.length === 1 && first.look === this.#level) first.look = beside(first, look);
    return this.#level = look;
  }

  /** The text with its marks. The line is empty afterwards. */
  take(): string {
    const runs = this.#runs.splice(0);
    this.#level = PLAIN;
    // A whole line is moved up or down only for the sake of the layout.
    const [{ text, look } = { text: "", look: PLAIN }, second] = runs;
    if (look.script && !second && text.length > 3) runs[0].look = { ...look, script: undefined };
    return marked(runs, 0);
  }
}

/** `over` laid on `under`, as a style is on the one that it is based on. */
export function layered<T extends object>(under: T | undefined, over: T): T {
  const result = { ...under } as T;
  for (const key in over) if (over[key] !== undefined) result[key] = over[key];
  return result;
}

/** The script of text that is moved up by an amount in any unit. */
export function scriptAt(offset: number): Look["script"] {
  return offset > 0 ? "raised" : offset < 0 ? "lowered" : "level";
}

export function linked(text: string, url: string | undefined): string {
  return text && url && url !== text ? `[${text}](${url})` : text;
}

function beside({ text, look }: Run, level: Look): Look {
  const { offset, size = Infinity } = look;
  if (!offset || size > 0.9 * (level.size ?? 0) || text.length > MAX_INDEX) return look;
  return offset === level.offset
    ? look
    : { ...look, script: scriptAt(offset - (level.offset ?? 0)) };
}

function isSame(a: Look, b: Look): boolean {
  return a === b || LAYERS.every(([valueOf]) => (valueOf(a) || false) === (valueOf(b) || false));
}

function marked(runs: Run[], layer: number): string {
  if (layer === LAYERS.length || runs[0]?.look === PLAIN && runs.length === 1) {
    return runs.map(({ text }) => text).join("");
  }
  const [valueOf, wrap] = LAYERS[layer];
  let result = "";
  for (let start = 0, end = 0; start < runs.length; start = end) {
    const { look } = runs[start];
    const value = valueOf(look) || false;
    while (end < runs.length && (valueOf(runs[end].look) || false) === value) end++;
    const text = marked(runs.slice(start, end), layer + 1);
    const core = value && text.trim();
    // Markdown wants the spaces outside the marks.
    result += core ? text.replace(core, () => wrap(core, look)) : text;
  }
  return result;
}
