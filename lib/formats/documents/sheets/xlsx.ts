import { type Budget, damaged } from "../budget.ts";
import { linkOf, OfficePackage, type Relations, targetOf } from "../office_package.ts";
import type { Block, Reader, ReaderOptions } from "../reader.ts";
import { child, type Element, find, isTrue } from "../xml.ts";
import { addDrawings } from "./floating.ts";
import { areaNamed, columnOf } from "./places.ts";
import { Sheet } from "./sheet.ts";
import { DAY_MS } from "./values.ts";
import { Workbook } from "./workbook.ts";
import { readComments, readPeople } from "./xlsx_comments.ts";
import { lookOf, richText, unescape } from "./xlsx_text.ts";

/** Renders each sheet of a zipped workbook, XLSB included, as a heading and a table. */
export const reader: Reader = { blocks: xlsxBlocks };

async function xlsxBlocks(
  bytes: Uint8Array,
  budget: Budget,
  options: ReaderOptions,
): Promise<Block[]> {
  if (bytes[0] === 0xd0) {
    bytes = await (await import("./protection.ts")).clearPackage(bytes, budget);
  }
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
  for (const { attributes: { min, max, hidden, width } } of find(child(root, "cols"), "col")) {
    if (isTrue(hidden) || width === "0") {
      sheet.hiddenColumns.push([Number(min) - 1, Number(max) - 1]);
    }
  }
  for (const { attributes } of find(child(root, "mergeCells"), "mergeCell")) {
    sheet.merges.push(areaNamed(attributes.ref));
  }
  for (const link of find(child(root, "hyperlinks"), "hyperlink")) {
    const url = linkOf(link, relations);
    if (url) sheet.links.push({ ...areaNamed(link.attributes.ref), url });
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
