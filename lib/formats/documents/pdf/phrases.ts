/** Joins pieces into phrases: text on one line with no wide gap, such as a line of prose or a cell. */

import { hasRightToLeft, inLogicalOrder, isRightToLeft, withBracketsRighted } from "./direction.ts";
import type { Piece } from "./pieces.ts";
import { isRaised, withRaisedMarked } from "./raised.ts";

export interface Phrase extends Piece {
  /** Its place in the order of drawing. */
  order: number;
}

interface Group extends Phrase {
  pieces: Piece[];
}

/** Distances are in heights of the font. A gap as wide as this parts two cells. */
const CELL_GAP = 0.75;
/** Text that was drawn at another time may be the next column, so it must be closer. */
const WORD_GAP = 0.45;
const NO_GAP = 0.12;
/** The accents that TeX draws over a letter, and the combining marks that they stand for. */
const ACCENTS = "`´ˆ˜¯˘˙¨˚˝ˇ¸˛";
const MARKS = "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327\u0328";
/** The dots that lead the eye across to a number. */
const LEADER = / ?(?:\. ?){5,}/g;

export function phrasesOf(pieces: Piece[]): Phrase[] {
  const groups: Group[] = [];
  for (const piece of withoutOverprint(pieces)) {
    const last = groups.at(-1);
    const own = { ...piece, order: groups.length, pieces: [piece] };
    if (last && continues(last, piece)) add(last, piece);
    else if (last && isLateMark(last, own)) merge(last, own);
    else groups.push(own);
  }
  return withLatecomers(groups).map((group, order) => {
    group.order = order;
    group.text = withBracketsRighted(textOf(group.pieces).replace(LEADER, " … ").trim());
    return group;
  });
}

/** Whether `other` starts at the height at which `one` ends. */
export function isOnLine(one: Piece, other: Piece): boolean {
  return Math.abs(one.baseline - one.rise - other.baseline) < Math.max(one.size, other.size) * 0.55;
}

/** Only the ends of a piece are known, so its letters are taken to be equally wide. */
export function wordsOf(piece: Piece): Piece[] {
  const { text, left, right } = piece;
  const place = (index: number): number => left + (right - left) * index / text.length;
  const isBackward = isRightToLeft(text);
  return [...text.matchAll(/\S+/g)].map(({ 0: word, index }) => {
    const start = isBackward ? text.length - index - word.length : index;
    return { ...piece, text: word, left: place(start), right: place(start + word.length) };
  });
}

/** Groups by baseline from the top, each line from the left. */
export function linesOf<Part extends Piece>(parts: Part[], tolerance: number): Part[][] {
  const lines: Part[][] = [];
  for (const part of parts.toSorted((a, b) => a.baseline - b.baseline)) {
    const first = lines.at(-1)?.[0];
    const isLevel = first &&
      part.baseline - first.baseline <= Math.min(first.size, part.size) * tolerance;
    if (isLevel) lines.at(-1)!.push(part);
    else lines.push([part]);
  }
  return lines.map((line) => line.sort((a, b) => a.left - b.left));
}

/** Bold type and shadows are faked by drawing the same text again, slightly aside. */
function withoutOverprint(pieces: Piece[]): Piece[] {
  const seen = new Map<string, Piece[]>();
  return pieces.filter((piece) => {
    const same = seen.get(piece.text) ?? [];
    const reach = Math.min(piece.size * 0.15, (piece.right - piece.left) / 2);
    const isCopy = same.some(({ left, baseline }) =>
      Math.abs(left - piece.left) < reach && Math.abs(baseline - piece.baseline) < reach
    );
    if (same.length === 0) seen.set(piece.text, same);
    if (!isCopy && same.push(piece) > 16) same.shift();
    return !isCopy;
  });
}

function continues(group: Group, piece: Piece): boolean {
  const last = group.pieces.at(-1)!;
  if (!isOnLine(last, piece) && !isOnLine(group, piece) || last.rule !== piece.rule) return false;
  const size = Math.max(last.size, piece.size);
  const gap = piece.left - last.right;
  if (gap > size * CELL_GAP) return belongTogether(group, piece);
  if (gap > -size) return true;
  // Right-to-left text may be drawn in the order in which it is read.
  return piece.right > group.left - size * CELL_GAP && piece.left < group.right &&
    group.pieces.slice(-20).concat(piece).some(({ text }) => hasRightToLeft(text));
}

/** A bullet and a setting's name stay with what follows, however far off. */
function belongTogether({ pieces }: Group, next: Piece): boolean {
  const { text } = pieces.at(-1)!;
  if (pieces.length === 1 && /^[•◦▪➢►‣·]$/.test(text)) return /\p{L}/u.test(next.text);
  return text.endsWith("=") || /^(?:=|:(?: |$))/.test(next.text);
}

function add(group: Group, piece: Piece): void {
  // A line is where its ordinary text is, and not where a raised or lowered piece is.
  if (piece.size > group.size * 1.1) [group.baseline, group.size] = [piece.baseline, piece.size];
  group.left = Math.min(group.left, piece.left);
  group.right = Math.max(group.right, piece.right);
  group.pieces.push(piece);
}

function merge(open: Group, late: Group): void {
  for (const piece of late.pieces) add(open, piece);
  open.pieces.sort((a, b) => a.left - b.left);
  open.order = Math.min(open.order, late.order);
}

/** The mark of a footnote may be drawn after the rest of its line. */
function isLateMark(line: Group, mark: Group): boolean {
  return isRaised(mark, line) && isOnLine(line, mark) && mark.left > line.left &&
    fitsInto(line, mark);
}

/** Some producers draw a line in passes, one for each font, and fill the gaps that they left. */
function withLatecomers(groups: Group[]): Group[] {
  const kept: Group[] = [];
  for (const line of linesOf(groups, 0.2)) {
    let open: Group | undefined;
    for (const group of line) {
      if (open && fitsInto(open, group)) merge(open, group);
      else kept.push(open = group);
    }
  }
  return kept.sort((a, b) => a.order - b.order);
}

function fitsInto(open: Group, next: Group): boolean {
  const size = Math.min(open.size, next.size);
  if (next.left - open.right > size * WORD_GAP || open.rule !== next.rule) return false;
  return open.pieces.length * next.pieces.length < 1000 &&
    !next.pieces.some((one) =>
      open.pieces.some(({ left, right }) =>
        Math.min(right, one.right) - Math.max(left, one.left) > size * 0.3
      )
    );
}

function textOf(drawn: Piece[]): string {
  if (drawn.length === 1) return drawn[0].text.trim();
  const isMixed = drawn.some(({ text }) => hasRightToLeft(text));
  const pieces = withRaisedMarked(isMixed ? drawn.toSorted((a, b) => a.left - b.left) : drawn);
  const parts: string[] = [];
  for (const [at, piece] of pieces.entries()) {
    const last = pieces[at - 1];
    const gap = last ? (piece.left - last.right) / Math.max(last.size, piece.size) : 0;
    const accent = gap < -NO_GAP ? ACCENTS.indexOf(last.text.at(-1)!) : -1;
    if (accent >= 0 && /^\p{L}/u.test(piece.text)) {
      const letter = (piece.text[0].replace("ı", "i") + MARKS[accent]).normalize();
      parts.push(parts.pop()!.slice(0, -1) + letter + piece.text.slice(1));
      continue;
    }
    if (gap > NO_GAP || last && piece.isSpaced && !isMixed) parts.push(" ");
    parts.push(piece.text);
  }
  return (isMixed ? inLogicalOrder(parts) : parts).join("").replace(/ {2,}/g, " ").trim();
}
