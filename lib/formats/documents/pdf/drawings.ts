/** Follows what a page draws, apart from its text. */

import { getResolvedPDFJS } from "unpdf";
import type { Page } from "./open.ts";

/** Maps a point (x, y) to (ax + cy + e, bx + dy + f). */
export type Matrix = [a: number, b: number, c: number, d: number, e: number, f: number];

/** An operation, with the state in which it takes place. */
export interface Step {
  /** As in pdf.js's `OPS`. */
  name: string;
  args: unknown[];
  /** Where the unit square, which a picture fills, lies on the upright page, in points. */
  matrix: Matrix;
  /** The same in the page's own space, in which pdf.js places text. */
  ownMatrix: Matrix;
  /** How a path is made visible, if it is. */
  paint?: "stroke" | "fill";
  /** Like "#00ff00". */
  fill: string;
}

export async function stepsOf(page: Page): Promise<Step[]> {
  const { OPS, Util, AnnotationMode } = await getResolvedPDFJS();
  const names = new Map(Object.entries(OPS).map(([name, code]) => [code, name]));
  const list = await page.getOperatorList({ annotationMode: AnnotationMode.DISABLE });
  const upright = page.getViewport({ scale: 1 }).transform as Matrix;
  let state = { matrix: upright, ownMatrix: [1, 0, 0, 1, 0, 0] as Matrix, fill: "#000000" };
  const saved: typeof state[] = [];
  return list.fnArray.map((code, at) => {
    const [name, args] = [names.get(code)!, list.argsArray[at] ?? []];
    if (name === "save" || name === "paintFormXObjectBegin") saved.push(state);
    if (name === "restore" || name === "paintFormXObjectEnd") state = saved.pop() ?? state;
    if (name === "setFillRGBColor") state = { ...state, fill: args[0] };
    const change = name === "transform" ? args : name === "paintFormXObjectBegin" && args[0];
    if (change) {
      const ownMatrix = Util.transform(state.ownMatrix, change) as Matrix;
      state = { ...state, ownMatrix, matrix: Util.transform(upright, ownMatrix) as Matrix };
    }
    const use = name === "constructPath" ? names.get(args[0]) ?? "" : "";
    const paint = /stroke/i.test(use) ? "stroke" : /fill/i.test(use) ? "fill" : undefined;
    return { name, args, paint, ...state };
  });
}

/**
 * The share of a page that pictures cover. To be quick, they are left out of the steps, but the
 * room that was made for each still shows: a change of scale after which nothing is drawn.
 */
export async function pictureShare(page: Page): Promise<number> {
  const { width, height } = page.getViewport({ scale: 1 });
  let covered = 0;
  let room = 0;
  for (const { name, matrix: [a, b, c, d] } of await stepsOf(page)) {
    if (name === "transform") room = Math.abs(a * d - b * c);
    else if (/^(?:constructPath|showText|shadingFill|paintForm.*Begin)$/.test(name)) room = 0;
    else if (name === "restore") [covered, room] = [covered + (room > 2 ? room : 0), 0];
  }
  return (covered + (room > 2 ? room : 0)) / (width * height);
}
