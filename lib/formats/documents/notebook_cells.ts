/** Finds the source of each cell in a notebook's JSON, so that one can change and no other byte does. */

export interface Cell {
  /** Where the value of its `source` is in the JSON. */
  start: number;
  end: number;
  text: string;
}

const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|[{}[\],:]/g;

/** The JSON must be that of a notebook. */
export function cellsOf(json: string): Cell[] {
  const cells: Cell[] = [];
  /** The key that is being read in each object or list that is open. */
  const keys: (string | undefined)[] = [];
  let previous = "";
  let start = 0;
  for (const { 0: token, index } of json.matchAll(TOKEN)) {
    const isSource = keys.length === 3 && keys[0] === "cells" && keys[2] === "source";
    if (token === ":") {
      keys[keys.length - 1] = JSON.parse(previous);
      if (keys.length === 3) start = index + 1;
    } else if (token === "{" || token === "[") keys.push(undefined);
    else if (isSource && (token === "," || token === "}")) {
      const value = json.slice(start, index);
      const from = start + value.length - value.trimStart().length;
      const text = [JSON.parse(value)].flat().join("");
      cells.push({ start: from, end: from + value.trim().length, text });
    }
    if (token === "}" || token === "]") keys.pop();
    previous = token;
  }
  return cells;
}

/** The JSON with new texts for its cells, each laid out as it was. */
export function withTexts(
  json: string,
  { cells, texts }: { cells: Cell[]; texts: string[] },
): string {
  const parts = cells.flatMap(({ start, end, text }, at) => {
    const old = json.slice(start, end);
    const value = texts[at] === text ? old : spell(texts[at], old);
    return [json.slice(cells[at - 1]?.end ?? 0, start), value];
  });
  return parts.join("") + json.slice(cells.at(-1)?.end ?? 0);
}

function spell(text: string, old: string): string {
  if (!old.startsWith("[")) return JSON.stringify(text);
  const lines = text.match(/[^\n]*\n|[^\n]+/g)?.map((line) => JSON.stringify(line));
  const inner = old.slice(1, -1);
  const indent = inner.slice(0, inner.length - inner.trimStart().length);
  const outdent = inner.slice(inner.trimEnd().length);
  return lines ? `[${indent}${lines.join(`,${indent || " "}`)}${outdent}]` : "[]";
}
