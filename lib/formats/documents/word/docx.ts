/** Word documents as Markdown: the body, then notes, headers and footers. */

import { damaged } from "../budget.ts";
import { graphicText } from "../drawing.ts";
import { layered } from "../markup/line.ts";
import { paragraph } from "../markup/marks.ts";
import { Notes } from "../markup/notes.ts";
import { type Cell, joined, table } from "../markup/table.ts";
import { linkOf, OfficePackage } from "../office_package.ts";
import type { Reader } from "../reader.ts";
import { child, type Element, find, prefixed, whole } from "../xml.ts";
import { importedText } from "./docx_imports.ts";
import { addRuns, type Context, isRemoved } from "./docx_runs.ts";
import { paragraphFormatting, readDefinitions, runFormatting, valueOf } from "./docx_styles.ts";
import { FieldLine } from "../flow/fields.ts";
import { placeOf } from "../flow/formatting.ts";

export const reader: Reader = {
  blocks: (bytes, budget) => docxBlocks(new OfficePackage(bytes, budget)),
};

async function docxBlocks(office: OfficePackage): Promise<string[]> {
  const main = await office.mainPart();
  const relations = await office.relations(main);
  const context: Context = {
    office,
    relations,
    ...readDefinitions(
      await office.related(relations, "styles"),
      await office.related(relations, "numbering"),
    ),
    notes: new Notes(office.budget),
    line: new FieldLine(office.budget),
    floating: [],
  };
  const blocks: string[] = [];
  const root = await office.read(main, {
    within: ["body"],
    visit: (element) => render(element, context, blocks),
  });
  if (root.name !== "document") throw damaged("the archive holds no Word document");

  const { notes } = context;
  for (const { type, target } of relations.values()) {
    if (!/^(footnotes|endnotes|comments|header|footer)$/.test(type)) continue;
    const part = await office.optional(target);
    if (!part) continue;
    const inner = { ...context, relations: await office.relations(target) };
    if (type === "header" || type === "footer") notes.addMargin(type, await contents(part, inner));
    else {
      const kind = type === "comments" ? "comment" : type === "endnotes" ? "endnote" : "footnote";
      for (const note of part.children) {
        // The others are the lines that set notes off from the page.
        if ((prefixed(note, "type") ?? "normal") !== "normal") continue;
        const [id, author] = [prefixed(note, "id"), prefixed(note, "author")];
        notes.add(kind, { id, author, blocks: await contents(note, inner) });
      }
    }
  }
  return notes.around([...blocks, context.line.take()]);
}

async function render(element: Element, context: Context, blocks: string[]): Promise<void> {
  const { name } = element;
  if (name.endsWith("Pr") || isRemoved(element, context)) return;
  if (name === "tbl") blocks.push(context.line.take(), await tableText(element, context));
  else if (name === "drawing" || name === "graphicFrame") {
    blocks.push(await graphicText(element, context));
  } else if (name === "altChunk") {
    blocks.push(await importedText(context.office, linkOf(element, context.relations)));
  } else if (name === "p" || name === "oMathPara" || name === "oMath") {
    blocks.push(paragraphText(element, context));
    for (const box of context.floating.splice(0)) blocks.push(...await contents(box, context));
  } else for (const each of element.children) await render(each, context, blocks);
}

/** The blocks of a part of the document that fields do not reach out of. */
async function contents(element: Element, context: Context): Promise<string[]> {
  const blocks: string[] = [];
  const line = new FieldLine(context.office.budget);
  await render(element, { ...context, line }, blocks);
  return [...blocks, line.take()];
}

function paragraphText(element: Element, context: Context): string {
  const properties = child(element, "pPr");
  const style = context.styles.get(valueOf(properties, "pStyle") ?? "");
  const format = layered(style, paragraphFormatting(properties));
  format.size ??= context.size;
  addRuns(element, format, context);
  const { deleted, hidden } = layered(format, runFormatting(child(properties, "rPr")));
  if (deleted) context.notes.hasChanges = true;
  // A paragraph whose end is deleted runs on into the next.
  if (deleted || format.isDropCap) return "";
  const text = context.line.take();
  // What leaves no line on the page takes no number.
  if (text === "" && (hidden || child(properties, "sectPr"))) return "";
  return paragraph(text, placeOf(format, context.lists), context.office.budget);
}

async function tableText(element: Element, context: Context): Promise<string> {
  const rows: Cell[][] = [];
  for (const row of find(element, "tr")) {
    await context.office.budget.checkpoint();
    if (child(row, "trPr")?.children.some((each) => isRemoved(each, context))) continue;
    // Word allows no wider table.
    const skipped = whole(valueOf(row, "trPr", "gridBefore"), 63) ?? 0;
    const cells: Cell[] = Array.from({ length: skipped }, () => ({ text: "" }));
    for (const cell of find(row, "tc")) {
      const properties = child(cell, "tcPr");
      const continues = (name: string): boolean =>
        child(properties, name) !== undefined && valueOf(properties, name) !== "restart";
      cells.push({
        text: joined(await contents(cell, context)),
        columns: whole(valueOf(properties, "gridSpan")),
        joins: continues("vMerge") ? "above" : continues("hMerge") ? "left" : undefined,
      });
    }
    rows.push(cells);
  }
  return table(rows, context.office.budget);
}
