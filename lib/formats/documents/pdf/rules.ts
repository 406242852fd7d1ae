/** Parts cells by the upright lines between them, where gaps alone are too narrow or mislead. */

import { hasRightToLeft } from "./direction.ts";
import type { Matrix, Step } from "./drawings.ts";
import { type Piece, turned } from "./pieces.ts";

/** An upright line, placed as pieces are. */
export interface Rule {
  x: number;
  top: number;
  bottom: number;
}

export interface Ruling {
  rules: Rule[];
  /** How wide each character is drawn, in thousandths of its font's height. */
  widths: Map<string, number>;
}

type Point = [x: number, y: number];

/** In points: a filled shape that is wider is no line, and lines that are closer are one. */
const THICKNESS = 2;
/** A page with more is a map or a chart. */
const MAX_RULES = 1000;
/** In heights of the font, how far from a space a rule may seem to be and still run through it. */
const TOLERANCE = 0.3;
/** How many numbers follow each of pdf.js's codes in a path: move, line, two curves, close. */
const OPERANDS = [2, 2, 6, 4, 0];

/** What a page's steps show about its text at this angle. */
export function rulingOf(steps: Step[], angle: number): Ruling {
  const strokes: Rule[] = [];
  const widths = new Map<string, number>();
  for (const step of steps) {
    if (step.paint) { for (const rule of rulesIn(step, angle)) strokes.push(rule); }
    if (step.name !== "showText") continue;
    for (const glyph of step.args[0] as (number | { unicode: string; width: number })[]) {
      if (typeof glyph === "object" && glyph?.width > 0) widths.set(glyph.unicode, glyph.width);
    }
  }
  const rules = joined(strokes);
  return { rules: rules.length > MAX_RULES ? [] : rules, widths };
}

function rulesIn({ args, paint, ownMatrix }: Step, angle: number): Rule[] {
  const [path] = args[1] as (Float32Array | null)[];
  return outlinesOf(path ?? [], ownMatrix).flatMap((outline) => {
    const points = outline.map((point) => turned(point, angle));
    const shapes = paint === "fill"
      ? [points]
      : points.slice(1).map((end, at) => [points[at], end]);
    return shapes.filter(({ length }) => length < 8).flatMap((shape) => {
      const [xs, ys] = [shape.map(([x]) => x), shape.map(([, y]) => y)];
      const [left, right] = [Math.min(...xs), Math.max(...xs)];
      const [top, bottom] = [Math.min(...ys), Math.max(...ys)];
      const isRule = right - left <= THICKNESS && bottom - top > THICKNESS * 2;
      return isRule ? [{ x: (left + right) / 2, top, bottom }] : [];
    });
  });
}

/** The corners of each run of straight lines in a path. */
function outlinesOf(path: ArrayLike<number>, [a, b, c, d, e, f]: Matrix): Point[][] {
  const outlines: Point[][] = [];
  let start: Point | undefined;
  for (let at = 0; at < path.length;) {
    const code = path[at];
    at += 1 + (OPERANDS[code] ?? Infinity);
    const [x, y] = [path[at - 2], path[at - 1]];
    const point: Point = code === 4 && start ? start : [a * x + c * y + e, b * x + d * y + f];
    if (code === 0) start = point;
    if (code === 1 || code === 4) outlines.at(-1)?.push(point);
    else outlines.push([point]);
  }
  return outlines;
}

/** A rule is often drawn twice, and a cell at a time. The result runs from the left. */
function joined(strokes: Rule[]): Rule[] {
  let x = -Infinity;
  const snapped = strokes.sort((a, b) => a.x - b.x)
    .map((rule) => ({ ...rule, x: x = rule.x - x > THICKNESS ? rule.x : x }));
  const rules: Rule[] = [];
  for (const rule of snapped.sort((a, b) => a.x - b.x || a.top - b.top)) {
    const last = rules.at(-1);
    if (last?.x !== rule.x || rule.top > last.bottom + THICKNESS) rules.push(rule);
    else last.bottom = Math.max(last.bottom, rule.bottom);
  }
  return rules;
}

/** Cuts pieces where a rule runs through a space, and tells each which rule is at its left. */
export function withinRules(pieces: Piece[], { rules, widths }: Ruling): Piece[] {
  const placed = pieces.flatMap((piece) => {
    const { baseline, size } = piece;
    const beside = rules.filter(({ top, bottom }) =>
      top < baseline - size * 0.6 && bottom > baseline - size * 0.1 && bottom - top > size * 0.9
    );
    const parts = [piece];
    for (const { x } of beside) parts.push(...cutAt(parts.pop()!, x, widths));
    return parts.map((part) => {
      const start = Math.min(part.left + size * TOLERANCE, (part.left + part.right) / 2);
      return { ...part, rule: beside.findLast(({ x }) => x < start)?.x };
    });
  });
  // A word that runs over a rule stays whole, even if it is drawn in pieces.
  for (const [at, piece] of placed.entries()) {
    const last = placed[at - 1];
    const touches = last?.baseline === piece.baseline && !piece.isSpaced &&
      Math.abs(piece.left - last.right) < piece.size * 0.05;
    if (touches && !/^\d/.test(piece.text)) piece.rule = last.rule;
  }
  return placed;
}

/** The two sides of the space that is at `x`, or the whole piece if none is. */
export function cutAt(piece: Piece, x: number, widths: Ruling["widths"]): Piece[] {
  const { text, left, right, size } = piece;
  if (x <= left || x >= right || hasRightToLeft(text)) return [piece];
  // pdf.js puts in spaces that were never drawn.
  const ends = [0];
  for (const one of text.split("")) {
    ends.push(ends.at(-1)! + (widths.get(one) ?? (one === " " ? 300 : 550)));
  }
  const place = (index: number): number => left + (right - left) * ends[index] / ends.at(-1)!;
  for (const { 0: { length }, index } of text.matchAll(/(?<=\S) +(?=\S)/g)) {
    const [from, to] = [place(index), place(index + length)];
    if (Math.max(from - x, x - to) > size * TOLERANCE) continue;
    return [
      { ...piece, text: text.slice(0, index), right: Math.min(from, x) },
      { ...piece, text: text.slice(index + length), left: Math.max(to, x), isSpaced: true },
    ];
  }
  return [piece];
}
