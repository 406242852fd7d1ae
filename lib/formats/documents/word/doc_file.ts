/** Where a DOC file keeps its text, and the properties of each run and paragraph (MS-DOC 2.4). */

import { Bytes } from "../binary/bytes.ts";
import { decodePage } from "../binary/code_page.ts";
import { type Budget, damaged } from "../budget.ts";
import type { Compound } from "../compound_file.ts";

/** A stretch of the text, which is stored in pieces of one or two bytes a character. */
export interface Piece {
  start: number;
  end: number;
  offset: number;
  width: 1 | 2;
  /** What a fast save changed in the piece's properties. */
  changes: Bytes;
}

/** The place of each structure in the header's list. */
const STRUCTURES = {
  styles: 1,
  footnoteMarks: 2,
  footnotes: 3,
  commentMarks: 4,
  comments: 5,
  margins: 11,
  runs: 12,
  paragraphs: 13,
  fonts: 15,
  pieces: 33,
  authors: 36,
  anchors: 40,
  marginAnchors: 41,
  endnoteMarks: 46,
  endnotes: 47,
  shapes: 50,
  boxes: 56,
  marginBoxes: 58,
  lists: 73,
  listUses: 74,
};
export type Structure = keyof typeof STRUCTURES;

/** The texts that follow one another. */
const PARTS = [
  "body",
  "footnotes",
  "margins",
  "macros",
  "comments",
  "endnotes",
  "boxes",
  "marginBoxes",
] as const;
export type Part = typeof PARTS[number];

/** The short codes that a piece may have for one property (MS-DOC 2.9.215). */
const SHORT_CODES: Record<number, number> = {
  0x0c: 0x260a,
  0x18: 0x2416,
  0x19: 0x2417,
  0x41: 0x0800,
  0x42: 0x0801,
  0x57: 0x0837,
  0x5c: 0x083c,
  0x68: 0x2a48,
  0x73: 0x2a53,
  0x78: 0x2640,
};
const PAGE_BYTES = 512;
const NOTHING = new Bytes();

/** Positions in order, with a record for each but the last. */
export class Positions {
  readonly count: number;
  readonly #data: Bytes;
  readonly #size: number;

  constructor(data: Bytes, recordBytes: number) {
    this.count = Math.max(0, Math.floor((data.length - 4) / (4 + recordBytes)));
    this.#data = data;
    this.#size = recordBytes;
  }

  at(index: number): number {
    return this.#data.u32(index * 4);
  }

  record(index: number): Bytes {
    return this.#data.slice((this.count + 1) * 4 + index * this.#size, this.#size);
  }

  /** The index of the stretch that holds a position, or -1. */
  find(position: number): number {
    if (this.count === 0 || position < this.at(0) || position >= this.at(this.count)) return -1;
    let [low, high] = [0, this.count];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (this.at(middle) <= position) low = middle;
      else high = middle;
    }
    return low;
  }
}

export class DocFile {
  readonly main: Bytes;
  /** Pictures, forms, and properties too long for their page. */
  readonly data: Bytes;
  readonly text: string;
  readonly #tables: Bytes;
  readonly #pieces: Piece[];
  readonly #starts: Positions;
  readonly #pages: Record<"runs" | "paragraphs", Positions>;

  constructor(main: Bytes, compound: Compound, budget: Budget) {
    this.main = main;
    this.#tables = new Bytes(compound.stream(main.u16(0x0a) & 0x200 ? "1Table" : "0Table"));
    this.data = new Bytes(compound.stream("Data"));
    [this.#pieces, this.#starts] = readPieces(this.structure("pieces"), budget);
    this.text = this.#pieces.map(({ start, end, offset, width }) =>
      width === 2
        ? main.utf16(offset, end - start)
        : decodePage(main.slice(offset, end - start).data, 1252)
    ).join("");
    this.#pages = {
      runs: new Positions(this.structure("runs"), 4),
      paragraphs: new Positions(this.structure("paragraphs"), 4),
    };
  }

  /** With `open`, up to the end of the stream: the length of the lists leaves their levels out. */
  structure(name: Structure, { open = false } = {}): Bytes {
    const at = 0x9a + STRUCTURES[name] * 8;
    const length = this.main.u32(at + 4);
    return length === 0
      ? NOTHING
      : this.#tables.slice(this.main.u32(at), open ? undefined : length);
  }

  range(part: Part): [start: number, end: number] {
    const index = PARTS.indexOf(part);
    let start = 0;
    for (let before = 0; before < index; before++) start += this.main.u32(0x4c + before * 4);
    return [start, Math.min(start + this.main.u32(0x4c + index * 4), this.text.length)];
  }

  /** The properties of the run or the paragraph at a character, and where they end at the latest. */
  propertiesAt(
    kind: "runs" | "paragraphs",
    at: number,
  ): { own: Bytes; changes: Bytes; end: number } {
    const piece = this.#pieces[this.#starts.find(at)];
    if (!piece) throw damaged("its text is out of order");
    const offset = piece.offset + (at - piece.start) * piece.width;
    const { changes } = piece;
    const pages = this.#pages[kind];
    const found = pages.find(offset);
    if (found < 0) return { own: NOTHING, changes, end: piece.end };
    const page = this.main.slice((pages.record(found).u32(0) & 0x3fffff) * PAGE_BYTES, PAGE_BYTES);
    const size = kind === "runs" ? 1 : 13;
    const entries = new Positions(page.slice(0, 4 + page.u8(PAGE_BYTES - 1) * (4 + size)), size);
    const index = entries.find(offset);
    if (index < 0) return { own: NOTHING, changes, end: at + 1 };
    const end = Math.min(piece.end, at + Math.ceil((entries.at(index + 1) - offset) / piece.width));
    let start = entries.record(index).u8(0) * 2;
    if (start === 0) return { own: NOTHING, changes, end };
    let length = page.u8(start++);
    if (kind === "paragraphs") length = length === 0 ? page.u8(start++) * 2 : length * 2 - 1;
    return { own: page.slice(start, Math.min(length, PAGE_BYTES - start)), changes, end };
  }
}

/** Before Word 97, each piece has one byte a character, and says nothing of it. */
export function readPieces(table: Bytes, budget: Budget, isOld = false): [Piece[], Positions] {
  const changes: Bytes[] = [];
  let at = 0;
  for (; table.u8(at) === 1; at += 3 + table.u16(at + 1)) {
    budget.unpack(64);
    changes.push(table.slice(at + 3, table.u16(at + 1)));
  }
  const positions = new Positions(table.slice(at + 5, table.u32(at + 1)), 8);
  const pieces = Array.from({ length: positions.count }, (_, index): Piece => {
    const [start, end] = [positions.at(index), positions.at(index + 1)];
    if (end < start || (index === 0 && start > 0)) throw damaged("its text is out of order");
    // Pieces may share their bytes, so each is counted.
    budget.unpack(64 + end - start);
    const record = positions.record(index);
    const [place, change] = [record.u32(2), record.u16(6)];
    const code = SHORT_CODES[change >> 1 & 0x7f];
    const short = code ? new Bytes(Uint8Array.of(code, code >> 8, change >> 8)) : NOTHING;
    const isNarrow = (place & 0x40000000) !== 0;
    return {
      start,
      end,
      offset: isNarrow ? (place & 0x3fffffff) >> 1 : place,
      width: isNarrow || isOld ? 1 : 2,
      changes: change & 1 ? changes[change >> 1] ?? NOTHING : short,
    };
  });
  return [pieces, positions];
}
