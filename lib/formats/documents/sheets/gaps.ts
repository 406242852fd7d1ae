/** One stray cell can put a million empty rows into a sheet, so long gaps are named, not drawn. */

import type { Grid } from "../markup/table.ts";
import { columnName } from "./places.ts";

/** The most empty rows or columns in a run that are drawn. */
const MAX_GAP = 50;

/** Rows by their number, in which each long run of empty rows or columns has become one. */
export function withoutGaps(rows: Map<number, string[]>): Grid {
  const [down, across] = [closeUp(rows.keys()), closeUp(usedColumns(rows.values()))];
  const grid: Grid = [];
  for (const [row, place] of down.places) {
    const cells = rows.get(row)!;
    const moved: string[] = grid[place] = across.gaps.length === 0 ? cells : [];
    if (moved !== cells) cells.forEach((text, column) => moved[across.places.get(column)!] = text);
  }
  for (const { place, first, last } of down.gaps) {
    grid[place] = [`[rows ${first + 1} to ${last + 1} are empty]`];
  }
  for (const { place, first, last } of across.gaps) {
    const header = grid[0] ??= [];
    const mark = `[columns ${columnName(first)} to ${columnName(last)} are empty]`;
    header[place] = header[place] ? `${header[place]} ${mark}` : mark;
  }
  return grid;
}

export function usedColumns(rows: Iterable<string[]>): Set<number> {
  const used = new Set<number>();
  for (const cells of rows) cells.forEach((_, column) => used.add(column));
  return used;
}

/** The new place of each row or column that is used, and of each gap between them. */
function closeUp(
  used: Iterable<number>,
): { places: Map<number, number>; gaps: { place: number; first: number; last: number }[] } {
  const places = new Map<number, number>();
  const gaps = [];
  let [first, saved] = [0, 0];
  for (const number of Int32Array.from(used).sort()) {
    if (number - first > MAX_GAP) {
      gaps.push({ place: first - saved, first, last: number - 1 });
      saved += number - first - 1;
    }
    places.set(number, number - saved);
    first = number + 1;
  }
  return { places, gaps };
}
