/** A field is a code, then the result that Word last worked out. Fields nest and span paragraphs. */

import { Line, type Look, PLAIN } from "../markup/line.ts";
import { objectMark } from "../markup/marks.ts";
import { inFont } from "../markup/symbols.ts";
import { equation, escaped, fraction } from "../markup/tex.ts";
import { MAX_DEPTH } from "../xml.ts";

interface Field {
  code: string;
  inResult: boolean;
  hasResult: boolean;
  /** Whether it is part of another field's code. */
  isInCode: boolean;
  link?: string;
  /** What a control of a form is set to. */
  choice?: string;
}

/** Longer codes hold data for add-ins, and show nothing. */
const MAX_CODE = 4096;

/** A line that shows the results of fields, and not their codes. */
export class FieldLine extends Line {
  readonly #open: Field[] = [];
  /** How many fields are open beyond the depth that is tracked. */
  #untracked = 0;

  /** The code of the innermost field. */
  get code(): string {
    return this.#open.at(-1)?.code ?? "";
  }

  get isInCode(): boolean {
    const field = this.#open.at(-1);
    return field !== undefined && (field.isInCode || !field.inResult);
  }

  begin(): this {
    if (this.#open.length >= MAX_DEPTH) this.#untracked++;
    else {
      const { isInCode } = this;
      const link = this.#open.at(-1)?.link;
      this.#open.push({ code: "", inResult: false, hasResult: false, isInCode, link });
    }
    return this;
  }

  separate(): this {
    const field = this.#open.at(-1);
    if (!field) return this;
    field.inResult = true;
    const [, url, anchor] = /^\s*HYPERLINK\s+"?([^"\\\s][^"]*)"?(?:\s+\\l\s+"([^"]+)")?/i
      .exec(field.code) ?? [];
    if (url) field.link = url.trim().replaceAll("\\\\", "\\") + (anchor ? `#${anchor}` : "");
    return this;
  }

  /** Sets what the innermost field shows if it has no result. */
  choose(choice: string | undefined): void {
    const field = this.#open.at(-1);
    if (field) field.choice = choice;
  }

  end(look: Look = PLAIN): void {
    if (this.#untracked > 0) return void this.#untracked--;
    const field = this.#open.pop();
    if (field && !field.hasResult) this.add(field.choice ?? drawnBy(field.code), look);
  }

  /** Adds text as DOC has it: words, or one control character. */
  addCoded(piece: string, look: Look = PLAIN): void {
    if (piece === "\x13") this.begin();
    else if (piece === "\x14") this.separate();
    else if (piece === "\x15") this.end(look);
    else if (piece === "\x1e") this.add("-", look);
    else if (piece === "\v" || piece === "\f" || piece === "\x0e") this.add("\n");
    else if (!/^[^\P{Cc}\t]/u.test(piece)) this.add(piece, look);
  }

  override add(text: string, look: Look = PLAIN): this {
    const field = this.#open.at(-1);
    if (!field || text === "") return super.add(text, look);
    if (this.isInCode) {
      const owner = this.#open.findLast(({ inResult }) => !inResult)!;
      if (owner.code.length < MAX_CODE) owner.code += text.slice(0, MAX_CODE);
      field.hasResult ||= field.inResult;
      return this;
    }
    field.hasResult = true;
    return super.add(text, field.link ? { ...look, link: field.link } : look);
  }
}

/** What a field shows that stores no result. */
function drawnBy(code: string): string {
  const [, name = "", rest = ""] = /^\s*(\w+)\s*([^]*)/.exec(code) ?? [];
  switch (name.toUpperCase()) {
    case "SYMBOL": {
      const character = String.fromCharCode(Number(/^\w+/.exec(rest)?.[0]) || 0xfffd);
      return inFont(character, /\\f\s*"([^"]*)"/.exec(rest)?.[1]);
    }
    case "MACROBUTTON":
    case "GOTOBUTTON":
      return rest.replace(/^\S+\s*/, "").trim();
    case "AUTONUM":
    case "AUTONUMLGL":
    case "AUTONUMOUT":
    case "LISTNUM":
      return objectMark("Automatic number");
    case "EQ":
      return formula(rest.trim());
    default:
      return "";
  }
}

/** The equations of early Word, which it still uses for a reading above East Asian text. */
function formula(code: string): string {
  const ruby = /\\s\\up ?\d+\(([^()]*)\)[,;]([^()]*)\)$/.exec(code);
  if (ruby) return `${ruby[2]}(${ruby[1]})`;
  const [, top, bottom] = /^\\f ?\(([^(),;\\]*)[,;]([^()\\]*)\)$/i.exec(code) ?? [];
  return top
    ? equation(fraction(escaped(top), escaped(bottom), true))
    : objectMark("Equation", code);
}
