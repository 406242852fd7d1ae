import type { Bytes } from "../binary/bytes.ts";
import { type Budget, damaged } from "../budget.ts";
import { commentMark } from "../markup/marks.ts";
import { type Area, areaOf } from "./places.ts";
import type { Sheet } from "./sheet.ts";
import { errorText, packedNumber, type Value, type Workbook } from "./workbook.ts";
import { XlsObjects } from "./xls_objects.ts";
import { BEGIN, END, RecordReader, type XlsRecord } from "./xls_records.ts";

/** What each sheet of an XLS file needs from its start. */
export interface XlsBook {
  book: Workbook;
  budget: Budget;
  /** Set before Excel 97, which brought Unicode. */
  codePage: number | undefined;
}

const RECORD = {
  formula: 0x06,
  note: 0x1c,
  object: 0x5d,
  columns: 0x7d,
  packedNumbers: 0xbd,
  richLabel: 0xd6,
  merges: 0xe5,
  shape: 0xec,
  sharedString: 0xfd,
  objectText: 0x1b6,
  link: 0x1b8,
  number: 0x203,
  label: 0x204,
  booleanOrError: 0x205,
  formulaString: 0x207,
  row: 0x208,
  packedNumber: 0x27e,
  chartText: 0x100d,
};
const CHART_STREAM = 0x20;
const URL_MONIKER = 0x79eac9e0;

export async function readSheet(
  sheet: Sheet,
  records: Iterable<XlsRecord>,
  file: XlsBook,
): Promise<void> {
  const reader = new SheetReader(sheet, file);
  // A chart is a stream of records within its sheet's, or a sheet by itself.
  let chart: string[] | undefined;
  let [depth, count] = [0, 0];
  for (const record of records) {
    if (count++ % 1024 === 0) await file.budget.checkpoint();
    if (record.type === BEGIN) {
      if (++depth > 1 || record.data.u16(2) === CHART_STREAM) chart ??= [];
    } else if (record.type === END) {
      if (chart) sheet.floating.push(file.budget.text(reader.objects.readChart(chart)));
      chart = undefined;
      if (--depth <= 0) return;
    } else if (!chart) reader.read(record);
    else if (record.type === RECORD.chartText) chart.push(reader.string(record, 2, 1));
  }
  throw damaged("a sheet is cut short");
}

class SheetReader {
  readonly objects = new XlsObjects();
  readonly #sheet: Sheet;
  readonly #file: XlsBook;
  /** The last formula, whose text follows in a record of its own. */
  #formula: Bytes | undefined;

  constructor(sheet: Sheet, file: XlsBook) {
    this.#sheet = sheet;
    this.#file = file;
  }

  read(record: XlsRecord): void {
    const { type, data } = record;
    const { book } = this.#file;
    switch (type) {
      case RECORD.number:
        return this.#set(data, data.f64(6));
      case RECORD.packedNumber:
        return this.#set(data, packedNumber(data.u32(6)));
      case RECORD.sharedString:
        return this.#set(data, book.string(data.u32(6)));
      case RECORD.label:
      case RECORD.richLabel:
        return this.#set(data, this.string(record, 6, 2));
      case RECORD.booleanOrError:
        return this.#set(data, data.u8(7) ? errorText(data.u8(6)) : data.u8(6) !== 0);
      case RECORD.formula:
        this.#formula = data;
        // A result that is no number is marked by bits that no number has.
        if (data.u16(12) !== 0xffff) return this.#set(data, data.f64(6));
        if (data.u8(6) === 1) this.#set(data, data.u8(8) !== 0);
        if (data.u8(6) === 2) this.#set(data, errorText(data.u8(8)));
        return;
      case RECORD.formulaString:
        return this.#formula && this.#set(this.#formula, this.string(record, 0, 2));
      case RECORD.packedNumbers:
        for (let at = 4, column = data.u16(2); at + 8 <= data.length; at += 6, column++) {
          const text = book.text(packedNumber(data.u32(at + 2)), data.u16(at));
          this.#sheet.set({ row: data.u16(0), column }, text);
        }
        return;
      default:
        if (this.#sheet.isShown) this.#readLayout(record);
    }
  }

  string(record: XlsRecord, at: number, lengthSize: number): string {
    const reader = new RecordReader(record, at);
    return reader.string(reader.number(lengthSize), this.#file.codePage).text;
  }

  /** Each cell's record starts with its row, column and style. */
  #set(data: Bytes, value: Value): void {
    const text = this.#file.book.text(value, data.u16(4));
    this.#sheet.set({ row: data.u16(0), column: data.u16(2) }, text);
  }

  #readLayout(record: XlsRecord): void {
    const { type, data } = record;
    const sheet = this.#sheet;
    const { budget, codePage } = this.#file;
    if (type === RECORD.row && data.u8(12) & 0x20) {
      sheet.hiddenRows.push([data.u16(0), data.u16(0)]);
    } else if (type === RECORD.columns && data.u8(8) & 1) {
      sheet.hiddenColumns.push([data.u16(0), data.u16(2)]);
    } else if (type === RECORD.merges) {
      for (let at = 2; at + 8 <= data.length; at += 8) sheet.merges.push(areaAt(data, at));
    } else if (type === RECORD.link) {
      const url = urlOf(data);
      if (url) sheet.links.push({ ...areaAt(data, 0), url });
    } else if (type === RECORD.shape) this.objects.readShape(data);
    else if (type === RECORD.object) {
      sheet.floating.push(budget.text(this.objects.readObject(data)));
    } else if (type === RECORD.objectText && data.u16(10) > 0) {
      const { text } = new RecordReader(record, data.length).string(data.u16(10));
      sheet.floating.push(budget.text(this.objects.readText(text)));
    } else if (type === RECORD.note) this.#readNote(record, codePage !== undefined);
  }

  #readNote(record: XlsRecord, isOld: boolean): void {
    const { data } = record;
    const { comments } = this.#sheet;
    const { notes } = this.objects;
    if (!isOld) {
      const mark = commentMark(notes.get(data.u16(6)) ?? "", this.string(record, 8, 2));
      notes.delete(data.u16(6));
      return void comments.push({ row: data.u16(0), column: data.u16(2), mark });
    }
    const { text } = new RecordReader(record, 6).string(data.length - 6, this.#file.codePage);
    // A long note goes on in records that name no row.
    const { row, column } = data.u16(0) === 0xffff && comments.at(-1) ||
      { row: data.u16(0), column: data.u16(2) };
    comments.push({ row, column, mark: commentMark(text) });
  }
}

function areaAt(data: Bytes, at: number): Area {
  return areaOf(data.u16(at), data.u16(at + 2), data.u16(at + 4), data.u16(at + 6));
}

/** The address in a hyperlink object (MS-OSHARED 2.3.7.1), unless it leads to a file or a cell. */
function urlOf(data: Bytes): string | undefined {
  const flags = data.u32(28);
  let at = 32;
  // Its display name and its frame come first.
  for (const flag of [0x10, 0x80]) if (flags & flag) at += 4 + data.u32(at) * 2;
  if ((flags & 0x101) !== 1 || data.u32(at) !== URL_MONIKER) return undefined;
  return data.utf16(at + 20, data.u32(at + 16) >>> 1).split("\0")[0];
}
