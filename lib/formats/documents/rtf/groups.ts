/** Keeps what RTF scopes by groups, and turns bytes and escapes into text. */

import { decodePage } from "../binary/code_page.ts";
import { type Budget, damaged } from "../budget.ts";
import { inFont, isSymbolFont } from "../markup/symbols.ts";
import { type Formatting, lookOf } from "../flow/formatting.ts";
import type { Story } from "../flow/story.ts";
import { type Element, ELEMENT_BYTES, newElement } from "../xml.ts";
import type { Font } from "./definitions.ts";
import type { Listener } from "./tokens.ts";

export interface RunLook extends Formatting {
  /** Whether text that is moved up or down is drawn smaller than its size says. */
  isShrunk?: boolean;
}

export const PLAIN_RUN: RunLook = { size: 24 };

/** What holds until the end of a group. Its objects are replaced, never changed. */
export interface Group {
  story: Story;
  look: RunLook;
  paragraph: Formatting & { style?: number; nesting?: number };
  /** The element that the group is gathered into, if it is no flow of text. */
  element?: Element;
  /** The properties of the shape or the object that the group is in. */
  shape?: Map<string, string>;
  /** Whether to ignore the group, or only its text. */
  ignored?: "all" | "text";
  inNestedRow?: boolean;
  onClose?: () => void;
  font?: number;
  /** The font for characters of two bytes, and whether the text is made of those. */
  wideFont?: number;
  isWide?: boolean;
  /** How many characters follow each Unicode one, for readers that know no Unicode. */
  fallback: number;
}

export interface Interpreter {
  fonts: Map<number, Font>;
  /** Tells whether the word is known. */
  word(name: string, value: number | undefined): boolean;
  /** Called for each group that ends inside one that is gathered. */
  gathered(element: Element, parent: Element): void;
}

const MAX_DEPTH = 1024;
const MAX_PENDING = 1 << 20;
const PAGES = new Map([["mac", 10000], ["pc", 437], ["pca", 850]]);
const CHARACTERS = new Map(Object.entries({
  "tab": "\t",
  "line": "\n",
  "page": "\n",
  "column": "\n",
  "emdash": "—",
  "endash": "–",
  "emspace": " ",
  "enspace": " ",
  "qmspace": " ",
  "bullet": "•",
  "lquote": "‘",
  "rquote": "’",
  "ldblquote": "“",
  "rdblquote": "”",
  "zwj": "\u200d",
  "zwnj": "\u200c",
  "~": "\xa0",
  "_": "-",
}));

export class Groups implements Listener {
  current: Group;
  readonly #outer: Group[] = [];
  readonly #budget: Budget;
  readonly #interpreter: Interpreter;
  readonly #pending: number[] = [];
  #page = 1252;
  #defaultFont = 0;
  #toSkip = 0;
  /** Whether the next word opens a group that may be ignored if it is not known. */
  #isOptional = false;

  constructor(story: Story, interpreter: Interpreter, budget: Budget) {
    this.current = { story, look: PLAIN_RUN, paragraph: {}, fallback: 1 };
    this.#interpreter = interpreter;
    this.#budget = budget;
  }

  get ignoresText(): boolean {
    return this.current.ignored !== undefined || this.current.element?.name === "pict";
  }

  /** Ends the file. Tells whether its groups were all closed. */
  finish(): boolean {
    this.#flush();
    const isComplete = this.#outer.length === 0;
    while (this.#outer.length > 0) this.close();
    return isComplete;
  }

  open(): void {
    this.#flush();
    if (this.#outer.push(this.current) > MAX_DEPTH) throw damaged("it is nested too deeply");
    const parent = this.current.element;
    this.current = { ...this.current, onClose: undefined };
    this.#toSkip = 0;
    if (!parent || this.current.ignored === "all") return;
    const element = this.gather("", () => this.#interpreter.gathered(element, parent));
    parent.children.push(element);
  }

  close(): void {
    this.#flush();
    this.#toSkip = 0;
    this.#isOptional = false;
    const closed = this.current;
    this.current = this.#outer.pop() ?? { ...closed, onClose: undefined };
    closed.onClose?.();
  }

  /** Makes the rest of the group an element. */
  gather(name: string, onClose: (element: Element) => void): Element {
    this.#budget.unpack(ELEMENT_BYTES);
    const element = newElement(name);
    Object.assign(this.current, { element, onClose: () => onClose(element) });
    return element;
  }

  byte(code: number): void {
    if (this.#toSkip > 0) this.#toSkip--;
    else if (!this.ignoresText && this.#pending.push(code) > MAX_PENDING && code === 32) {
      this.#flush();
    }
  }

  word(name: string, value: number | undefined): void {
    const group = this.current;
    if (group.ignored === "all") return;
    if (name === "*") return void (this.#isOptional = true);
    const isOptional = this.#isOptional;
    this.#isOptional = false;
    this.#flush();
    const character = CHARACTERS.get(name);
    if (this.#toSkip > 0 && character) return void this.#toSkip--;
    this.#toSkip = 0;
    if (character) return this.#write(character);
    if (this.#readEncoding(name, value ?? 0) && !group.element) return;
    if (group.element) {
      // The Mac lists its fonts without a group for each.
      if (name === "f" && group.element.name === "fonttbl") {
        this.#interpreter.gathered(group.element, group.element);
        Object.assign(group.element, { attributes: {}, text: "" });
      }
      group.element.name ||= name;
      group.element.attributes[name] = String(value ?? "");
      if (name === "mmathPict") group.ignored = "all";
    } else if (!this.#interpreter.word(name, value) && isOptional) group.ignored = "all";
  }

  /** Tells whether that was all there is to the word. */
  #readEncoding(name: string, value: number): boolean {
    const group = this.current;
    switch (name) {
      case "u": {
        const character = String.fromCharCode(value);
        this.#write(
          (value & 0xff00) === 0xf000 ? inFont(character, this.#font()?.name) : character,
        );
        this.#toSkip = group.fallback;
        return true;
      }
      case "uc":
        group.fallback = value;
        return true;
      case "f":
      case "af":
        if (group.isWide) group.wideFont = value;
        else if (name === "f") group.font = value;
        return true;
      case "loch":
      case "hich":
      case "dbch":
        group.isWide = name === "dbch";
        return true;
      case "plain":
        group.font = group.wideFont = group.isWide = undefined;
        return false;
      case "deff":
        this.#defaultFont = value;
        return true;
      default:
        this.#page = name === "ansicpg" && value || (PAGES.get(name) ?? this.#page);
        return false;
    }
  }

  #font(): Font | undefined {
    const { font = this.#defaultFont, wideFont = font, isWide } = this.current;
    return this.#interpreter.fonts.get(isWide ? wideFont : font);
  }

  #flush(): void {
    if (this.#pending.length === 0) return;
    const codes = this.#pending.splice(0);
    const { name, page = this.#page } = this.#font() ?? {};
    const isSymbolic = isSymbolFont(name) && !this.current.element;
    if (!isSymbolic && codes.some((code) => code > 127)) {
      return this.#write(decodePage(new Uint8Array(codes), page));
    }
    let text = "";
    for (let at = 0; at < codes.length; at += 4096) {
      text += String.fromCharCode(...codes.slice(at, at + 4096));
    }
    this.#write(isSymbolic ? inFont(text, name) : text);
  }

  #write(text: string): void {
    const { story, look, paragraph: { isDropCap }, element, ignored } = this.current;
    if (ignored) return;
    if (element) element.text += text;
    else if (!look.deleted) {
      story.line.add(printable(text), isDropCap ? lookOf({ ...look, isDropCap }) : look);
    }
  }
}

function printable(text: string): string {
  return text.replace(/[\r\v\f\u2028]/g, "\n").replace(/[^\P{Cc}\t\n]/gu, "");
}
