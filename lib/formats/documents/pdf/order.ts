/** Puts a page's phrases in reading order. */

import type { Phrase } from "./phrases.ts";

/** Text that was drawn in one go down the page, and its bounds. */
interface Run {
  phrases: Phrase[];
  top: number;
  bottom: number;
  left: number;
  right: number;
}

/** A page with more runs than this is a drawing, and ordering them would take too long. */
const MAX_ORDERED_RUNS = 2000;
/** A step down of this many heights of the font may pass over text that is drawn later. */
const GAP = 3;
/** Prose has lines as long as this many heights of its font. */
const PROSE_WIDTH = 12;
/** So many lines of prose on both sides of a gap are columns of the page, and not cells. */
const COLUMN_LINES = 10;

export function isProse({ left, right, size }: Phrase): boolean {
  return right - left > size * PROSE_WIDTH;
}

/** The phrases in order, cut where a new column of prose begins. No table spans two flows. */
export function flowsOf(phrases: Phrase[]): Phrase[][] {
  const ordered = inReadingOrder(runsOf(phrases, GAP)).flatMap((run) => run.phrases);
  const flows: Phrase[][] = [];
  for (const run of runsOf(ordered, Infinity)) {
    const flow = flows.at(-1);
    if (!flow || isNextColumn(run, flow)) flows.push(run.phrases);
    else for (const phrase of run.phrases) flow.push(phrase);
  }
  return flows;
}

/** Cuts the text wherever a new line starts higher up, or more than `gap` below the last one. */
function runsOf(phrases: Phrase[], gap: number): Run[] {
  const runs: Run[] = [];
  for (const [at, phrase] of phrases.entries()) {
    const { left, right, baseline, size } = phrase;
    const drop = at > 0 ? (baseline - phrases[at - 1].baseline) / size : -Infinity;
    if (drop < -1 || drop > gap) {
      runs.push({ phrases: [], top: baseline, bottom: baseline, left, right });
    }
    const run = runs.at(-1)!;
    run.phrases.push(phrase);
    run.top = Math.min(run.top, baseline - size);
    run.bottom = Math.max(run.bottom, baseline);
    run.left = Math.min(run.left, left);
    run.right = Math.max(run.right, right);
  }
  return runs;
}

/**
 * Producers draw body text in reading order, columns included, but headers, footers and boxes at
 * any time. So the drawing order stands, except that a run goes before those wholly beneath it.
 */
function inReadingOrder(runs: Run[]): Run[] {
  if (runs.length > MAX_ORDERED_RUNS) return runs;
  const ordered: Run[] = [];
  // A footer that is beneath one column must not end up between that column and the next.
  const overtaken = new Set<Run>();
  for (const run of runs) {
    let place = ordered.length;
    for (let at = place - 1; at >= 0 && run.bottom <= ordered[at].top; at--) {
      const other = ordered[at];
      if (!overtaken.has(other) && (run.left >= other.right || other.left >= run.right)) continue;
      overtaken.add(other);
      place = at;
    }
    ordered.splice(place, 0, run);
  }
  return ordered;
}

function isNextColumn(run: Run, flow: Phrase[]): boolean {
  const prose = run.phrases.filter(isProse);
  if (prose.length < COLUMN_LINES) return false;
  const beside = flow.filter((phrase) =>
    phrase.baseline > run.top && phrase.baseline <= run.bottom && isProse(phrase)
  );
  const bottom = beside.reduce((most, { baseline }) => Math.max(most, baseline), -Infinity);
  return Math.min(beside.length, prose.filter(({ baseline }) => baseline <= bottom).length) >=
    COLUMN_LINES;
}
