/** OpenDocument spreadsheets, shown as Excel's are. Each cell stores its displayed text too. */

import type { Budget } from "../budget.ts";
import { PLAIN } from "../markup/line.ts";
import { commentMark } from "../markup/marks.ts";
import { isSymbolFont } from "../markup/symbols.ts";
import { joined } from "../markup/table.ts";
import type { Block, Reader, ReaderOptions } from "../reader.ts";
import { placed, textBox } from "../sheets/floating.ts";
import { areaOf, type Position } from "../sheets/places.ts";
import { MAX_COLUMNS, Sheet } from "../sheets/sheet.ts";
import { generalText, hiddenValue, timeText, withSign } from "../sheets/values.ts";
import { child, type Element, find, prefixed, TEXT, textOf, whole } from "../xml.ts";
import { drawingBlocks, isDrawing } from "./drawings.ts";
import { OpenPackage } from "./package.ts";
import { authorOf } from "./runs.ts";
import type { OpenStyle } from "./styles.ts";
import type { OpenText } from "./text.ts";

const CONTAINERS = [
  "spreadsheet",
  "table",
  ...["row", "column"].flatMap((
    of,
  ) => [`table-${of}s`, `table-${of}-group`, `table-header-${of}s`]),
];

export const reader: Reader = {
  async blocks(bytes: Uint8Array, budget: Budget, options: ReaderOptions): Promise<Block[]> {
    const file = await OpenPackage.open(bytes, budget);
    const readers = new Map<Element, TableReader>();
    const readerOf = (table: Element, text: OpenText): TableReader =>
      readers.get(table) ?? readers.set(table, new TableReader(table, text, options)).get(table)!;
    const { body, text } = await file.read(CONTAINERS, async (element, text, ancestors) => {
      const table = ancestors.find(({ name }) => name === "table");
      if (table) await readerOf(table, text).read(element);
    });
    const sheets: Block[][] = [];
    for (const table of find(body, "table")) {
      sheets.push(await readerOf(table, text).sheet.blocks());
    }
    return sheets.flat();
  },
};

class TableReader {
  readonly sheet: Sheet;
  readonly #text: OpenText;
  /** The style of the cells that name none, by column. */
  readonly #columnStyles: (string | undefined)[] = [];
  #row = 0;

  constructor(table: Element, text: OpenText, options: ReaderOptions) {
    const { hidden = false } = text.styles.get("table", prefixed(table, "style-name"));
    const name = prefixed(table, "name") ?? "";
    this.sheet = new Sheet({ name, hidden }, text.office.budget, options);
    this.#text = text;
  }

  async read(element: Element): Promise<void> {
    const { sheet } = this;
    if (!sheet.isWanted) return;
    const isHidden = (prefixed(element, "visibility") ?? "visible") !== "visible";
    if (element.name === "table-row") {
      const count = whole(prefixed(element, "number-rows-repeated")) || 1;
      if (isHidden) sheet.hiddenRows.push([this.#row, this.#row + count - 1]);
      await this.#readRow(element, count);
      this.#row += count;
    } else if (element.name === "table-column") {
      const styles = this.#columnStyles;
      const first = styles.length;
      const count = whole(prefixed(element, "number-columns-repeated")) || 1;
      if (isHidden) sheet.hiddenColumns.push([first, first + count - 1]);
      styles.length = Math.min(first + count, MAX_COLUMNS);
      styles.fill(prefixed(element, "default-cell-style-name"), first);
    } else if (element.name === "shapes" && sheet.isShown) await this.#readDrawings(element);
  }

  async #readRow(element: Element, rows: number): Promise<void> {
    const { sheet } = this;
    const { budget } = this.#text.office;
    let column = 0;
    for (const cell of element.children) {
      if (cell.name === TEXT) continue;
      const place = { row: this.#row, column };
      const columns = whole(prefixed(cell, "number-columns-repeated")) || 1;
      column += columns;
      if (
        cell.children.length === 0 && !prefixed(cell, "value-type") && !prefixed(cell, "formula")
      ) continue;
      const text = await this.#cellText(cell, place.column);
      if (sheet.isShown) await this.#readLayout(cell, place);
      if (text === "") continue;
      budget.reserve((rows * columns - 1) * (text.length + 3));
      for (let row = place.row; row < place.row + rows; row++) {
        if (rows > 1) await budget.checkpoint();
        for (let at = place.column; at < column; at++) sheet.set({ row, column: at }, text);
      }
    }
  }

  async #cellText(cell: Element, column: number): Promise<string> {
    const text = this.#text;
    const stored = this.sheet.isShown ? undefined : storedText(cell);
    if (stored !== undefined) return text.office.budget.text(stored);
    const name = prefixed(cell, "style-name") ?? this.#columnStyles[column];
    const { struck, script, font, numberFormat } = text.styles.get("table-cell", name);
    const symbols = isSymbolFont(font) && storedText(cell) === undefined ? font : undefined;
    const isMarked = this.sheet.isShown && (struck || script || symbols);
    const look: OpenStyle = isMarked ? { struck, script, font: symbols } : PLAIN;
    const blocks: string[] = [];
    for (const each of cell.children) {
      if (each.name === "p") await text.render(each, blocks, { look });
    }
    const shown = joined(blocks);
    if (shown) {
      const isNegative = (prefixed(cell, "value") ?? prefixed(cell, "time-value"))?.[0] === "-";
      if (!isNegative) return shown;
      // The marks of the cell's own look are no sign of the number.
      const bare = cell.children.filter(({ name }) => name === "p").map(textOf).join("");
      return withSign(bare, numberFormat?.positive ?? "") === bare
        ? shown
        : shown.replace(/^(~~)?/, "$&-");
    }
    const { budget } = text.office;
    if (child(cell, "p")) {
      const value = storedText(cell) ?? "";
      // Some writers leave the text empty although the value is shown.
      return budget.text(numberFormat?.canHide ? hiddenValue(value) : value);
    }
    // Libraries write values without their text, and formulas without calculating them.
    return budget.text(storedText(cell) ?? prefixed(cell, "formula")?.replace(/^\w+:/, "") ?? "");
  }

  async #readLayout(cell: Element, place: Position): Promise<void> {
    const { row, column } = place;
    const rows = whole(prefixed(cell, "number-rows-spanned")) || 1;
    const columns = whole(prefixed(cell, "number-columns-spanned")) || 1;
    if (rows * columns > 1) {
      this.sheet.merges.push(areaOf(row, row + rows - 1, column, column + columns - 1));
    }
    const comment = child(cell, "annotation");
    if (comment) {
      const mark = commentMark(joined(await this.#text.contents(comment)), authorOf(comment));
      this.sheet.comments.push({ ...place, mark });
    }
    if (cell.children.some(isDrawing)) await this.#readDrawings(cell, place);
  }

  async #readDrawings(parent: Element, place?: Position): Promise<void> {
    for (const drawing of parent.children.filter(isDrawing)) {
      // A chart's data is in the cells.
      const text = joined(await drawingBlocks(drawing, this.#text, { withData: false }));
      this.sheet.floating.push(placed(text.startsWith("[") ? text : textBox(text), place));
    }
  }
}

/** In the form that the stored values of Excel have. Gives nothing for text. */
function storedText(cell: Element): string | undefined {
  const [number, date, time, truth] = ["value", "date-value", "time-value", "boolean-value"]
    .map((name) => prefixed(cell, name));
  if (cell.attributes["calcext:value-type"] === "error") return undefined;
  if (truth !== undefined) return truth.toUpperCase();
  if (number !== undefined) return /^-?\d+$/.test(number) ? number : generalText(Number(number));
  const [, sign, hours, minutes, seconds] = /^(-?)PT(\d+)H(\d+)M([\d.]+)S$/.exec(time ?? "") ?? [];
  if (!hours) return date ?? time ?? (prefixed(cell, "string-value") || undefined);
  const days = (Number(hours) + Number(minutes) / 60 + Number(seconds) / 3600) / 24;
  return timeText(sign ? -days : days, sign || days >= 1 ? "duration" : "time");
}
