import { type Budget, damaged } from "./budget.ts";
import {
  child,
  type Element,
  find,
  linkOf,
  type OfficePackage,
  type Relations,
  targetOf,
} from "./office_package.ts";

interface Context {
  budget: Budget;
  relations: Relations;
}

/** Renders a presentation slide by slide: the title, other shapes and tables, then the notes. */
export async function pptxBlocks(office: OfficePackage, budget: Budget): Promise<string[]> {
  const main = await office.mainPart();
  const root = await office.read(main);
  if (root.name !== "presentation") throw damaged("the archive holds no PowerPoint presentation");
  const slideParts = await office.relations(main);
  // Part names keep their numbers when slides are moved; only this list has the order.
  const slides = find(child(root, "sldIdLst"), "sldId");

  const blocks: string[] = [];
  for (const [index, entry] of slides.entries()) {
    const part = linkOf(entry, slideParts);
    const slide = await office.read(part);
    const relations = await office.relations(part ?? "");
    const hidden = /^(0|false)$/.test(slide.attributes.show ?? "") ? " (hidden)" : "";
    blocks.push(budget.text(`--- Slide ${index + 1} of ${slides.length}${hidden} ---`));

    const context = { budget, relations };
    const shapes = shapesOf(slide);
    for (const shape of shapes.filter(isTitle)) {
      const title = shapeText(shape, context);
      if (title) blocks.push(`## ${title}`);
    }
    for (const shape of shapes.filter((shape) => !isTitle(shape))) {
      blocks.push(shape.name === "tbl" ? await table(shape, context) : shapeText(shape, context));
    }
    // The text of SmartArt lives in a part of its own.
    for (const { type, target } of relations.values()) {
      if (type !== "diagramData") continue;
      blocks.push(shapeText(await office.read(target), { budget, relations: new Map() }));
    }

    const notesPart = targetOf(relations, "notesSlide");
    if (notesPart === undefined) continue;
    const notesContext = { budget, relations: await office.relations(notesPart) };
    const notes = shapesOf(await office.read(notesPart))
      .map((shape) => shapeText(shape, notesContext)).filter(Boolean).join("\n");
    if (notes) blocks.push(`Speaker notes:\n${notes}`);
  }
  return blocks;
}

/** The shapes and tables of a slide, without the date and number that every slide repeats. */
function shapesOf(slide: Element): Element[] {
  return find(slide, "sp", "tbl").filter((shape) => !/^(dt|sldNum)$/.test(placeholderOf(shape)));
}

function placeholderOf(shape: Element): string {
  return child(shape, "nvSpPr", "nvPr", "ph")?.attributes.type ?? "";
}

function isTitle(shape: Element): boolean {
  return /^(title|ctrTitle)$/.test(placeholderOf(shape));
}

function table(element: Element, context: Context): Promise<string> {
  const rows = find(element, "tr").map((row) =>
    find(row, "tc").map((cell) => shapeText(cell, context))
  );
  return context.budget.table(rows);
}

function shapeText(shape: Element, context: Context): string {
  return find(shape, "p").map((each) => paragraph(each, context)).filter(Boolean).join("\n");
}

function paragraph(element: Element, { budget, relations }: Context): string {
  const text = find(element, "r", "fld", "br").map((run) => {
    if (run.name === "br") return "\n";
    const words = budget.text(child(run, "t")?.text ?? "");
    const url = linkOf(child(run, "rPr", "hlinkClick"), relations);
    // Links without a scheme jump to another slide.
    return url?.includes(":") && url !== words ? `[${words}](${budget.text(url)})` : words;
  }).join("").trimEnd();
  if (!text) return "";
  const properties = child(element, "pPr");
  const depth = Math.min(Number(properties?.attributes.lvl) >>> 0, 8);
  const listed = child(properties, "buChar") ?? child(properties, "buAutoNum");
  return budget.text("  ".repeat(depth) + (listed ? "- " : "")) + text;
}
