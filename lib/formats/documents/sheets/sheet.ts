import { quote } from "../../../base/failure.ts";
import { type Budget, damaged } from "../budget.ts";
import { linked } from "../markup/line.ts";
import { gridText, JOINS } from "../markup/table.ts";
import type { Block, ReaderOptions } from "../reader.ts";
import { usedColumns, withoutGaps } from "./gaps.ts";
import type { Area, Position } from "./places.ts";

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
  readonly #rows = new Map<number, string[]>();
  #height = 0;
  #width = 0;
  /** How many cells the rows hold, with the empty ones before the last of each. */
  #size = 0;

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
    const cells = this.#rows.get(row) ?? [];
    if (cells.length === 0) this.#rows.set(row, cells);
    this.#size += Math.max(0, column + 1 - cells.length);
    // Gaps take memory too, so a sheet with too many is stopped before it is all read.
    if (this.#size * 3 > this.#budget.maxBytes) {
      throw this.#budget.exceeded(`the table of the sheet ${quote(this.#name)} is longer than`);
    }
    cells[column] = text;
    this.#height = Math.max(this.#height, row + 1);
    this.#width = Math.max(this.#width, column + 1);
  }

  async blocks(): Promise<Block[]> {
    const budget = this.#budget;
    const text = budget.text(`## ${this.#name}${this.#hidden ? " (hidden)" : ""}`);
    const heading: Block = { section: "sheet", name: this.#name, text };
    if (!this.isWanted) return [heading];
    const merged = this.isShown && await this.#mark();
    const grid = this.isShown ? withoutGaps(this.#rows) : [];
    if (!this.isShown) { for (const [row, cells] of this.#rows) grid[row] = cells; }
    const table = await gridText(grid, { budget, merged });
    // A sheet may be nothing but a chart.
    const floating = this.isShown ? this.floating.filter(Boolean) : [];
    return [
      heading,
      table || (floating.length > 0 ? "" : "[This sheet has no values]"),
      ...floating,
    ];
  }

  /** Writes all that is not a value into the cells. Tells whether any cell is merged. */
  async #mark(): Promise<boolean> {
    const budget = this.#budget;
    const at = ({ row, column }: Position): string => this.#rows.get(row)?.[column] ?? "";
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
    const rows = within(this.hiddenRows, this.#height).filter((row) => this.#rows.has(row));
    const columns = usedColumns(this.hiddenColumns.length > 0 ? this.#rows.values() : []);
    for (const column of within(this.hiddenColumns, this.#width).filter((at) => columns.has(at))) {
      surround({ row: 0, column }, "[hidden column]");
    }
    for (const row of rows) surround({ row, column: 0 }, "[hidden row]");
    return merged;
  }

  /** Visits an area as far as the table goes. Areas may overlap, so each visit is counted. */
  async #each({ first, last }: Area, visit: (place: Position) => void): Promise<void> {
    const bottom = Math.min(last.row, this.#height - 1);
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

/** Each number below `end` that is in a span, once. */
function within(spans: Span[], end: number): number[] {
  const numbers: number[] = [];
  let next = 0;
  for (const [first, last] of spans.filter(([first]) => first >= 0).sort(([a], [b]) => a - b)) {
    for (next = Math.max(next, first); next <= last && next < end; next++) numbers.push(next);
  }
  return numbers;
}
