/** Finds the columns that lines of phrases stand in. */

import type { Phrase } from "./phrases.ts";
import type { Piece } from "./pieces.ts";

export interface Column {
  left: number;
  right: number;
  /** The indexes of the lines that have a phrase in this column alone. */
  lines: Set<number>;
}

/** The indexes of the columns that a phrase reaches into. */
export function columnsUnder({ left, right }: Piece, columns: Column[]): number[] {
  const under: number[] = [];
  for (let at = 0; at < columns.length && columns[at].left < right; at++) {
    if (columns[at].right > left) under.push(at);
  }
  return under;
}

/** The columns from the left. */
export function columnsOf(lines: Phrase[][]): Column[] {
  return ruledColumns(lines) ?? withHeadingsJoined(withoutStrays(alignedColumns(lines), lines));
}

/** Narrow phrases mark the columns out, so that a wide heading joins none. */
function alignedColumns(lines: Phrase[][]): Column[] {
  const columns: Column[] = [];
  const phrases = lines.flatMap((line, index) => line.map((phrase) => ({ phrase, index })))
    .sort((a, b) => a.phrase.right - a.phrase.left - (b.phrase.right - b.phrase.left));
  for (const { phrase, index } of phrases) {
    const { left, right } = phrase;
    const under = columnsUnder(phrase, columns);
    if (under.length === 0) {
      const place = columns.findLastIndex((column) => column.left < left) + 1;
      columns.splice(place, 0, { left, right, lines: new Set([index]) });
      continue;
    }
    const touched = under.map((at) => columns[at]);
    // Cells that are aligned in different ways may miss each other until a wider one covers both.
    const isOne = touched.length === 1 || lines[index].length > 1 && areExclusive(touched);
    if (!isOne || touched.some((column) => column.lines.has(index))) continue;
    const column = joined(touched);
    column.left = Math.min(column.left, left);
    column.right = Math.max(column.right, right);
    column.lines.add(index);
    columns.splice(under[0], under.length, column);
  }
  return columns;
}

/** If a rule parts every two cells, text belongs to the heading between the same rules. */
function ruledColumns(lines: Phrase[][]): Column[] | undefined {
  const [headings = []] = lines;
  const byRule = new Map<number | undefined, Column>();
  for (const [index, line] of lines.entries()) {
    if (new Set(line.map(({ rule }) => rule)).size < line.length) return undefined;
    for (const { rule, left, right } of line) {
      const column = byRule.get(rule) ?? { left, right, lines: new Set() };
      column.left = Math.min(column.left, left);
      // A cell that spans columns does not widen the first of them.
      const next = headings.find((one) => (one.rule ?? -Infinity) > (rule ?? -Infinity));
      column.right = Math.min(Math.max(column.right, right), next?.rule ?? Infinity);
      column.lines.add(index);
      byRule.set(rule, column);
    }
  }
  const columns = [...byRule.values()].sort((a, b) => a.left - b.left);
  const isGrid = columns.length > 1 &&
    columns.every(({ left, right, lines }, at) =>
      left < right && (at === 0 || lines.has(0) && columns[at - 1].right <= left)
    );
  return isGrid ? columns : undefined;
}

/** A wide space within a cell makes a column that has no heading, and that other cells run over. */
function withoutStrays(columns: Column[], lines: Phrase[][]): Column[] {
  const crossings = columns.map(() => 0);
  for (const phrase of lines.flat()) {
    for (const at of columnsUnder(phrase, columns).slice(1)) crossings[at]++;
  }
  const kept: Column[] = [];
  for (const [at, column] of columns.entries()) {
    const isStray = crossings[at] > column.lines.size * (column.lines.has(0) ? 4 : 1);
    kept.push(isStray ? joined([kept.pop()!, column]) : column);
  }
  return kept;
}

/** A heading at the left or in the middle may be clear of the numbers at the right beneath it. */
function withHeadingsJoined(columns: Column[]): Column[] {
  const first = columns.map(({ lines }) => Math.min(...lines));
  const last = columns.map(({ lines }) => Math.max(...lines));
  const heads = (at: number, other: number): boolean =>
    columns[at].lines.size <= 3 && last[at] <= 3 && last[at] < first[other];
  const result: Column[] = [];
  for (let at = 0; at < columns.length; at++) {
    const pair = columns.slice(at, at + 2);
    const isPair = pair.length === 2 && (heads(at, at + 1) || heads(at + 1, at));
    result.push(isPair ? joined(pair) : pair[0]);
    if (isPair) at++;
  }
  return result;
}

function areExclusive(columns: Column[]): boolean {
  const all = columns.flatMap(({ lines }) => [...lines]);
  return new Set(all).size === all.length;
}

function joined(columns: Column[]): Column {
  if (columns.length === 1) return columns[0];
  const lines = new Set(columns.flatMap(({ lines }) => [...lines]));
  return { left: columns[0].left, right: columns.at(-1)!.right, lines };
}
