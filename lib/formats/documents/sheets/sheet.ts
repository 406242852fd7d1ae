import { quote } from "../../../base/failure.ts";
import { type Budget, damaged } from "../budget.ts";
import { linked } from "../markup/line.ts";
import { gridText, JOINS } from "../markup/table.ts";
import type { Block, ReaderOptions } from "../reader.ts";

/** A cell's place, counted from 0. */
export interface Position {
  row: number;
  column: number;
}

/** A rectangle of cells, with both corners. */
export interface Area {
  first: Position;
  last: Position;
}

type Span = [first: number, last: number];

const MAX_ROWS = 1_048_576;
export const MAX_COLUMNS = 16_384;

/** One sheet of any spreadsheet format, shown as a table that starts at A1. */
export class Sheet {
  /** Whether its cells are wanted. */
  readonly isWanted: boolean;
  /** Whether more than its values is wanted. If not, what follows is ignored. */
  readonly isShown: boolean;
  readonly merges: Area[] = [];
  readonly links: (Area & { url: string })[] = [];
  readonly comments: (Position & { mark: string })[] = [];
  readonly hiddenRows: Span[] = [];
  readonly hiddenColumns: Span[] = [];
  /** Counted blocks for what floats above the cells: pictures, charts and text boxes. */
  readonly floating: string[] = [];
  readonly #name: string;
  readonly #hidden: boolean;
  readonly #budget: Budget;
  readonly #rows: (string[] | undefined)[] = [];
  #width = 0;

  constructor(
    { name, hidden }: { name: string; hidden: boolean },
    budget: Budget,
    { raw, onlySheet = name }: ReaderOptions,
  ) {
    this.#name = name;
    this.#hidden = hidden;
    this.#budget = budget;
    this.isWanted = onlySheet.toLowerCase() === name.toLowerCase();
    this.isShown = this.isWanted && !raw;
  }

  /** Puts a counted text into a cell. */
  set({ row, column }: Position, text: string): void {
    if (text === "") return;
    if (!Number.isInteger(row) || row < 0 || row >= MAX_ROWS || column >= MAX_COLUMNS) {
      throw damaged(`a cell lies outside the sheet ${quote(this.#name)}`);
    }
    const cells = this.#rows[row] ??= [];
    // Gaps take memory too, so a sheet with too many is stopped before it is all read.
    if (this.#rows.length * (column + 1) * 3 > this.#budget.maxBytes) {
      throw this.#budget.exceeded(
        `the sheet ${quote(this.#name)} reaches row ${this.#rows.length} and column ` +
          `${column + 1}, which makes its table longer than`,
      );
    }
    cells[column] = text;
    this.#width = Math.max(this.#width, column + 1);
  }

  async blocks(): Promise<Block[]> {
    const budget = this.#budget;
    const text = budget.text(`## ${this.#name}${this.#hidden ? " (hidden)" : ""}`);
    const heading: Block = { section: "sheet", name: this.#name, text };
    if (!this.isWanted) return [heading];
    const merged = this.isShown && await this.#mark();
    const table = await gridText(this.#rows, { budget, merged });
    return [heading, table || "[This sheet has no values]", ...this.isShown ? this.floating : []];
  }

  /** Writes all that is not a value into the cells. Tells whether any cell is merged. */
  async #mark(): Promise<boolean> {
    const budget = this.#budget;
    const at = ({ row, column }: Position): string => this.#rows[row]?.[column] ?? "";
    const surround = (place: Position, before: string, after = ""): void => {
      budget.reserve(before.length + after.length);
      this.set(place, [before, at(place), after].filter(Boolean).join(" "));
    };
    for (const { url, ...area } of this.links) {
      await this.#each(area, (place) => this.set(place, linked(at(place), budget.text(url))));
    }
    for (const { mark, ...place } of this.comments) surround(place, "", mark);
    let merged = false;
    for (const area of this.merges) {
      if (at(area.first) === "") continue;
      await this.#each(area, (place) => {
        const isTop = place.row === area.first.row;
        if (isTop && place.column === area.first.column) return;
        // What a merge covers is still there, and formulas count it.
        const covered = at(place) && ` [hidden: ${at(place)}]`;
        this.set(place, budget.text((isTop ? JOINS.left : JOINS.above) + covered));
        merged = true;
      });
    }
    const rows = within(this.hiddenRows, this.#rows.length).filter((row) => this.#rows[row]);
    for (const column of within(this.hiddenColumns, this.#width)) {
      surround({ row: 0, column }, "[hidden column]");
    }
    for (const row of rows) surround({ row, column: 0 }, "[hidden row]");
    return merged;
  }

  /** Visits an area as far as the table goes. Areas may overlap, so each visit is counted. */
  async #each({ first, last }: Area, visit: (place: Position) => void): Promise<void> {
    const bottom = Math.min(last.row, this.#rows.length - 1);
    const right = Math.min(last.column, this.#width - 1);
    for (let row = Math.max(first.row, 0); row <= bottom && first.column <= right; row++) {
      await this.#budget.checkpoint();
      this.#budget.reserve(right - first.column + 1);
      for (let column = Math.max(first.column, 0); column <= right; column++) {
        visit({ row, column });
      }
    }
  }
}

export function areaOf(top: number, bottom: number, left: number, right: number): Area {
  return { first: { row: top, column: left }, last: { row: bottom, column: right } };
}

/** Each number below `end` that is in a span, once. */
function within(spans: Span[], end: number): number[] {
  const numbers: number[] = [];
  let next = 0;
  for (const [first, last] of spans.filter(([first]) => first >= 0).sort(([a], [b]) => a - b)) {
    for (next = Math.max(next, first); next <= last && next < end; next++) numbers.push(next);
  }
  return numbers;
}
