/** Lays the pieces of a page out as lines and tables. */

import { cellsOf } from "./cells.ts";
import { inLogicalOrder, isRightToLeft } from "./direction.ts";
import { flowsOf } from "./order.ts";
import { isOnLine, type Phrase, phrasesOf } from "./phrases.ts";
import type { Piece } from "./pieces.ts";
import { isList, type Table, tablesIn } from "./tables.ts";

/** Lines of text, or the rows of a table. */
export type Part = string | string[][];

/** A page with more is a map or a plan, and would hold up other calls for no gain. */
const MAX_PHRASES = 20_000;

export function layOut(pieces: Piece[]): Part[] {
  const phrases = phrasesOf(pieces);
  if (phrases.length > MAX_PHRASES) return [proseOf(phrases)];
  const parts: Part[] = [];
  for (const flow of flowsOf(phrases)) {
    const tableOf = new Map<Phrase, Table>();
    for (const table of tablesIn(flow)) {
      for (const phrase of table.lines.flat()) tableOf.set(phrase, table);
    }
    const shown = new Set<Table>();
    const prose: Phrase[] = [];
    for (const phrase of flow) {
      const table = tableOf.get(phrase);
      if (!table) prose.push(phrase);
      if (!table || shown.has(table)) continue;
      shown.add(table);
      if (isList(table)) { for (const line of table.lines) prose.push(...line); }
      else parts.push(proseOf(prose.splice(0)), rowsOf(table));
    }
    parts.push(proseOf(prose));
  }
  return parts.filter(({ length }) => length > 0);
}

function rowsOf(table: Table): string[][] {
  const rows = cellsOf(table);
  return isRightToLeft(rows.flat().join("")) ? rows.map((row) => row.reverse()) : rows;
}

function proseOf(phrases: Phrase[]): string {
  const lines: Phrase[][] = [];
  for (const phrase of phrases) {
    const line = lines.at(-1);
    if (line && isOnLine(line.at(-1)!, phrase)) line.push(phrase);
    else lines.push([phrase]);
  }
  return lines.map((line) => {
    const texts = line.sort((a, b) => a.left - b.left).map(({ text }) => text);
    return (texts.length > 1 ? inLogicalOrder(texts) : texts).join(" ");
  }).join("\n");
}
