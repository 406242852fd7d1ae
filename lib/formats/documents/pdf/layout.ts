/** Lays the pieces of a page out as lines and tables. */

import { cellsOf } from "./cells.ts";
import { inLogicalOrder, isRightToLeft } from "./direction.ts";
import { flowsOf } from "./order.ts";
import { isOnLine, type Phrase, phrasesOf } from "./phrases.ts";
import type { Piece } from "./pieces.ts";
import { cutAt, type Rule, type Ruling, withinRules } from "./rules.ts";
import { candidatesIn, isList, isTable, type Table } from "./tables.ts";

/** Lines of text, or the rows of a table. */
export type Part = string | string[][];

/** A page with more is a map or a plan, and would hold up other calls for no gain. */
const MAX_PHRASES = 20_000;

/** In heights of the font, a gap that is wider than a space and so may part two cells. */
const WIDE_GAP = 0.55;

interface Flow {
  phrases: Phrase[];
  candidates: Table[];
  tables: Table[];
}

/** Finding the ruling takes as long as finding the text, so it is asked for only when in doubt. */
export async function layOut(
  pieces: Piece[],
  findRuling: () => Promise<Ruling | undefined>,
): Promise<Part[]> {
  const phrases = phrasesOf(pieces);
  if (phrases.length > MAX_PHRASES) return [proseOf(phrases)];
  let flows = withTables(phrases);
  const ruling = pieces.length <= MAX_PHRASES && isInDoubt(pieces, flows) && await findRuling();
  if (!ruling) return partsOf(flows);
  const within = (rules: Rule[]): Flow[] =>
    withTables(phrasesOf(withinRules(pieces, { ...ruling, rules })));
  if (ruling.rules.length > 0) flows = within(ruling.rules);
  const implied = flows.flatMap(({ candidates }) => candidates)
    .flatMap((table) => impliedRules(table, ruling));
  if (implied.length > 0) flows = within([...ruling.rules, ...implied].sort((a, b) => a.x - b.x));
  return partsOf(flows);
}

function withTables(all: Phrase[]): Flow[] {
  return flowsOf(all).map((phrases) => {
    const candidates = candidatesIn(phrases);
    return { phrases, candidates, tables: candidates.filter(isTable) };
  });
}

/** Whether there are wide gaps other than between cells that each stand under one heading. */
function isInDoubt(pieces: Piece[], flows: Flow[]): boolean {
  const tables = flows.flatMap(({ tables }) => tables).filter((table) => !isList(table));
  const isPlain = ({ lines }: Table): boolean =>
    lines.flat().every((phrase) => headingsOver(phrase, lines[0]).length === 1);
  if (!tables.every(isPlain)) return true;
  const gaps = pieces.filter((piece, at) => {
    const last = pieces[at - 1];
    return last && isOnLine(last, piece) && piece.left - last.right > piece.size * WIDE_GAP &&
      /[\p{L}\d]/u.test(last.text);
  });
  const explained = tables.flatMap(({ lines }) => lines.flatMap((line) => line.slice(1)));
  const placeOf = ({ left, baseline }: Piece): string => `${left} ${baseline}`;
  const places = new Set(explained.map(placeOf));
  return gaps.filter((piece) => !places.has(placeOf(piece))).length > 1;
}

function headingsOver({ left, right }: Phrase, headings: Phrase[]): Phrase[] {
  return headings.filter((heading) => heading.left < right && left < heading.right);
}

/** A spreadsheet sets a number or a date hard against the text that starts under the next heading. */
function impliedRules({ lines: [headings, ...rows] }: Table, { widths }: Ruling): Rule[] {
  return headings.slice(1).flatMap(({ left, size }, at) => {
    const x = left - size * 0.1;
    const across = rows.filter(({ length }) => length > 1)
      .flatMap((row) => row.find(({ right }) => right > headings[at].left) ?? [])
      .filter((phrase) => phrase.left < x && phrase.right > left);
    const isEdge = across.length > 1 && across.every((phrase) => {
      const [before, after] = cutAt(phrase, x, widths);
      return after && /\d$/.test(before.text);
    });
    return isEdge
      ? across.map(({ baseline }) => ({ x, top: baseline - size, bottom: baseline }))
      : [];
  });
}

function partsOf(flows: Flow[]): Part[] {
  const parts: Part[] = [];
  for (const { phrases, tables } of flows) {
    const tableOf = new Map<Phrase, Table>();
    for (const table of tables) {
      for (const phrase of table.lines.flat()) tableOf.set(phrase, table);
    }
    const shown = new Set<Table>();
    const prose: Phrase[] = [];
    for (const phrase of phrases) {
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
