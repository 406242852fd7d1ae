/** Checks a notebook against version 4 of its format: https://nbformat.readthedocs.io */

import { isObject, type JsonObject } from "../../base/json.ts";
import { parseNotebook } from "./notebook.ts";

type Shape = Record<string, (value: unknown) => boolean>;

const isText = (value: unknown): boolean =>
  [value].flat().every((line) => typeof line === "string");
const isCount = (value: unknown): boolean => value === null || Number.isInteger(value);

const TOP: Shape = {
  cells: Array.isArray,
  metadata: isObject,
  nbformat: Number.isInteger,
  nbformat_minor: Number.isInteger,
};
const PLAIN: Shape = { source: isText, metadata: isObject };
const CELLS: Record<string, Shape> = {
  code: { ...PLAIN, outputs: Array.isArray, execution_count: isCount },
  markdown: PLAIN,
  raw: PLAIN,
};
const OUTPUTS: Record<string, Shape> = {
  stream: { name: isText, text: isText },
  display_data: { data: isObject, metadata: isObject },
  execute_result: { data: isObject, metadata: isObject, execution_count: isCount },
  error: { ename: isText, evalue: isText, traceback: isText },
};

export const NOT_A_NOTEBOOK = "it is not JSON with a list of cells, each with a type and a source";

/** Each kind of thing that is wrong, in words. Jupyter opens none that is `NOT_A_NOTEBOOK`. */
export function flawsOf(json: string): Set<string> {
  const top = parseNotebook(json.replace(/^\ufeff/, ""));
  if (isObject(top) && !top.cells && Array.isArray(top.worksheets)) return new Set();
  const isCell = (cell: unknown): cell is JsonObject =>
    isObject(cell) && typeof cell.cell_type === "string" && isText(cell.source);
  if (!isObject(top) || !Array.isArray(top.cells) || !top.cells.every(isCell)) {
    return new Set([NOT_A_NOTEBOOK]);
  }
  const outputs = top.cells.flatMap(({ outputs }) => Array.isArray(outputs) ? outputs : []);
  return new Set([
    ...lacks(top, { noun: "it", shape: TOP }),
    ...top.cells.flatMap((cell) =>
      judge(cell, { noun: "a cell", key: "cell_type", shapes: CELLS })
    ),
    ...outputs.flatMap((one) =>
      judge(one, { noun: "an output", key: "output_type", shapes: OUTPUTS })
    ),
  ]);
}

function judge(
  part: unknown,
  { noun, key, shapes }: { noun: string; key: string; shapes: Record<string, Shape> },
): string[] {
  return isObject(part) && Object.hasOwn(shapes, String(part[key]))
    ? lacks(part, { noun, shape: shapes[String(part[key])] })
    : [`${noun} has no known "${key}"`];
}

function lacks(part: JsonObject, { noun, shape }: { noun: string; shape: Shape }): string[] {
  return Object.keys(shape).filter((key) => !shape[key](part[key]))
    .map((key) => `${noun} has no valid "${key}"`);
}
