/** Excel's binary workbook: the parts of XLSX, with records in place of XML (MS-XLSB). */

import { attempt } from "../../../base/attempt.ts";
import { Bytes } from "../binary/bytes.ts";
import { type Budget, damaged } from "../budget.ts";
import type { Host } from "../drawing.ts";
import { commentMark } from "../markup/marks.ts";
import { type OfficePackage, targetOf } from "../office_package.ts";
import type { Block, ReaderOptions } from "../reader.ts";
import { ELEMENT_BYTES } from "../xml.ts";
import { addDrawings } from "./floating.ts";
import { type Area, areaOf } from "./places.ts";
import { Sheet } from "./sheet.ts";
import {
  codedFontLook,
  errorText,
  packedNumber,
  type RichText,
  type Value,
  Workbook,
} from "./workbook.ts";

const RECORD = {
  row: 0,
  sharedString: 19,
  font: 43,
  format: 44,
  style: 47,
  columns: 60,
  richCell: 62,
  properties: 153,
  sheet: 156,
  merge: 176,
  link: 494,
  cellStylesStart: 617,
  author: 632,
  commentStart: 635,
  commentText: 637,
};

export async function xlsbBlocks(
  office: OfficePackage,
  main: string,
  options: ReaderOptions,
): Promise<Block[]> {
  const { budget } = office;
  const relations = await office.relations(main);
  const book = await Workbook.create(budget, options.raw);
  let inCellStyles = false;
  await eachRecord(await office.unpack(targetOf(relations, "styles")), budget, (type, data) => {
    if (type === RECORD.cellStylesStart) inCellStyles = true;
    else if (type === RECORD.font) {
      book.fonts.push(codedFontLook(data.u16(2), data.u16(6), attempt(() => stringAt(data, 21))));
    } else if (type === RECORD.format) book.codes.set(data.u16(0), stringAt(data, 2));
    else if (type === RECORD.style && inCellStyles) {
      book.styles.push({ format: data.u16(2), font: data.u16(4) });
    }
  });
  const strings = await office.unpack(targetOf(relations, "sharedStrings"));
  await eachRecord(strings, budget, (type, data) => {
    if (type === RECORD.sharedString) book.strings.push(richText(data, book));
  });

  const entries: { name: string; hidden: boolean; part?: string }[] = [];
  await eachRecord(await office.bytes(main), budget, (type, data) => {
    if (type === RECORD.properties) book.from1904 = (data.u8(0) & 1) === 1;
    if (type !== RECORD.sheet) return;
    budget.unpack(ELEMENT_BYTES);
    const id = stringAt(data, 8);
    const name = stringAt(data, 12 + id.length * 2);
    entries.push({ name, hidden: data.u32(0) !== 0, part: relations.get(id)?.target });
  });
  if (entries.length === 0) throw damaged("the archive holds no Excel workbook");

  const sheets: Block[][] = [];
  for (const { part, ...entry } of entries) {
    const sheet = new Sheet(entry, budget, options);
    if (sheet.isWanted && part !== undefined) {
      const host = { office, relations: await office.relations(part) };
      await readCells(sheet, await office.bytes(part), { ...host, book });
      if (sheet.isShown) {
        await readComments(sheet, host);
        await addDrawings(sheet, host);
      }
    }
    sheets.push(await sheet.blocks());
  }
  return sheets.flat();
}

function readCells(
  sheet: Sheet,
  bytes: Uint8Array,
  { office, relations, book }: Host & { book: Workbook },
): Promise<void> {
  let [row, column] = [0, -1];
  return eachRecord(bytes, office.budget, (type, data) => {
    if (type === RECORD.row) {
      [row, column] = [data.u32(0), -1];
      if (data.u8(11) & 0x10) sheet.hiddenRows.push([row, row]);
    } else if (type < RECORD.sharedString || type === RECORD.richCell) {
      // Records 12 to 18 are records 1 to 7 without the column, which is the next.
      const isShort = type >= 12 && type <= 18;
      column = isShort ? column + 1 : data.u32(0);
      const cell = isShort ? data : data.slice(4);
      const value = cellValue(isShort ? type - 11 : type, cell.slice(4), book);
      sheet.set({ row, column }, book.text(value, cell.u32(0) & 0xffffff));
    } else if (type === RECORD.columns && data.u8(16) & 1) {
      sheet.hiddenColumns.push([data.u32(0), data.u32(4)]);
    } else if (type === RECORD.merge) sheet.merges.push(areaAt(data, 0));
    else if (type === RECORD.link) {
      const url = relations.get(stringAt(data, 16))?.target;
      if (url) sheet.links.push({ ...areaAt(data, 0), url });
    }
  });
}

/** Records 8 to 11 are formulas, which start with their last result. */
function cellValue(type: number, data: Bytes, book: Workbook): Value {
  if (type === 2) return packedNumber(data.u32(0));
  if (type === 3 || type === 11) return errorText(data.u8(0));
  if (type === 4 || type === 10) return data.u8(0) !== 0;
  if (type === 5 || type === 9) return data.f64(0);
  if (type === 6 || type === 8) return stringAt(data, 0);
  if (type === 7) return book.string(data.u32(0));
  return type === RECORD.richCell ? richText(data, book) : "";
}

async function readComments(sheet: Sheet, { office, relations }: Host): Promise<void> {
  const authors: string[] = [];
  let start: Bytes | undefined;
  const bytes = await office.unpack(targetOf(relations, "comments"));
  await eachRecord(bytes, office.budget, (type, data) => {
    if (type === RECORD.author) authors.push(stringAt(data, 0));
    else if (type === RECORD.commentStart) start = data;
    else if (type === RECORD.commentText && start) {
      const mark = commentMark(stringAt(data, 1), authors[start.u32(0)]);
      sheet.comments.push({ ...areaAt(start, 4).first, mark });
      start = undefined;
    }
  });
}

async function eachRecord(
  part: Uint8Array | undefined,
  budget: Budget,
  visit: (type: number, data: Bytes) => void,
): Promise<void> {
  const bytes = new Bytes(part);
  let at = 0;
  /** Seven bits to a byte, the lowest first. */
  const number = (): number => {
    let value = 0;
    for (let shift = 0; shift < 28; shift += 7) {
      const byte = bytes.u8(at++);
      value |= (byte & 0x7f) << shift;
      if (byte < 0x80) break;
    }
    return value;
  };
  for (let count = 0; at < bytes.length; count++) {
    if (count % 1024 === 0) await budget.checkpoint();
    const [type, length] = [number(), number()];
    visit(type, bytes.slice(at, length));
    at += length;
  }
}

function stringAt(data: Bytes, at: number): string {
  const length = data.u32(at);
  return length === 0xffffffff ? "" : data.utf16(at + 4, length);
}

function richText(data: Bytes, book: Workbook): string | RichText {
  const text = stringAt(data, 1);
  if ((data.u8(0) & 1) === 0) return text;
  const runs = data.slice(9 + text.length * 2, data.u32(5 + text.length * 2) * 4);
  return book.withRuns(text, runs);
}

function areaAt(data: Bytes, at: number): Area {
  return areaOf(data.u32(at), data.u32(at + 4), data.u32(at + 8), data.u32(at + 12));
}
