/** The pictures, charts and diagrams that Word, Excel and PowerPoint share (DrawingML). */

import { objectMark } from "./markup/marks.ts";
import { joined } from "./markup/table.ts";
import { linkOf, type OfficePackage, type Relations } from "./office_package.ts";
import { loadDisplay } from "./sheets/values.ts";
import { child, type Element, find, prefixed, textOf, whole } from "./xml.ts";

/** The part in which a drawing stands. */
export interface Host {
  office: OfficePackage;
  relations: Relations;
}

/** A row or a column of a chart's data. */
interface Series {
  name: string;
  labels: Map<number, string>;
  values: Map<number, string>;
}

/** What the author wrote for those who cannot see a drawing. */
export function altText(drawing: Element): string[] {
  const { title = "", descr = "" } = find(drawing, "docPr", "cNvPr")[0]?.attributes ?? {};
  return [title, descr];
}

/** Whether a drawing is a chart or a diagram, whose content has a part of its own. */
export function hasOwnPart(graphicData: Element | undefined): boolean {
  return (child(graphicData, "chart") ?? child(graphicData, "relIds")) !== undefined;
}

/** The mark of a drawing, and below it a diagram's text or a chart's data. */
export async function graphicText(
  drawing: Element,
  { office, relations }: Host,
  { withData = true } = {},
): Promise<string> {
  const { budget } = office;
  const alt = altText(drawing);
  const [reference] = find(drawing, "chart", "relIds", "oleObj");
  if (!reference) {
    const [media] = find(drawing, "videoFile", "audioFile");
    const kind = !media ? "Picture" : media.name === "videoFile" ? "Video" : "Sound";
    return budget.text(objectMark(kind, ...alt));
  }
  if (reference.name === "oleObj") {
    return budget.text(objectMark("Embedded object", reference.attributes.progId, ...alt));
  }
  if (reference.name === "relIds") {
    const data = await office.optional(relations.get(prefixed(reference, "dm") ?? "")?.target);
    return budget.text(joined([objectMark("Diagram", ...alt), plainText(data)]));
  }
  const space = await office.optional(linkOf(reference, relations));
  const chart = child(space, "chart");
  const axes = find(child(chart, "plotArea"), "title").map(nameOf).filter(Boolean);
  const mark = budget.text(objectMark(
    "Chart",
    nameOf(child(chart, "title")),
    ...alt,
    axes.length > 0 ? `axes: ${axes.join(", ")}` : "",
  ));
  return space && withData ? joined([mark, await chartTable(space, office)]) : mark;
}

/** The paragraphs below an element, without their looks. */
export function plainText(element: Element | undefined): string {
  const words = (paragraph: Element): string =>
    find(paragraph, "t", "br").map(({ name, text }) => name === "br" ? "\n" : text).join("");
  return joined(find(element, "p").map((paragraph) => words(paragraph).trim()));
}

/** A title or the name of a series, which is typed in or taken from a cell. */
function nameOf(element: Element | undefined): string {
  return find(element, "v").map(textOf).join(" ") || plainText(child(element, "tx") ?? element);
}

/** The values that the chart was last drawn from, with a column for each series. */
async function chartTable(space: Element, { budget }: OfficePackage): Promise<string> {
  const display = await loadDisplay();
  function points(source: Element | undefined): Map<number, string> {
    const found = new Map<number, string>();
    const levels = find(source, "lvl");
    const code = find(source, "formatCode")[0]?.text;
    for (const level of levels.length > 0 ? levels : [source]) {
      for (const point of find(level, "pt")) {
        const index = whole(point.attributes.idx) ?? 0;
        const stored = textOf(point).trim();
        const isNumber = code !== undefined && stored !== "" && Number.isFinite(Number(stored));
        const text = isNumber ? display(Number(stored), { code }) : stored;
        // Levels of categories come from the innermost out.
        found.set(index, found.has(index) ? `${text} ${found.get(index)}` : text);
      }
    }
    return found;
  }

  // The charts that came with Office 2016 keep their data apart from their series.
  const apart = find(child(space, "chartData"), "data");
  const all: Series[] = [];
  for (const [index, series] of find(space, "ser", "series").entries()) {
    await budget.checkpoint();
    const name = nameOf(child(series, "tx")) || `Series ${index + 1}`;
    const [data, sizes] = [apart[index], child(series, "bubbleSize")];
    const labels = points(child(series, "cat") ?? child(series, "xVal") ?? child(data, "strDim"));
    const values = points(child(series, "val") ?? child(series, "yVal") ?? child(data, "numDim"));
    all.push({ name, labels, values });
    if (sizes) all.push({ name: `${name} (size)`, labels, values: points(sizes) });
  }

  const header = [""];
  // Series share a row where they share a label. Those of a scatter chart may not.
  const rows = new Map<string, { index: number; cells: string[] }>();
  for (const { name, labels, values } of all) {
    const column = header.push(budget.text(name)) - 1;
    for (const [index, value] of values) {
      const label = labels.get(index) ?? all[0].labels.get(index) ?? String(index + 1);
      const key = budget.text(`${index} ${label}`);
      if (!rows.has(key)) rows.set(key, { index, cells: [label] });
      const { cells } = rows.get(key)!;
      budget.reserve(Math.max(0, column - cells.length));
      cells[column] = budget.text(value);
    }
  }
  const ordered = [...rows.values()].sort((a, b) => a.index - b.index).map(({ cells }) => cells);
  return rows.size > 0 ? budget.table([header, ...ordered]) : "";
}
