/** Values under a secret's name in the header of a Markdown table, a CSV or a TSV. */

import { type Demand, demandOf, satisfies } from "./names.ts";
import { REACH, type Scan } from "./scan.ts";

interface Cell {
  start: number;
  end: number;
}

/** For the start of each header, what it asks of each column. */
type Headers = Map<number, (Demand | undefined)[]>;

const LONGEST_HEADER = 2000;

/** What is left of a header's cell after a cue, up to a delimiter or the line's end. */
const CELL_END = /[\w -]{0,24}["*`]{0,2} {0,60}(?:[|,;\t]|\r?\n)/y;
/** The delimiter or line start before it. A list in a sentence or a call has a blank after each comma. */
const CELL_START = /(?<=(?:^|\n|\| {0,60}|[,;\t](?! ))["*`]{0,2}(?:[\w.][\w. -]{0,40})?)/y;
const TITLE = /^[^=(){}"]{0,80}(?:\([^()]{1,30}\))?$/;
const NAME = /^[\w.-]+(?: [\w.-]+){0,3}$/;

/** A cell in quotes, or else one up to its delimiter. */
const CELLS: Record<string, RegExp> = {
  "|": /(?:\\.|[^|])*/y,
  ",": /"(?:[^"]|"")*"(?=,|\r?$)|[^,]*/y,
  ";": /"(?:[^"]|"")*"(?=;|\r?$)|[^;]*/y,
  "\t": /[^\t]*/y,
};

/** The cells of a line, without their padding, quotes or emphasis. */
function cellsOf(line: string, delimiter: string): Cell[] {
  const pattern = CELLS[delimiter];
  const cells: Cell[] = [];
  for (let at = 0; at <= line.length; at = pattern.lastIndex + 1) {
    pattern.lastIndex = at;
    const cell = pattern.exec(line)![0];
    const trimmed = cell.trim();
    const wrapper = /^(?:["`]|\*\*)/.exec(trimmed)?.[0] ?? "";
    const cut = trimmed.endsWith(wrapper) ? wrapper.length : 0;
    const start = at + cell.length - cell.trimStart().length;
    cells.push({ start: start + cut, end: start + trimmed.length - cut });
  }
  return cells;
}

/** Marks the line of a cue, if the cue may be in a header's cell. */
export function noteHeader(scan: Scan, at: number, after: number): void {
  if (!scan.match(CELL_END, after) || !scan.match(CELL_START, at)) return;
  const from = Math.max(0, at - LONGEST_HEADER);
  const start = from + scan.text.slice(from, at).lastIndexOf("\n") + 1;
  if ((start > from || start === 0) && scan.headers.at(-1) !== start) scan.headers.push(start);
}

/** Reads each row once for each delimiter, however many lines above it look like headers. */
export function maskColumns(scan: Scan): void {
  if (scan.headers.length === 0) return;
  const tables = new Map<string, Headers>();
  for (const start of scan.headers) {
    const length = scan.text.slice(start, start + LONGEST_HEADER).indexOf("\n");
    const line = scan.text.slice(start, start + Math.max(0, length));
    const delimiter = Object.keys(CELLS).find((one) => line.trim().includes(one));
    if (!delimiter || delimiter !== "|" && /^[\s#]/.test(line)) continue;
    // Bars with no edge and no blanks, in a string, are a pattern's alternatives.
    if (delimiter === "|" && /^[^|]*['"/][^|]*\w\|\w/.test(line)) continue;
    const titles = cellsOf(line, delimiter).map(({ start, end }) => line.slice(start, end));
    if (!titles.every((title) => TITLE.test(title))) continue;
    const demands = titles.map((one) => NAME.test(one) ? demandOf(one) : undefined);
    if (!demands.some(Boolean)) continue;
    tables.set(delimiter, (tables.get(delimiter) ?? new Map()).set(start, demands));
  }
  for (const [delimiter, headers] of tables) {
    let reached = 0;
    for (const first of headers.keys()) {
      if (first >= reached) reached = maskRows(scan, { first, delimiter, headers });
    }
  }
}

/** Goes on to a blank line, or until every header is out of reach. Returns where it ended. */
function maskRows(
  scan: Scan,
  { first, delimiter, headers }: { first: number; delimiter: string; headers: Headers },
): number {
  const { text } = scan;
  /** For each column, how far each demand holds. A row may look like a header, and ends none. */
  const columns: Map<Demand, number>[] = [];
  let until = first + REACH;
  for (let start = first;;) {
    const end = text.indexOf("\n", start) + 1 || text.length;
    const line = text.slice(start, end).trimEnd();
    if (end > until || line === "") return start;
    const cells = line.includes(delimiter) ? cellsOf(line, delimiter) : [];
    for (const [at, cell] of cells.entries()) {
      for (const [demand, last] of columns[at] ?? []) {
        if (end > last || !satisfies(line.slice(cell.start, cell.end), demand)) continue;
        scan.add(demand.kind, start + cell.start, start + cell.end);
      }
    }
    for (const [at, demand] of headers.get(start)?.entries() ?? []) {
      if (demand) (columns[at] ??= new Map()).set(demand, until = start + REACH);
    }
    start = end;
  }
}
