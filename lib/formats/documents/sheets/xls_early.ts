/**
 * An XLS file of Excel 2 to 4 is one sheet with no container. Programs that export reports still
 * write these. Its records are passed on in the form that Excel 5 gave them.
 */

import { Failure } from "../../../base/failure.ts";
import { Bytes } from "../binary/bytes.ts";
import { encrypted } from "../budget.ts";
import { BEGIN, RecordReader, recordsFrom, type XlsRecord } from "./xls_records.ts";
import type { XlsBook } from "./xls_sheet.ts";

const RECORD = { integer: 2, label: 4, string: 7, from1904: 0x22, password: 0x2f, codePage: 0x42 };
const SEVERAL_SHEETS = 0x100;
/** Each version numbers these anew. */
const BEGINS = [0x009, 0x209, 0x409];
const FORMATS = [0x01e, 0x41e];
const STYLES = [0x243, 0x443];
const FORMULAS = [0x206, 0x406];
/** What the cells of Excel 2 became. */
const CELLS: Record<number, number> = { 2: 0x203, 3: 0x203, 4: 0x204, 5: 0x205, 6: 0x006 };

export function* earlyRecords(stream: Bytes, file: XlsBook): Generator<XlsRecord> {
  const { book } = file;
  if (stream.u16(6) === SEVERAL_SHEETS) {
    throw new Failure("it is a workbook of Excel 4; save it as XLSX and read that");
  }
  const isExcel2 = stream.u16(0) === BEGINS[0];
  // Its cells name their number format themselves.
  if (isExcel2) {
    for (let format = 0; format < 64; format++) {
      book.styles.push({ format, font: 0 });
    }
  }
  for (const record of recordsFrom(stream, 0)) {
    const { type, data } = record;
    if (type === RECORD.password) throw encrypted();
    if (type === RECORD.from1904) book.from1904 = data.u16(0) === 1;
    else if (type === RECORD.codePage) file.codePage &&= data.u16(0) || 1252;
    else if (FORMATS.includes(type)) {
      const reader = new RecordReader(record, type === FORMATS[0] ? 0 : 2);
      book.codes.set(book.codes.size, reader.string(reader.number(1), file.codePage).text);
    } else if (STYLES.includes(type)) book.styles.push({ format: data.u8(1), font: 0 });
    else if (BEGINS.includes(type)) yield { ...record, type: BEGIN };
    else if (FORMULAS.includes(type)) yield { ...record, type: CELLS[6] };
    else if (isExcel2 && type in CELLS) yield { ...record, type: CELLS[type], data: cell(record) };
    else if (isExcel2 && type === RECORD.string) {
      yield { ...record, type: 0x207, data: new Bytes(Uint8Array.from(widened(data))) };
    } else yield record;
  }
}

/** Excel 2 has three bytes of attributes where a style came to be. */
function cell({ type, data }: XlsRecord): Bytes {
  const value = data.slice(7);
  const rest = type === RECORD.integer
    ? new Uint8Array(Float64Array.of(value.u16(0)).buffer)
    : type === RECORD.label
    ? widened(value)
    : value.data;
  return new Bytes(Uint8Array.from([...data.slice(0, 4).data, data.u8(5) & 63, 0, ...rest]));
}

/** A string with two bytes for its length, in place of one. */
function widened(string: Bytes): number[] {
  return [string.u8(0), 0, ...string.slice(1).data];
}
