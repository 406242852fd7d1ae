import { graphicText, type Host, plainText } from "../drawing.ts";
import { checkBox, objectMark } from "../markup/marks.ts";
import { targetOf } from "../office_package.ts";
import { child, type Element, find, textOf, whole } from "../xml.ts";
import { columnName, type Position } from "./places.ts";
import type { Sheet } from "./sheet.ts";

/** Adds the pictures, charts, text boxes and check boxes, which XLSX and XLSB store alike. */
export async function addDrawings(sheet: Sheet, { office, relations }: Host): Promise<void> {
  // VML is often not well-formed.
  await office.optional(targetOf(relations, "vmlDrawing"), {
    html: true,
    within: ["xml"],
    visit: (shape) => void sheet.floating.push(office.budget.text(controlMark(shape))),
  });
  const part = targetOf(relations, "drawing");
  if (part === undefined) return;
  const host = { office, relations: await office.relations(part) };
  const root = await office.optional(part);
  for (const anchor of find(root, "twoCellAnchor", "oneCellAnchor", "absoluteAnchor")) {
    const [row, column] = ["row", "col"].map((name) => whole(child(anchor, "from", name)?.text));
    const place = row === undefined ? undefined : { row, column: column ?? 0 };
    for (const drawing of find(anchor, "pic", "graphicFrame", "sp")) {
      await office.budget.checkpoint();
      // It is a copy of a control.
      if (find(drawing, "compatExt").length > 0) continue;
      // A chart's data is in the cells.
      const text = drawing.name === "sp"
        ? office.budget.text(textBox(plainText(drawing)))
        : await graphicText(drawing, host, { withData: false });
      sheet.floating.push(placed(text, place));
    }
  }
}

function controlMark(shape: Element): string {
  const data = child(shape, "clientdata");
  if (!/^(Checkbox|Radio)$/.test(data?.attributes.objecttype ?? "")) return "";
  const [column, , row] = textOf(child(data, "anchor")).split(",").map((each) => whole(each, 2e6));
  const isChecked = textOf(child(data, "checked")).trim() === "1";
  const mark = choiceMark(isChecked, textOf(child(shape, "textbox")));
  return placed(mark, row === undefined ? undefined : { row, column: column ?? 0 });
}

export function choiceMark(isChecked: boolean, label: string): string {
  return objectMark("Choice", `${checkBox(isChecked)} ${label}`);
}

/** Adds to a mark the cell that it hangs on, as in `[Chart at B2: Sales]`. */
export function placed(mark: string, place: Position | undefined): string {
  return place ? mark.replace(/[:\]]/, ` at ${columnName(place.column)}${place.row + 1}$&`) : mark;
}

export function textBox(text: string): string {
  return text.trim() && `${objectMark("Text box")}\n${text.trim()}`;
}
