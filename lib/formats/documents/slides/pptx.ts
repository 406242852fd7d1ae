/** A presentation slide by slide: the title, other shapes and tables, then notes and comments. */

import { damaged } from "../budget.ts";
import { altText, graphicText, plainText } from "../drawing.ts";
import {
  commentMark,
  objectMark,
  slideStart,
  speakerNotes,
  templateMarks,
} from "../markup/marks.ts";
import { joined, table } from "../markup/table.ts";
import { linkOf, OfficePackage, type Relations, targetOf } from "../office_package.ts";
import type { Block, Reader } from "../reader.ts";
import { child, type Element, find, isTrue, textOf } from "../xml.ts";
import { Layouts, placeholderOf, showsTemplate } from "./pptx_layouts.ts";
import { bodyText, type Slide } from "./pptx_text.ts";

export const reader: Reader = {
  blocks: (bytes, budget) => pptxBlocks(new OfficePackage(bytes, budget)),
};

async function pptxBlocks(office: OfficePackage): Promise<Block[]> {
  const main = await office.mainPart();
  const root = await office.read(main);
  if (root.name !== "presentation") throw damaged("the archive holds no PowerPoint presentation");
  const parts = await office.relations(main);
  const authors = await readAuthors(office, parts);
  const layouts = new Layouts(office, child(root, "sldSz"));
  // Part names keep their numbers when slides are moved; only this list has the order.
  const entries = find(child(root, "sldIdLst"), "sldId");

  const blocks: Block[] = [];
  const said = new Set<string>();
  for (const [index, entry] of entries.entries()) {
    const part = linkOf(entry, parts);
    const content = await office.read(part);
    const relations = await office.relations(part ?? "");
    const hidden = !isTrue(content.attributes.show ?? "1");
    blocks.push(slideStart(index + 1, { total: entries.length, hidden }, office.budget));

    const slide = { office, relations, layout: await layouts.of(relations) };
    const shapes = shapesOf(content);
    for (const shape of shapes.filter(isTitle)) {
      const title = await shapeText(shape, slide);
      if (title) blocks.push(`## ${title}`);
    }
    for (const shape of shapes) if (!isTitle(shape)) blocks.push(await shapeText(shape, slide));
    const inherited = showsTemplate(content) && slide.layout?.texts || [];
    for (const mark of templateMarks(inherited, said)) blocks.push(office.budget.text(mark));
    blocks.push(await notesText(slide));
    for (const comment of find(await office.related(relations, "comments"), "cm")) {
      for (const each of [comment, ...find(comment, "reply")]) {
        const text = textOf(child(each, "text")) || plainText(child(each, "txBody"));
        blocks.push(office.budget.text(commentMark(text, authors.get(each.attributes.authorId))));
      }
    }
  }
  return blocks;
}

/** Older and newer comments each have a list of their own. */
async function readAuthors(office: OfficePackage, parts: Relations): Promise<Map<string, string>> {
  const authors = [
    ...find(await office.related(parts, "commentAuthors"), "cmAuthor"),
    ...find(await office.related(parts, "authors"), "author"),
  ];
  return new Map(authors.map(({ attributes: { id, name } }) => [id, name]));
}

/** The shapes of a slide, without the date and number that every slide repeats. */
function shapesOf(slide: Element | undefined): Element[] {
  return find(slide, "sp", "pic", "graphicFrame", "grpSp")
    .filter((shape) => !/^(dt|sldNum|sldImg)$/.test(placeholderOf(shape)?.type ?? ""));
}

function isTitle(shape: Element): boolean {
  return /^(title|ctrTitle)$/.test(placeholderOf(shape)?.type ?? "");
}

async function notesText({ office, relations }: Slide): Promise<string> {
  const part = targetOf(relations, "notesSlide");
  if (part === undefined) return "";
  const page = { office, relations: await office.relations(part) };
  const texts: string[] = [];
  for (const shape of shapesOf(await office.optional(part))) {
    texts.push(await shapeText(shape, page));
  }
  return speakerNotes(texts);
}

async function shapeText(shape: Element, slide: Slide): Promise<string> {
  await slide.office.budget.checkpoint();
  const text = await contentOf(shape, slide);
  return text && isTrue(find(shape, "cNvPr")[0]?.attributes.hidden) ? `[hidden: ${text}]` : text;
}

async function contentOf(shape: Element, slide: Slide): Promise<string> {
  const { budget } = slide.office;
  if (shape.name === "grpSp") {
    const alt = altText(shape);
    const texts = alt.some(Boolean) ? [budget.text(objectMark("Drawing", ...alt))] : [];
    for (const each of shapesOf(shape)) texts.push(await shapeText(each, slide));
    return joined(texts, "\n\n");
  }
  if (shape.name === "sp") {
    const alt = altText(shape);
    const kind = child(shape, "spPr", "blipFill") ? "Picture" : alt.some(Boolean) && "Drawing";
    return bodyText(shape, slide) || (kind ? budget.text(objectMark(kind, ...alt)) : "");
  }
  const [grid] = find(shape, "tbl");
  if (!grid) return graphicText(shape, slide);
  const rows = find(grid, "tr").map((row) =>
    find(row, "tc").map((cell) => {
      const { hMerge, vMerge } = cell.attributes;
      const joins = isTrue(vMerge)
        ? "above" as const
        : isTrue(hMerge)
        ? "left" as const
        : undefined;
      return { text: joins ? "" : bodyText(cell, slide), joins };
    })
  );
  return table(rows, budget);
}
