import { graphicText, type Host, plainText } from "../drawing.ts";
import { objectMark } from "../markup/marks.ts";
import { targetOf } from "../office_package.ts";
import { child, find, whole } from "../xml.ts";
import type { Position, Sheet } from "./sheet.ts";

/** Adds the pictures, charts and text boxes of a sheet, which XLSX and XLSB store alike. */
export async function addDrawings(sheet: Sheet, { office, relations }: Host): Promise<void> {
  const part = targetOf(relations, "drawing");
  if (part === undefined) return;
  const host = { office, relations: await office.relations(part) };
  const root = await office.optional(part);
  for (const anchor of find(root, "twoCellAnchor", "oneCellAnchor", "absoluteAnchor")) {
    const [row, column] = ["row", "col"].map((name) => whole(child(anchor, "from", name)?.text));
    const place = row === undefined ? undefined : { row, column: column ?? 0 };
    for (const drawing of find(anchor, "pic", "graphicFrame", "sp")) {
      await office.budget.checkpoint();
      // A chart's data is in the cells.
      const text = drawing.name === "sp"
        ? office.budget.text(textBox(plainText(drawing)))
        : await graphicText(drawing, host, { withData: false });
      sheet.floating.push(placed(text, place));
    }
  }
}

/** Adds to a mark the cell that it hangs on, as in `[Chart at B2: Sales]`. */
export function placed(mark: string, place: Position | undefined): string {
  return place ? mark.replace(/[:\]]/, ` at ${columnName(place.column)}${place.row + 1}$&`) : mark;
}

export function textBox(text: string): string {
  return text.trim() && `${objectMark("Text box")}\n${text.trim()}`;
}

function columnName(column: number): string {
  const letter = String.fromCharCode(65 + column % 26);
  return column < 26 ? letter : columnName(Math.floor(column / 26) - 1) + letter;
}
