/**
 * BM25 over the postings of one search. FTS5's own `bm25()` counts every row in its table, so a
 * rank would depend on what was searched before, and would tell of files that are out of reach.
 */

import { isAscii } from "../../../base/is_ascii.ts";
import { ROWS_A_FILE, type Volume } from "./library.ts";
import type { Uses, WordRange } from "./postings.ts";

/** BM25's constants: how slowly repeats of a word level off, and how much length tells against it. */
const K1 = 1.8;
const B = 0.75;
/** What a word counts for in these places, beside one in the text. */
const IN_HEADING = 2;
const IN_TITLE = 1;
const IN_NAME = 3;
/** How much of a passage's score comes from its whole file. */
const FILE_SHARE = 0.5;

export interface Term extends WordRange {
  weight: number;
  /** Filled in as the files are gone through. */
  uses: Uses[];
}

export interface Scored<File> {
  file: File;
  /** Its number in the file, from 0. */
  passage: number;
  score: number;
}

/** Each stem counts, and so do the words that begin like it, as endings in other languages vary. */
export function termsOf(stems: string[]): Term[] {
  return [...Map.groupBy(stems, (stem) => stem)].flatMap(([stem, { length: count }]) => {
    const weight = Math.sqrt(count);
    const exact = { first: stem, last: stem, length: stem.length, weight, uses: [] };
    if (!/^\p{L}{5,}$/u.test(stem)) return exact;
    const first = [...stem].slice(0, Math.max(4, stem.length - 2)).join("");
    const near = { first, last: `${first}\u{10ffff}`, length: stem.length + 3, uses: [] };
    // A word in Latin letters is most often English, which the stems already cover.
    return [exact, { ...near, weight: weight * (isAscii(stem) ? 0.05 : 0.5) }];
  });
}

/** Scores each passage that holds a term, by its own words and by those of its whole file. */
export function score<File extends { volume: Volume }>(
  files: File[],
  terms: Term[],
): Scored<File>[] {
  const byRow = new Map(files.map((file, order) => [file.volume.firstRow, { file, order }]));
  const lengthOf = ({ bounds }: Volume): number => bounds.at(-1) ?? 0;
  const total = files.reduce((sum, { volume }) => sum + lengthOf(volume), 0);
  const passages = files.reduce((sum, { volume }) => sum + volume.bounds.length / 2, 0);
  const ofFiles = new Map<number, number>();
  const ofPassages = new Map<number, number>();
  const evenness = (length: number, usual: number): number => 1 - B + B * length / usual;
  for (const { weight, uses } of terms) {
    const inFiles = new Map<number, number>();
    const inPassages = new Map<number, number>();
    eachRow(uses, (row, body, head) => {
      const firstRow = row - row % ROWS_A_FILE;
      const volume = byRow.get(firstRow)?.file.volume;
      if (!volume) return;
      if (row === firstRow) return add(inFiles, firstRow, body * IN_TITLE + head * IN_NAME);
      const at = 2 * (row - firstRow - 1);
      const length = volume.bounds[at + 1] - volume.bounds[at];
      add(inPassages, row, body / evenness(length, total / passages) + head * IN_HEADING);
      add(inFiles, firstRow, body / evenness(lengthOf(volume), total / files.length));
    });
    addTerm(ofFiles, { counts: inFiles, among: files.length, weight: weight * FILE_SHARE });
    addTerm(ofPassages, { counts: inPassages, among: passages, weight: weight * (1 - FILE_SHARE) });
  }
  // A file that matches by its name alone is shown by its start.
  const withPassage = new Set(ofPassages.keys().map((row) => row - row % ROWS_A_FILE));
  for (const firstRow of ofFiles.keys()) {
    const hasText = byRow.get(firstRow)!.file.volume.bounds.length > 0;
    if (hasText && !withPassage.has(firstRow)) ofPassages.set(firstRow + 1, 0);
  }
  return Array.from(ofPassages, ([row, own]) => {
    const firstRow = row - row % ROWS_A_FILE;
    const score = own + (ofFiles.get(firstRow) ?? 0);
    const { file, order } = byRow.get(firstRow)!;
    return { file, order, passage: row - firstRow - 1, score };
  }).sort((a, b) => b.score - a.score || a.order - b.order || a.passage - b.passage);
}

function eachRow(lists: Uses[], take: (row: number, body: number, head: number) => void): void {
  for (const uses of lists) {
    for (let at = 0; at < uses.length;) {
      const row = Math.floor(uses[at] / 2);
      let [body, head] = [0, 0];
      for (; uses[at] === 2 * row; at++) body++;
      for (; uses[at] === 2 * row + 1; at++) head++;
      take(row, body, head);
    }
  }
}

function add(sums: Map<number, number>, key: number, amount: number): void {
  sums.set(key, (sums.get(key) ?? 0) + amount);
}

function addTerm(
  scores: Map<number, number>,
  { counts, among, weight }: { counts: Map<number, number>; among: number; weight: number },
): void {
  const rarity = Math.log(1 + (among - counts.size + 0.5) / (counts.size + 0.5));
  for (const [key, count] of counts) add(scores, key, weight * rarity * count / (count + K1));
}
