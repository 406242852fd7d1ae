/** Where a cell is, as numbers and as a reference such as "AB12". */

/** A cell's place, counted from 0. */
export interface Position {
  row: number;
  column: number;
}

/** A rectangle of cells, with both corners. */
export interface Area {
  first: Position;
  last: Position;
}

export function areaOf(top: number, bottom: number, left: number, right: number): Area {
  return { first: { row: top, column: left }, last: { row: bottom, column: right } };
}

export function columnName(column: number): string {
  const letter = String.fromCharCode(65 + column % 26);
  return column < 26 ? letter : columnName(Math.floor(column / 26) - 1) + letter;
}

/** The column of a reference, counted from 1. Gives 0 if it names none. */
export function columnOf(reference = ""): number {
  let column = 0;
  for (const letter of reference) {
    const value = parseInt(letter, 36) - 9;
    if (!(value > 0)) break;
    column = column * 26 + value;
  }
  return column;
}

export function positionOf(reference = ""): Position {
  const row = Number(/\d+/.exec(reference)?.[0] ?? 1);
  return { row: row - 1, column: (columnOf(reference) || 1) - 1 };
}

export function areaNamed(reference = ""): Area {
  const [first, last = first] = reference.split(":", 2).map((corner) => positionOf(corner));
  return { first, last };
}
