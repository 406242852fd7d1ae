import type { Budget } from "../budget.ts";

export interface Cell {
  text: string;
  /** How many columns it spans. */
  columns?: number;
  /** How many rows it spans, where the rows below leave its place out, as in HTML. */
  rows?: number;
  /** Set where the file holds a cell that a merged one covers. */
  joins?: "left" | "above";
}

/** The texts of a table by row and column, with gaps. */
export type Grid = (string[] | undefined)[];

/** What a cell shows if it is part of a merged one. */
export const JOINS = { left: "←", above: "↑" };

export const LEGEND = "[← and ↑ continue a merged cell]";
const MAX_SPAN = 1024;

/** A table of counted texts, in which each column keeps its place under merged cells. */
export function table(rows: Cell[][], budget: Budget): Promise<string> {
  let merged = false;
  const grid = layOut(rows, budget).map((places) =>
    places.map((place) => {
      if (typeof place !== "string" && (place.text || !place.joins)) return place.text;
      merged = true;
      return typeof place === "string" ? place : JOINS[place.joins!];
    })
  );
  return gridText(grid, { budget, merged });
}

/** Each cell at its row and column, and a sign in each other place that it spans. */
export function layOut<T extends Omit<Cell, "text">>(
  rows: T[][],
  budget: Budget,
): (T | string)[][] {
  const grid: (T | string)[][] = rows.map(() => []);
  for (const [top, cells] of rows.entries()) {
    let left = 0;
    for (const cell of cells) {
      while (grid[top][left] !== undefined) left++;
      const width = Math.min(cell.columns || 1, MAX_SPAN);
      const bottom = Math.min(top + (cell.rows || 1), rows.length);
      for (let row = top; row < bottom; row++) {
        budget.reserve(Math.max(width, left + width - grid[row].length) * 2);
        const sign = row > top || cell.joins === "above" ? JOINS.above : JOINS.left;
        for (let column = left; column < left + width; column++) grid[row][column] = sign;
      }
      grid[top][left] = cell;
      left += width;
    }
  }
  return grid;
}

/** A grid as Markdown, after a line that explains the signs of merged cells if it has any. */
export async function gridText(
  grid: Grid,
  { budget, merged }: { budget: Budget; merged: boolean },
): Promise<string> {
  const text = await budget.table(grid);
  return merged && text ? `${budget.text(LEGEND)}\n${text}` : text;
}

/** The blocks of a cell or a note, as one text. */
export function joined(blocks: string[], separator = "\n"): string {
  return blocks.filter(Boolean).join(separator);
}
