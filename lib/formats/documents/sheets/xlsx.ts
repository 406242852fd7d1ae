import { type Budget, damaged } from "../budget.ts";
import type { Host } from "../drawing.ts";
import type { Look } from "../markup/line.ts";
import { commentMark } from "../markup/marks.ts";
import { linkOf, OfficePackage, type Relations, targetOf } from "../office_package.ts";
import type { Block, Reader, ReaderOptions } from "../reader.ts";
import { child, type Element, find, isTrue, textOf } from "../xml.ts";
import { addDrawings } from "./floating.ts";
import { type Area, type Position, Sheet } from "./sheet.ts";
import { DAY_MS } from "./values.ts";
import { fontLook, type RichText, Workbook } from "./workbook.ts";

/** Renders each sheet of a zipped workbook, XLSB included, as a heading and a table. */
export const reader: Reader = { blocks: xlsxBlocks };

async function xlsxBlocks(
  bytes: Uint8Array,
  budget: Budget,
  options: ReaderOptions,
): Promise<Block[]> {
  const office = new OfficePackage(bytes, budget);
  const main = await office.mainPart();
  if (main.endsWith(".bin")) return (await import("./xlsb.ts")).xlsbBlocks(office, main, options);
  const root = await office.read(main);
  if (root.name !== "workbook") throw damaged("the archive holds no Excel workbook");
  const relations = await office.relations(main);
  const book = await Workbook.create(budget, options.raw);
  book.from1904 = isTrue(child(root, "workbookPr")?.attributes.date1904);
  readStyles(await office.related(relations, "styles"), book);
  await office.optional(targetOf(relations, "sharedStrings"), {
    within: ["sst"],
    visit: (item) => void book.strings.push(richText(item)),
  });
  const people = await readPeople(office, relations);

  const sheets: Block[][] = [];
  for (const entry of find(child(root, "sheets"), "sheet")) {
    const { name = "", state = "visible" } = entry.attributes;
    const sheet = new Sheet({ name: unescape(name), hidden: state !== "visible" }, budget, options);
    // A sheet of macros has no part.
    const part = linkOf(entry, relations);
    if (sheet.isWanted && part !== undefined) {
      const rest = await readCells(sheet, { office, part, book, raw: options.raw });
      if (sheet.isShown) {
        const host = { office, relations: await office.relations(part) };
        readLayout(sheet, rest, host.relations);
        await readComments(sheet, host, people);
        await addDrawings(sheet, host);
      }
    }
    sheets.push(await sheet.blocks());
  }
  return sheets.flat();
}

/** Fills the sheet, and gives the rest of its part. */
function readCells(
  sheet: Sheet,
  { office, part, book, raw }: {
    office: OfficePackage;
    part: string;
    book: Workbook;
    raw: boolean;
  },
): Promise<Element> {
  let row = -1;
  return office.read(part, {
    within: ["sheetData"],
    visit(element: Element): void {
      // Rows and cells that state no position follow the one before.
      row = Number(element.attributes.r ?? row + 2) - 1;
      if (isTrue(element.attributes.hidden)) sheet.hiddenRows.push([row, row]);
      let column = -1;
      for (const cell of find(element, "c")) {
        column = (columnOf(cell.attributes.r) || column + 2) - 1;
        sheet.set({ row, column }, cellText(cell, book, raw));
      }
    },
  });
}

function cellText(cell: Element, book: Workbook, raw: boolean): string {
  const { t: type = "n", s = "0", vm: richValue } = cell.attributes;
  const style = Number(s);
  const inline = child(cell, "is");
  if (inline) return book.text(richText(inline), style);
  const value = child(cell, "v")?.text ?? "";
  if (value === "") {
    // Libraries write formulas without calculating them; an empty string is a real result.
    const formula = child(cell, "f")?.text;
    return formula && type !== "str" ? book.text(`=${formula}`, -1) : "";
  }
  if (type === "s") return book.text(book.string(Number(value)), style);
  if (type === "b") return book.text(isTrue(value), style);
  // Older versions of Excel are told that such a cell is an error.
  if (richValue && value === "#VALUE!" && !raw) return book.text("[Picture or linked data]", -1);
  if (type === "d" && !raw) {
    const epoch = book.from1904 ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, 30);
    const days = (Date.parse(value.replace(/T[\d:.]{5,20}$/, "$&Z")) - epoch) / DAY_MS;
    if (days > 60 && book.styles[style]?.format) return book.text(days, style);
  }
  const number = Number(value);
  const isNumber = type === "n" && Number.isFinite(number);
  return isNumber ? book.text(number, style, value) : book.text(unescape(value), style);
}

function readLayout(sheet: Sheet, root: Element, relations: Relations): void {
  for (const { attributes: { min, max, hidden } } of find(child(root, "cols"), "col")) {
    if (isTrue(hidden)) sheet.hiddenColumns.push([Number(min) - 1, Number(max) - 1]);
  }
  for (const { attributes } of find(child(root, "mergeCells"), "mergeCell")) {
    sheet.merges.push(areaAt(attributes.ref));
  }
  for (const link of find(child(root, "hyperlinks"), "hyperlink")) {
    const url = linkOf(link, relations);
    if (url) sheet.links.push({ ...areaAt(link.attributes.ref), url });
  }
}

async function readPeople(
  office: OfficePackage,
  relations: Relations,
): Promise<Map<string, string>> {
  const people = find(await office.related(relations, "person"), "person");
  return new Map(people.map(({ attributes }) => [attributes.id, attributes.displayName]));
}

async function readComments(
  sheet: Sheet,
  { office, relations }: Host,
  people: Map<string, string>,
): Promise<void> {
  const threads = find(await office.related(relations, "threadedComment"), "threadedComment");
  for (const comment of threads) {
    const { ref, personId } = comment.attributes;
    const mark = commentMark(textOf(child(comment, "text")), people.get(personId));
    sheet.comments.push({ ...positionOf(ref), mark });
  }
  // Each thread is also stored as a note, for older versions of Excel.
  const threaded = new Set(threads.map(({ attributes }) => attributes.ref));
  const notes = await office.related(relations, "comments");
  const authors = find(notes, "author");
  for (const note of find(notes, "comment")) {
    const { ref, authorId } = note.attributes;
    if (threaded.has(ref)) continue;
    const text = richText(child(note, "text") ?? note);
    const words = typeof text === "string" ? text : text.text;
    const mark = commentMark(words, authors[Number(authorId)]?.text);
    sheet.comments.push({ ...positionOf(ref), mark });
  }
}

function readStyles(root: Element | undefined, book: Workbook): void {
  for (const { attributes } of find(child(root, "numFmts"), "numFmt")) {
    book.codes.set(Number(attributes.numFmtId), attributes.formatCode ?? "");
  }
  for (const font of find(child(root, "fonts"), "font")) book.fonts.push(lookOf(font));
  for (const { attributes: { numFmtId = 0, fontId = 0 } } of find(child(root, "cellXfs"), "xf")) {
    book.styles.push({ format: Number(numFmtId), font: Number(fontId) });
  }
}

function lookOf(font: Element): Look {
  const strike = child(font, "strike");
  const position = child(font, "vertAlign")?.attributes.val;
  return fontLook(
    strike !== undefined && isTrue(strike.attributes.val ?? "1"),
    position === "superscript" ? "raised" : position === "subscript" ? "lowered" : undefined,
  );
}

/** Joins the runs of a string, without the phonetic guides that Japanese text carries. */
function richText(item: Element): string | RichText {
  const rich: RichText = { text: "", changes: [] };
  for (const run of item.children) {
    if (run.name !== "t" && run.name !== "r") continue;
    const font = child(run, "rPr");
    const look = font && lookOf(font);
    if (look !== rich.changes.at(-1)?.look) rich.changes.push({ at: rich.text.length, look });
    rich.text += unescape((child(run, "t") ?? run).text);
  }
  return rich.changes.length > 0 ? rich : rich.text;
}

/** The column of a reference such as "AB12", counted from 1. Gives 0 if it names none. */
function columnOf(reference = ""): number {
  let column = 0;
  for (const letter of reference) {
    const value = parseInt(letter, 36) - 9;
    if (!(value > 0)) break;
    column = column * 26 + value;
  }
  return column;
}

function positionOf(reference = ""): Position {
  const row = Number(/\d+/.exec(reference)?.[0] ?? 1);
  return { row: row - 1, column: (columnOf(reference) || 1) - 1 };
}

function areaAt(reference = ""): Area {
  const [first, last = first] = reference.split(":", 2).map((corner) => positionOf(corner));
  return { first, last };
}

/** Characters that XML cannot hold, the carriage return among them, are written as _xHHHH_. */
function unescape(text: string): string {
  return text.replace(/_x([\da-fA-F]{4})_/g, (_, code) => String.fromCharCode(parseInt(code, 16)));
}
