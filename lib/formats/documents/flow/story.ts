/** DOC and RTF store a flow of text, in which marks end each paragraph, cell and row. */

import type { Budget } from "../budget.ts";
import { paragraph, type Place } from "../markup/marks.ts";
import { type Cell, joined, table } from "../markup/table.ts";
import { ELEMENT_BYTES } from "../xml.ts";
import { FieldLine } from "./fields.ts";

/** Where a cell ends, in twentieths of a point, and whether it continues another. */
export interface CellShape extends Pick<Cell, "joins"> {
  right: number;
}

interface Row {
  cells: Node[][];
  shapes: CellShape[];
}

type Node = string | Row[] | Story;

const MAX_NESTING = 16;
/** Edges this near are meant to line up. */
const SLACK = 60;

/** The body of a document, or a note, a header or a text box. */
export class Story {
  readonly line: FieldLine;
  /** Text boxes, which are shown after the paragraph that holds them. */
  readonly floating: Story[] = [];
  readonly #budget: Budget;
  /** The story itself, then the open cell and the open row of each table, from the outermost. */
  readonly #levels: { nodes: Node[]; cells: Node[][] }[] = [{ nodes: [], cells: [] }];

  constructor(budget: Budget) {
    budget.reserve(ELEMENT_BYTES);
    this.#budget = budget;
    this.line = new FieldLine(budget);
  }

  /** `nesting` is the number of tables around the paragraph. */
  endParagraph(place: Place, nesting: number): void {
    // Some programs forget to say that a paragraph is in the row that they began.
    const open = this.#levels.findLastIndex(({ cells }) => cells.length > 0);
    const { nodes } = this.#at(Math.max(nesting, open));
    const text = paragraph(this.line.take(), place, this.#budget);
    // Even an empty paragraph parts two tables.
    if (text || Array.isArray(nodes.at(-1))) nodes.push(text);
    for (const box of this.floating.splice(0)) nodes.push(box);
  }

  /** Follows the end of the cell's last paragraph. */
  endCell(nesting: number): void {
    this.#budget.reserve(8);
    const level = this.#at(nesting);
    level.cells.push(level.nodes.splice(0));
  }

  endRow(nesting: number, shapes: CellShape[]): void {
    const { nodes, cells } = this.#at(nesting);
    if (nodes.some(Boolean)) this.endCell(nesting);
    if (cells.length === 0) return;
    const outer = this.#levels[this.#levels.length - 2].nodes;
    if (!Array.isArray(outer.at(-1))) outer.push([]);
    (outer.at(-1) as Row[]).push({ shapes: shapes.slice(0, cells.length), cells: cells.splice(0) });
  }

  blocks(): Promise<string[]> {
    this.#at(0);
    this.endParagraph({}, 0);
    return this.#render(this.#levels[0].nodes);
  }

  /** Opens or closes tables until there are so many. */
  #at(nesting: number): { nodes: Node[]; cells: Node[][] } {
    const levels = this.#levels;
    const count = Math.max(0, Math.min(nesting, MAX_NESTING)) + 1;
    while (levels.length < count) levels.push({ nodes: [], cells: [] });
    for (; levels.length > count; levels.pop()) {
      const { nodes, cells } = levels.at(-1)!;
      if (cells.length > 0) this.endRow(levels.length - 1, []);
      else for (const node of nodes) levels.at(-2)!.nodes.push(node);
    }
    return levels[count - 1];
  }

  async #render(nodes: Node[]): Promise<string[]> {
    const blocks: string[] = [];
    for (const node of nodes) {
      if (typeof node === "string") blocks.push(node);
      else if (Array.isArray(node)) blocks.push(await this.#table(node));
      else blocks.push(joined(await node.blocks(), "\n\n"));
    }
    return blocks;
  }

  async #table(rows: Row[]): Promise<string> {
    const columnAt = columnsOf(rows);
    const laidOut: Cell[][] = [];
    for (const { cells, shapes } of rows) {
      await this.#budget.checkpoint();
      const row: Cell[] = [];
      let left = 0;
      for (const [index, nodes] of cells.entries()) {
        const right = Math.max(left + 1, columnAt.get(shapes[index]?.right) ?? 0);
        const text = joined(await this.#render(nodes));
        row.push({ text, columns: right - left, joins: shapes[index]?.joins });
        left = right;
      }
      laidOut.push(row);
    }
    return table(laidOut, this.#budget);
  }
}

/** How many columns lie left of each edge. A cell that spans several is only stored wider. */
function columnsOf(rows: Row[]): Map<number, number> {
  const columns = new Map<number, number>();
  if (rows.every(({ cells }) => cells.length === rows[0].cells.length)) return columns;
  const edges = new Set(rows.flatMap(({ shapes }) => shapes.map(({ right }) => right)));
  let [count, last] = [0, -Infinity];
  for (const edge of [...edges].sort((a, b) => a - b)) {
    if (edge - last > SLACK) [count, last] = [count + 1, edge];
    columns.set(edge, count);
  }
  return columns;
}
