import type { Bytes } from "../binary/bytes.ts";
import { type Budget, damaged } from "../budget.ts";
import { Line, type Look, PLAIN } from "../markup/line.ts";
import { inFont, isSymbolFont } from "../markup/symbols.ts";
import {
  builtInCode,
  type Display,
  generalText,
  loadDisplay,
  type Meaning,
  meaningOf,
  timeText,
} from "./values.ts";

/** `symbols` is the font's name, if it draws signs in place of letters. */
export interface Font extends Look {
  symbols?: string;
}

/** Text whose look changes at some positions. Before the first, it has the look of its cell. */
export interface RichText {
  text: string;
  changes: { at: number; look: Font | undefined }[];
}

export type Value = number | boolean | string | RichText;

const PACKED = new DataView(new ArrayBuffer(8));
const ERRORS: Record<number, string> = {
  0x00: "#NULL!",
  0x07: "#DIV/0!",
  0x0f: "#VALUE!",
  0x17: "#REF!",
  0x1d: "#NAME?",
  0x24: "#NUM!",
  0x2a: "#N/A",
};

/** What the sheets of an Excel file share, whether it is XLSX, XLSB or XLS. */
export class Workbook {
  from1904 = false;
  readonly strings: (string | RichText)[] = [];
  readonly fonts: Font[] = [];
  /** The number formats that the file spells out, by id. */
  readonly codes: Map<number, string> = new Map();
  readonly styles: { format: number; font: number }[] = [];
  readonly #meanings = new Map<string, Meaning>();
  readonly #budget: Budget;
  /** Absent if stored values are wanted. */
  readonly #display: Display | undefined;

  static async create(budget: Budget, raw: boolean): Promise<Workbook> {
    return new Workbook(budget, raw ? undefined : await loadDisplay());
  }

  private constructor(budget: Budget, display: Display | undefined) {
    this.#budget = budget;
    this.#display = display;
  }

  string(index: number): string | RichText {
    const text = this.strings[index];
    if (text === undefined) throw damaged("a cell refers to a string that is not there");
    return text;
  }

  /** Text with the runs of XLS and XLSB, which are pairs of a position and a font. */
  withRuns(text: string, runs: Bytes): string | RichText {
    const changes: RichText["changes"] = [];
    for (let at = 0; at < runs.length; at += 4) {
      const look = this.fonts[runs.u16(at + 2)];
      if (look !== changes.at(-1)?.look) changes.push({ at: runs.u16(at), look });
    }
    return changes.length > 0 ? { text, changes } : text;
  }

  /** The counted text of a cell. `digits` is its number as the file spells it, if it does. */
  text(value: Value, style: number, digits?: string): string {
    const { format = 0, font: index = 0 } = this.styles[style] ?? {};
    const code = this.codes.get(format) ?? builtInCode(format);
    if (typeof value === "boolean") value = value ? "TRUE" : "FALSE";
    if (!this.#display) return this.#budget.text(this.#stored(value, code, digits));
    const look: Font = this.fonts[index] ?? PLAIN;
    if (typeof value === "object") return this.#rich(value, look);
    const text = code === "General"
      ? this.#stored(value, code, digits)
      : this.#display(value, { code, from1904: this.from1904 });
    if (look === PLAIN) return this.#budget.text(text);
    // A number matters for its value, whatever signs its digits are drawn as.
    const font = typeof value === "number" ? { ...look, symbols: undefined } : look;
    return this.#rich({ text, changes: [] }, font);
  }

  #stored(value: Exclude<Value, boolean>, code: string, digits = ""): string {
    if (typeof value !== "number") return typeof value === "string" ? value : value.text;
    if (!this.#meanings.has(code)) this.#meanings.set(code, meaningOf(code));
    return timeText(value, this.#meanings.get(code)!, this.from1904) ??
      (/^-?\d+$/.test(digits) ? digits : generalText(value));
  }

  #rich({ text, changes }: RichText, cellLook: Font): string {
    // A string may be used by any number of cells, so its runs count each time.
    this.#budget.reserve(changes.length);
    const line = new Line(this.#budget);
    let [from, look] = [0, cellLook];
    for (const change of changes) {
      line.add(inFont(text.slice(from, change.at), look.symbols), look);
      [from, look] = [Math.max(from, change.at), change.look ?? cellLook];
    }
    return line.add(inFont(text.slice(from), look.symbols), look).take();
  }
}

/** The look of a font. Most have none, and share the one object that says so. */
export function fontLook(struck: boolean, script: Look["script"], name?: string): Font {
  const symbols = isSymbolFont(name) ? name : undefined;
  return struck || script || symbols ? { struck, script, symbols } : PLAIN;
}

/** The look of a font record, whose fields XLS and XLSB lay out alike. */
export function codedFontLook(flags: number, script: number, name?: string): Font {
  return fontLook((flags & 8) !== 0, ([undefined, "raised", "lowered"] as const)[script], name);
}

export function errorText(code: number): string {
  return ERRORS[code] ?? "#ERROR";
}

/** Unpacks an RkNumber: 30 bits of an integer or of a double, perhaps in hundredths. */
export function packedNumber(bits: number): number {
  PACKED.setUint32(0, bits & ~3);
  const number = bits & 2 ? bits >> 2 : PACKED.getFloat64(0);
  return bits & 1 ? number / 100 : number;
}
