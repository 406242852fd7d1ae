/** The frames and shapes of an OpenDocument file: pictures, text boxes, charts and equations. */

import { objectMark } from "../markup/marks.ts";
import { mathMl } from "../markup/mathml.ts";
import { type OfficePackage, resolve } from "../office_package.ts";
import { child, type Element, find, prefixed, textOf } from "../xml.ts";

/** The text in which a drawing stands, which renders what the drawing holds. */
export interface Canvas {
  readonly office: OfficePackage;
  /** The equations that were loaded for a paragraph, by their frames. */
  readonly formulas: WeakMap<Element, string>;
  contents(element: Element): Promise<string[]>;
  table(element: Element): Promise<string>;
}

const SHAPES = new Set(
  "frame g custom-shape rect ellipse circle line polygon polyline path connector caption measure"
    .split(" "),
);
/** What a frame can hold beside the picture that stands in for it. */
const CONTENTS = ["text-box", "table", "object", "object-ole", "plugin"];

const objects = new WeakMap<Element, Element | undefined>();

export function isDrawing({ name }: Element): boolean {
  return SHAPES.has(name);
}

/** An equation is a document of its own, and stands in the line all the same. */
export async function loadFormulas(paragraph: Element, text: Canvas): Promise<void> {
  for (const frame of find(paragraph, "frame")) {
    const root = await objectIn(frame, text);
    if (root?.name === "math") text.formulas.set(frame, mathMl(root));
  }
}

/** What stands in the line for a picture or an equation. Other drawings have blocks. */
export function inlineMark(drawing: Element, text: Canvas): string | undefined {
  const image = child(drawing, "image");
  const isPicture = image && !CONTENTS.some((name) => child(drawing, name)) &&
    !textOf(child(image, "p"));
  return isPicture ? objectMark("Picture", ...altText(drawing)) : text.formulas.get(drawing);
}

export async function drawingBlocks(
  drawing: Element,
  text: Canvas,
  { withData = true } = {},
): Promise<string[]> {
  const { budget } = text.office;
  await budget.checkpoint();
  const alt = altText(drawing);
  const mark = (kind: string, ...details: string[]): string =>
    budget.text(objectMark(kind, ...details));
  const [box, grid, image] = ["text-box", "table", "image"].map((name) => child(drawing, name));
  if (grid) return [await text.table(grid)];
  if (box || drawing.name !== "frame") {
    const blocks = await text.contents(box ?? drawing);
    return blocks.some(Boolean) || !alt.some(Boolean) ? blocks : [mark("Drawing", ...alt)];
  }
  const root = await objectIn(drawing, text);
  if (root?.name === "math") return [budget.text(mathMl(root))];
  const chart = child(root, "body", "chart", "chart");
  if (chart) {
    const titles = (parent: Element | undefined): string[] =>
      find(parent, "title", "subtitle", "plot-area").filter(({ name }) => name !== "plot-area")
        .map((title) => find(title, "p").map(textOf).join(" "));
    const axes = titles(child(chart, "plot-area")).join(", ");
    const data = withData && child(chart, "table");
    const table = data ? `\n${await text.table(data)}` : "";
    return [mark("Chart", ...titles(chart), ...alt, axes && `axes: ${axes}`) + table];
  }
  if (CONTENTS.some((name) => child(drawing, name))) return [mark("Embedded object", ...alt)];
  return image ? [mark("Picture", ...alt), ...await text.contents(image)] : [];
}

function altText(drawing: Element): string[] {
  return [textOf(child(drawing, "title")), textOf(child(drawing, "desc"))];
}

/** The root of the document that a frame shows, which is in the frame or in a folder. */
async function objectIn(frame: Element, { office }: Canvas): Promise<Element | undefined> {
  const object = child(frame, "object");
  if (!object) return undefined;
  if (!objects.has(object)) {
    const folder = prefixed(object, "href");
    const root = folder
      ? await office.optional(resolve("", `${folder}/content.xml`), { mixed: true })
      : child(object, "math") ?? child(object, "document");
    objects.set(object, root);
  }
  return objects.get(object);
}
