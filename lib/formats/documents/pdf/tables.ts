/** Finds tables by how their text lines up, since a PDF seldom says where they are. */

import { type Column, columnsOf, columnsUnder } from "./columns.ts";
import { isProse } from "./order.ts";
import { linesOf, type Phrase } from "./phrases.ts";

export interface Table {
  /** From the top, each from the left. */
  lines: Phrase[][];
  columns: Column[];
}

/** In heights of the font: a line this close carries a table on, and one this far never does. */
const NEAR = 2.6;
const FAR = 7;
/** How many lines above a line are asked whether it fits their columns. */
const MEMORY = 16;
/** More is a map or a chart. */
const MAX_COLUMNS = 64;

export function isAmount({ text }: Phrase): boolean {
  return /\d/.test(text) && !/\p{L}/u.test(text);
}

/** The runs of lines that have gaps, of which `isTable` picks the tables. */
export function candidatesIn(flow: Phrase[]): Table[] {
  const lines = linesOf(flow, 0.45);
  const tables: Table[] = [];
  for (let start = 0; start < lines.length; start++) {
    if (!isRow(lines[start])) continue;
    const own = lines.slice(start, endOfTable(lines, start));
    start += own.length - 1;
    tables.push(withoutTitle({ lines: own, columns: columnsOf(own) }));
  }
  return tables;
}

/** A title is like "Table 2." and, after a gap, what it shows. */
function withoutTitle(table: Table): Table {
  const [number, words, more] = table.lines[0];
  const isTitle = !more && /\d[.:]?$/.test(number.text) && isProse(words) &&
    columnsUnder(words, table.columns).length > 2;
  if (!isTitle) return table;
  const lines = table.lines.slice(table.lines.findIndex((line, at) => at > 0 && isRow(line)));
  return { lines, columns: columnsOf(lines) };
}

function isRow(line: Phrase[]): boolean {
  return line.length > 1 && line.length <= MAX_COLUMNS;
}

/** The index after the last line of the table that may start here. */
function endOfTable(lines: Phrase[][], start: number): number {
  const rows = [lines[start]];
  let end = start + 1;
  // Lines that are far off or cross columns, and so are part of it only if it goes on below them.
  let breaks = 0;
  let columns: Column[] | undefined;
  const recent = (): Column[] => columns ??= columnsOf([rows[0], ...rows.slice(1).slice(-MEMORY)]);
  for (let at = start + 1; at < lines.length && breaks < 4 && at - end < MEMORY; at++) {
    const line = lines[at];
    const drop = (line[0].baseline - lines[at - 1][0].baseline) / line[0].size;
    if (drop > FAR || line.length > MAX_COLUMNS) break;
    if (line.length > 1) {
      if ((breaks > 0 || drop > NEAR) && !fits(line, recent())) break;
      if ((at > end || drop > NEAR) && startsAnother(line, rows)) break;
      rows.push(line);
      [end, breaks, columns] = [at + 1, 0, undefined];
      continue;
    }
    const under = columnsUnder(line[0], recent());
    const isLastRow = under.length === 1 && under[0] > 0 && isAmount(line[0]);
    if (under.length > 1 || drop > NEAR) breaks++;
    else if (breaks === 0 && end === at && (isLastRow || wraps(line[0], lines[at - 1]))) end++;
  }
  return end;
}

/** Whether a line that comes after a pause is the heading of a new table. */
function startsAnother(line: Phrase[], rows: Phrase[][]): boolean {
  const [headings] = rows;
  const recent = rows.slice(1).slice(-MEMORY);
  if (recent.length > 0 && line.every(({ text }, at) => text === headings[at]?.text)) return true;
  // Until there are sums, which years are not, the heading itself may be going on.
  const sums = recent.filter((row) =>
    row.slice(1).some((cell) => isAmount(cell) && !/^(?:19|20)\d\d$/.test(cell.text))
  );
  if (sums.length * 2 <= recent.length) return false;
  const isFull = [headings, ...recent].every(({ length }) => length <= line.length);
  const words = sums.flat().filter(hasWord);
  const isUnderSums = line.length > 2 &&
    line.slice(1).every(({ left, right }) =>
      words.every((one) => one.right < left || right < one.left)
    );
  if ((isFull || isUnderSums) && line.every(hasWord)) {
    return true;
  }
  const rules = new Set([headings, ...recent].flat().map(({ rule }) => rule));
  return rules.size > 1 &&
    line.slice(1).every(({ rule }) => rule !== line[0].rule && !rules.has(rule));
}

function hasWord({ text }: Phrase): boolean {
  return /\p{L}{2}/u.test(text);
}

/** Whether a phrase is the next line of one of those above it. */
function wraps(phrase: Phrase, above: Phrase[]): boolean {
  return above.some(({ left, right, baseline, size }) =>
    phrase.left < right && left < phrase.right && phrase.baseline - baseline < size * 1.4
  );
}

/** Whether a line's phrases keep to the columns, which may be a heading's alone so far. */
function fits(line: Phrase[], columns: Column[]): boolean {
  const under = line.map((phrase) => columnsUnder(phrase, columns));
  const alone = new Set(under.filter(({ length }) => length === 1).flat());
  const isHeading = columns.every(({ lines }) => lines.size === 1);
  if (isHeading && line.length === columns.length) return under.every(({ length }) => length < 2);
  return alone.size >= line.length * 0.75;
}

export function isTable({ lines, columns }: Table): boolean {
  const rows = lines.filter((line) => isRow(line) || isAmount(line[0]));
  const phrases = lines.flat();
  if (columns.length > MAX_COLUMNS || rows.length < (columns.length > 2 ? 2 : 3)) return false;
  // The wide spaces of justified prose and of equations do not line up.
  const aligned = columns.filter((column) => column.lines.size > 1);
  const inColumns = aligned.reduce((sum, column) => sum + column.lines.size, 0);
  if (aligned.length < 2 || inColumns < phrases.length * 0.6) return false;
  if (isDrawnByRows(lines)) return true;
  // Columns of text that merely stand side by side are drawn one after the other, too.
  const cells = [...Map.groupBy(phrases, (phrase) => columnsUnder(phrase, columns)[0]).values()];
  const most = (test: (phrase: Phrase) => boolean): number =>
    cells.filter((column) => column.length > 1 && column.filter(test).length * 2 > column.length)
      .length;
  return rows.length >= 3 && rows.length >= lines.length * 0.6 && most(isProse) < 2 &&
    (most(isAmount) > 0 || most(({ text }) => text.endsWith(":")) > 0 ||
      aligned.length > 2 && most(isProse) === 0);
}

/** Whether, every few lines, all that is above was finished before anything below was begun. */
function isDrawnByRows(lines: Phrase[][]): boolean {
  const orders = (from: number, to: number): number[] =>
    lines.slice(Math.max(0, from), to).flat().map(({ order }) => order);
  const cuts = lines.filter((line, at) =>
    at > 0 && (isRow(line) || isRow(lines[at + 1] ?? [])) &&
    Math.min(...orders(at, at + 3)) > Math.max(...orders(at - 3, at))
  );
  return cuts.length >= Math.max(1, (lines.length - 1) / 12);
}

/** Whether it has only numbered items, numbered lines or labelled values, which read well as lines. */
export function isList({ lines, columns }: Table): boolean {
  const rows = lines.filter(isRow);
  const marker = /^(?:\(?(?:\d[\d.]*|[a-z]|[ivx]+)[.)]|\d+(?:\.\d+)*|\[\w+\]|[^\p{L}\d])$/iu;
  const items = rows.filter(([{ text }, next]) =>
    text.endsWith(":") || marker.test(text) && !isAmount(next)
  );
  return columns.length === 2 && items.length >= rows.length * 0.8;
}
