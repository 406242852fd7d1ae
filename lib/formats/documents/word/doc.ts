/** Documents of Word 97 to 2003 (MS-DOC), shown as DOCX files are. */

import { Failure } from "../../../base/failure.ts";
import { Bytes } from "../binary/bytes.ts";
import { type Shape, shapeMark, shapesIn } from "../binary/office_art.ts";
import { type Budget, damaged, encrypted } from "../budget.ts";
import { openUnlocked } from "../compound_file.ts";
import { layered } from "../markup/line.ts";
import { objectMark } from "../markup/marks.ts";
import { type NoteKind, Notes } from "../markup/notes.ts";
import { inFont } from "../markup/symbols.ts";
import type { Reader } from "../reader.ts";
import { ELEMENT_BYTES } from "../xml.ts";
import { DocFile, type Part, Positions, type Structure } from "./doc_file.ts";
import { formChoice, pictureMark } from "./doc_objects.ts";
import { DocDefinitions, type Properties } from "./doc_properties.ts";
import { DEFAULT_SIZE, type Formatting, lookOf, placeOf } from "../flow/formatting.ts";
import { Story } from "../flow/story.ts";

type Range = [start: number, end: number];

const LOCKED = 0x100;
const [WORD_6, WORD_97] = [101, 106];
/** The size of the record that each kind of note has with its mark. */
const NOTES: [NoteKind, number][] = [["footnote", 2], ["endnote", 2], ["comment", 30]];
/** Each section has these, after six stories that set notes off from the page. */
const MARGINS = ["header", "header", "footer", "footer", "header", "footer"] as const;
const [PICTURE, SHAPE, CELL] = ["\x01", "\b", "\x07"];

export const reader: Reader = {
  async blocks(bytes: Uint8Array, budget: Budget): Promise<string[]> {
    const compound = openUnlocked(bytes, budget);
    const main = new Bytes(compound.stream("WordDocument"));
    if (main.length < 0x180) throw damaged("it holds no Word document");
    if (main.u16(0x0a) & LOCKED) throw encrypted();
    if (main.u16(2) < WORD_6) {
      throw new Failure("it is from before Word 6; save it as DOCX and read that");
    }
    if (main.u16(2) < WORD_97) return (await import("./doc_old.ts")).oldDocBlocks(main, budget);
    return new DocReader(new DocFile(main, compound, budget), budget).read();
  },
};

class DocReader {
  readonly #file: DocFile;
  readonly #budget: Budget;
  readonly #definitions: DocDefinitions;
  readonly #notes: Notes;
  /** By the place of a character: the note that it refers to, or the shapes that hang on it. */
  readonly #marks = new Map<number, [NoteKind, number]>();
  readonly #anchors = new Map<number, Pick<Shape, "id" | "isPicture">[]>();
  /** The text boxes that are yet to be shown, by the id of their shape. */
  readonly #boxes = new Map<number, Range>();

  constructor(file: DocFile, budget: Budget) {
    this.#file = file;
    this.#budget = budget;
    this.#definitions = new DocDefinitions(file);
    this.#notes = new Notes(budget);
    for (const [kind, size] of NOTES) {
      for (const [index, at] of this.#list(`${kind}Marks`, size)) {
        this.#marks.set(at, [kind, index]);
      }
    }
    const shapes = Map.groupBy(shapesIn(file.structure("shapes")), ({ anchor }) => anchor);
    for (const [name, part] of [["anchors", "body"], ["marginAnchors", "margins"]] as const) {
      for (const [, at, record] of this.#list(name, 26)) {
        const id = record.u32(0);
        this.#anchors.set(file.range(part)[0] + at, shapes.get(id) ?? [{ id, isPicture: false }]);
        shapes.delete(id);
      }
    }
    for (const part of ["boxes", "marginBoxes"] as const) {
      // The last one, and those marked for reuse, are left over from editing.
      for (const [range, record] of this.#ranges(part, 22).slice(0, -1)) {
        if (record.u16(8) === 0) this.#boxes.set(record.u32(14), range);
      }
    }
  }

  async read(): Promise<string[]> {
    const notes = this.#notes;
    const body = await this.#blocks(this.#file.range("body"));
    const authors = this.#authors();
    for (const [kind, size] of NOTES) {
      const ranges = this.#ranges(`${kind}s`, 0);
      for (const [id, , record] of this.#list(`${kind}Marks`, size).slice(0, ranges.length)) {
        const author = kind === "comment" ? authors[record.u16(20)] : undefined;
        notes.add(kind, { id, author, blocks: await this.#blocks(ranges[id][0]) });
      }
    }
    for (const [index, [range]] of this.#ranges("margins", 0).slice(6, -1).entries()) {
      notes.addMargin(MARGINS[index % 6], await this.#blocks(range));
    }
    const unanchored: string[][] = [];
    for (const range of this.#boxes.values()) unanchored.push(await this.#blocks(range));
    return notes.around(body.concat(unanchored.flat()));
  }

  #list(name: Structure, size: number): [index: number, at: number, record: Bytes, end: number][] {
    const positions = new Positions(this.#file.structure(name), size);
    this.#budget.unpack(positions.count * ELEMENT_BYTES);
    return Array.from({ length: positions.count }, (_, index) => [
      index,
      positions.at(index),
      positions.record(index),
      positions.at(index + 1),
    ]);
  }

  /** The stories that a part is divided into. None reaches back into another. */
  #ranges(part: Part & Structure, size: number): [Range, Bytes][] {
    const [first, last] = this.#file.range(part);
    let reached = first;
    return this.#list(part, size).map(([, start, record, end]) => {
      const from = Math.max(reached, first + start);
      reached = Math.max(reached, Math.min(first + end, last));
      return [[from, reached], record];
    });
  }

  #authors(): string[] {
    const data = this.#file.structure("authors");
    const authors: string[] = [];
    for (let at = 0; at + 2 <= data.length && authors.length < 0x7fff; at += 2 + data.u16(at) * 2) {
      authors.push(data.utf16(at + 2, data.u16(at)));
    }
    return authors;
  }

  async #blocks(range: Range): Promise<string[]> {
    return range[0] < range[1] ? (await this.#story(range)).blocks() : [];
  }

  async #story([first, last]: Range): Promise<Story> {
    const { text } = this.#file;
    const story = new Story(this.#budget);
    for (let start = first, end = first; start < last; start = ++end) {
      await this.#budget.checkpoint();
      while (end < last - 1 && !this.#endsParagraph(end)) end++;
      const format = this.#paragraphAt(end);
      const boxes: Range[] = [];
      const stop = this.#endsParagraph(end) ? end : end + 1;
      for (let at = start; at < stop;) {
        const [look, runEnd] = this.#runAt(at, format);
        const to = Math.min(runEnd, stop);
        if (!look.deleted) this.#addRun([at, to], { look, story, boxes });
        at = to;
      }
      for (const box of boxes) story.floating.push(await this.#story(box));

      const endsCell = text[end] === CELL || format.endsCell;
      const nesting = format.nesting || (endsCell ? 1 : 0);
      const [{ deleted, hidden }] = this.#runAt(end, format);
      if (format.endsRow && nesting > 0) story.endRow(nesting, format.cells ?? []);
      // A paragraph whose end is deleted runs on into the next.
      else if (endsCell || !(deleted || format.isDropCap || hidden && story.line.isEmpty)) {
        story.endParagraph(placeOf(format, this.#definitions.lists), nesting);
        if (endsCell) story.endCell(nesting);
      }
    }
    return story;
  }

  #endsParagraph(at: number): boolean {
    const character = this.#file.text[at];
    // The end of a section does, and a page break, which is the same character, does not.
    return character === "\r" || character === CELL ||
      character === "\f" && this.#file.propertiesAt("paragraphs", at).end === at + 1;
  }

  #paragraphAt(at: number): Properties {
    const definitions = this.#definitions;
    const { own, changes } = this.#file.propertiesAt("paragraphs", at);
    const format: Properties = {};
    if (own.length > 2) definitions.apply(own.slice(2), format);
    const { outline, list, depth, isDropCap, nesting, endsCell, endsRow, cells } = definitions
      .apply(
        changes,
        format,
      );
    const style = definitions.styles.get(own.length < 2 ? 0 : own.u16(0));
    return layered<Properties>(style, {
      size: style?.size ?? DEFAULT_SIZE,
      outline,
      list,
      depth,
      isDropCap,
      nesting,
      endsCell,
      endsRow,
      cells,
    });
  }

  #runAt(at: number, paragraph: Formatting): [Properties, end: number] {
    const definitions = this.#definitions;
    const { own, changes, end } = this.#file.propertiesAt("runs", at);
    const over = (base: Formatting): Properties =>
      definitions.apply(changes, definitions.apply(own, { ...base }));
    let look = over(paragraph);
    const style = definitions.styles.get(look.runStyle ?? -1);
    if (style) look = over(layered(paragraph, style));
    if (look.deleted || look.inserted) this.#notes.hasChanges = true;
    return [look, end];
  }

  #addRun(
    [start, end]: Range,
    { look, story: { line }, boxes }: { look: Properties; story: Story; boxes: Range[] },
  ): void {
    const { text, data } = this.#file;
    const level = { hidden: look.hidden };
    for (const { 0: piece, index } of text.slice(start, end).matchAll(/[\t\P{Cc}]+|[^]/gu)) {
      const mark = this.#marks.get(start + index);
      if (mark && piece < " ") line.add(this.#notes.mark(...mark));
      else if (piece === PICTURE && line.isInCode) {
        if (/^\s*FORM/.test(line.code)) line.choose(formChoice(data, look.dataAt));
      } else if (piece === PICTURE) {
        const program = /^\s*(?:EMBED|LINK|CONTROL)\s+(\S+)/.exec(line.code)?.[1];
        if (program) line.add(objectMark("Embedded object", program), level);
        // The field of a shape holds the shape, then a picture that only keeps its place.
        else if (!/^\s*SHAPE/.test(line.code)) line.add(pictureMark(data, look.dataAt), level);
      } else if (piece === SHAPE) {
        for (const shape of this.#anchors.get(start + index) ?? []) {
          line.add(shapeMark(shape), level);
          if (this.#boxes.has(shape.id)) boxes.push(this.#boxes.get(shape.id)!);
          this.#boxes.delete(shape.id);
        }
      } else {
        const words = look.symbol ? piece.replaceAll("(", look.symbol) : piece;
        line.addCoded(inFont(words, look.font), lookOf(look));
      }
    }
  }
}
