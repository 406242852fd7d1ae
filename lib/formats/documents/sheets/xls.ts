/** Workbooks of Excel 2 to 2003 (MS-XLS). */

import { attempt } from "../../../base/attempt.ts";
import { Bytes } from "../binary/bytes.ts";
import { type Budget, damaged } from "../budget.ts";
import { openUnlocked } from "../compound_file.ts";
import { PLAIN } from "../markup/line.ts";
import type { Block, Reader, ReaderOptions } from "../reader.ts";
import { ELEMENT_BYTES } from "../xml.ts";
import { Sheet } from "./sheet.ts";
import { codedFontLook, Workbook } from "./workbook.ts";
import { earlyRecords } from "./xls_early.ts";
import { BEGIN, END, RecordReader, recordsFrom } from "./xls_records.ts";
import { readSheet, type XlsBook } from "./xls_sheet.ts";

interface Entry {
  name: string;
  hidden: boolean;
  start: number;
}

const RECORD = {
  from1904: 0x22,
  password: 0x2f,
  font: 0x31,
  codePage: 0x42,
  sheet: 0x85,
  style: 0xe0,
  strings: 0xfc,
  format: 0x41e,
};
const EXCEL_97 = 0x600;
const MACRO_MODULE = 6;

export const reader: Reader = { blocks: xlsBlocks };

async function xlsBlocks(
  bytes: Uint8Array,
  budget: Budget,
  options: ReaderOptions,
): Promise<Block[]> {
  const stream = await streamOf(bytes, budget);
  const file: XlsBook = {
    budget,
    book: await Workbook.create(budget, options.raw),
    codePage: stream.u16(0) === BEGIN && stream.u16(4) === EXCEL_97 ? undefined : 1252,
  };
  const isEarly = stream.u16(0) !== BEGIN;
  const entries = isEarly ? [] : await readGlobals(stream, file);
  if (entries.length === 0) {
    const sheet = new Sheet({ name: "Sheet1", hidden: false }, budget, options);
    await readSheet(sheet, isEarly ? earlyRecords(stream, file) : recordsFrom(stream, 0), file);
    return sheet.blocks();
  }
  // A sheet ends where the next in the stream starts, so no record is read twice.
  const byStart = entries.toSorted((a, b) => a.start - b.start);
  const ends = new Map(
    byStart.map((entry, at) => [entry, byStart[at + 1]?.start ?? stream.length]),
  );

  const sheets: Block[][] = [];
  for (const entry of entries) {
    const sheet = new Sheet(entry, budget, options);
    if (sheet.isWanted) {
      const records = recordsFrom(stream.slice(entry.start, ends.get(entry)! - entry.start), 0);
      await readSheet(sheet, records, file);
    }
    sheets.push(await sheet.blocks());
  }
  return sheets.flat();
}

/** The records of a workbook, in the clear. */
async function streamOf(bytes: Uint8Array, budget: Budget): Promise<Bytes> {
  // The first record has this low byte in every version.
  const starts = (stream: Uint8Array | undefined): boolean => stream?.[0] === (BEGIN & 0xff);
  const compound = starts(bytes) ? undefined : openUnlocked(bytes, budget);
  const stream = new Bytes(
    compound ? compound.stream("Workbook") ?? compound.stream("Book") : bytes,
  );
  if (!starts(stream.data)) throw damaged("it holds no Excel workbook");
  const lock = recordsFrom(stream, 0).take(8).find(({ type }) => type === RECORD.password);
  return lock ? (await import("./protection.ts")).clearStream(stream, lock.data, budget) : stream;
}

async function readGlobals(stream: Bytes, file: XlsBook): Promise<Entry[]> {
  const { book, budget } = file;
  const entries: Entry[] = [];
  let count = 0;
  for (const record of recordsFrom(stream, 0)) {
    if (count++ % 1024 === 0) await budget.checkpoint();
    const { type, data } = record;
    const string = (at: number, lengthSize: number): string => {
      const reader = new RecordReader(record, at);
      return reader.string(reader.number(lengthSize), file.codePage).text;
    };
    if (type === END) return entries;
    if (type === RECORD.from1904) book.from1904 = data.u16(0) === 1;
    else if (type === RECORD.codePage) file.codePage &&= data.u16(0) || 1252;
    else if (type === RECORD.style) book.styles.push({ font: data.u16(0), format: data.u16(2) });
    else if (type === RECORD.format && data.length > 4) {
      book.codes.set(data.u16(0), string(2, file.codePage ? 1 : 2));
    } else if (type === RECORD.font) {
      // No font has the number 4.
      if (book.fonts.length === 4) book.fonts.push(PLAIN);
      book.fonts.push(codedFontLook(data.u16(2), data.u16(8), attempt(() => string(14, 1))));
    } else if (type === RECORD.sheet && data.u8(5) !== MACRO_MODULE) {
      budget.unpack(ELEMENT_BYTES);
      entries.push({ name: string(6, 1), hidden: (data.u8(4) & 3) !== 0, start: data.u32(0) });
    } else if (type === RECORD.strings) {
      // Some programs state a wrong count, so the record is read to its end.
      for (const reader = new RecordReader(record, 8); !reader.isDone;) {
        if (book.strings.length % 1024 === 0) await budget.checkpoint();
        const next = (): ReturnType<RecordReader["string"]> => reader.string(reader.number(2));
        // Others leave a few bytes over after the last string.
        const found = book.strings.length < data.u32(4) ? next() : attempt(next);
        if (!found) break;
        book.strings.push(book.withRuns(found.text, found.runs));
      }
    }
  }
  throw damaged("it is cut short");
}
