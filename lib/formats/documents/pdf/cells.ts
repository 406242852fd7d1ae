/** Fills a table's rows with text, and puts the lines of a wrapped cell back together. */

import { type Column, columnsUnder } from "./columns.ts";
import { hasRightToLeft } from "./direction.ts";
import { type Phrase, wordsOf } from "./phrases.ts";
import { isAmount, type Table } from "./tables.ts";

/** Lines of one cell are at most this many heights of their font apart. */
const LEADING = 1.5;

/** The text of each cell, with "\n" between its lines. */
export function cellsOf(table: Table): string[][] {
  return rowsOf(table).map((lines) => {
    const cells = table.columns.map(() => "");
    for (const line of lines) {
      let previous = -1;
      for (const phrase of line) {
        for (const [column, text] of placesOf(phrase, line, table.columns)) {
          cells[column] += (cells[column] && (column === previous ? " " : "\n")) + text;
          previous = column;
        }
      }
    }
    return cells.map((cell) => cell.replace(/ ?…$/, ""));
  });
}

/** A phrase that spans columns is in the first, unless it is their cells set close together. */
function placesOf(
  phrase: Phrase,
  line: Phrase[],
  columns: Column[],
): [column: number, text: string][] {
  const under = columnsUnder(phrase, columns);
  const whole: [number, string][] = [[under[0] ?? 0, phrase.text]];
  if (under.length < 2) return whole;
  const words = wordsOf(phrase);
  if (under.length === words.length && isAmount(phrase)) {
    return under.map((at, index) => [at, words[index].text]);
  }
  // A heading over several columns has no row of single cells around it.
  const others = line.filter((one) => one !== phrase);
  if (
    others.length === 0 || others.some((one) => columnsUnder(one, columns).length > 1) ||
    others.length + under.length < columns.length - 1 || hasRightToLeft(phrase.text)
  ) return whole;
  const places = words.map((word) => columnsUnder(word, columns));
  const isSplit = places.every(({ length }) => length === 1) &&
    new Set(places.flat()).size === under.length;
  return isSplit ? words.map(({ text }, index) => [places[index][0], text]) : whole;
}

/** Groups the lines that a wrapped cell ties together, if they then make one row and no more. */
function rowsOf(table: Table): Phrase[][][] {
  const { lines, columns } = table;
  const lineOf = new Map(lines.flatMap((line, at) => line.map(({ order }) => [order, at])));
  const byOrder = new Map(lines.flat().map((phrase) => [phrase.order, phrase]));
  const columnOf = (phrase: Phrase): number => columnsUnder(phrase, columns)[0];
  const wrapped = new Set<Phrase>();
  // Cells that are aligned to the top and to the middle overlap in height.
  const reach = lines.map(([{ baseline, size }], at) =>
    lines[at + 1]?.[0].baseline - baseline < size * 0.9 ? at + 1 : at
  );
  for (const phrase of byOrder.values()) {
    const above = byOrder.get(phrase.order - 1);
    if (!above || columnOf(above) !== columnOf(phrase) || !follows(phrase, above)) continue;
    const [from, to] = [lineOf.get(above.order)!, lineOf.get(phrase.order)!];
    // A heading over a row's label looks like the start of that label.
    const isHeading = lines[from].length === 1 && lines[to].length > 1 && to === from + 1 &&
      columnOf(phrase) === 0 && !/^\p{Ll}/u.test(phrase.text) && !wrapped.has(above);
    if (isHeading || columnOf(above) === 0 && above !== lines[from][0]) continue;
    wrapped.add(phrase);
    reach[from] = Math.max(reach[from], to);
  }
  const rows: Phrase[][][] = [];
  for (let start = 0, end = 0; start < lines.length; start = ++end) {
    for (let at = start; at <= end; at++) end = Math.max(end, reach[at]);
    const group = lines.slice(start, end + 1);
    const amounts = group.flat().filter(isAmount).map(columnOf);
    const starts = group.flat().filter((phrase) => !wrapped.has(phrase)).map(columnOf);
    const isOneRow = group.length < lines.length && new Set(starts).size >= starts.length - 1 &&
      new Set(amounts).size === amounts.length;
    if (isOneRow) rows.push(group);
    else rows.push(...group.map((line) => [line]));
  }
  return rows;
}

function follows(phrase: Phrase, above: Phrase): boolean {
  const drop = phrase.baseline - above.baseline;
  return drop > above.size / 2 && drop <= above.size * LEADING &&
    !(isAmount(phrase) && isAmount(above));
}
