/** OpenDocument presentations and drawings, shown as PowerPoint's are. */

import type { Budget } from "../budget.ts";
import { commentMark, slideStart, speakerNotes, templateMarks } from "../markup/marks.ts";
import { joined } from "../markup/table.ts";
import type { Block, Reader } from "../reader.ts";
import { child, type Element, find, prefixed, textOf } from "../xml.ts";
import { drawingBlocks, isDrawing } from "./drawings.ts";
import { OpenPackage } from "./package.ts";
import { authorOf } from "./runs.ts";
import type { OpenText } from "./text.ts";

export const reader: Reader = {
  async blocks(bytes: Uint8Array, budget: Budget): Promise<Block[]> {
    const file = await OpenPackage.open(bytes, budget);
    const slides: { hidden: boolean; blocks: string[] }[] = [];
    const template = await Template.read(file);
    await file.read(["presentation", "drawing"], async (page, text) => {
      if (page.name !== "page") return template.declare(page);
      text.listsRunOn = true;
      const { hidden = false } = text.styles.get("drawing-page", prefixed(page, "style-name"));
      slides.push({ hidden, blocks: await slideBlocks(page, text, template) });
    });
    const body = slides.flatMap(({ hidden, blocks }, index) => [
      slideStart(index + 1, { total: slides.length, hidden }, budget),
      ...blocks,
    ]);
    return [...body, ...file.notes.around([])];
  },
};

/** The text that slides show from their master pages, and from the footers that they name. */
class Template {
  readonly #texts = new Map<string, string[]>();
  readonly #said = new Set<string>();

  static async read(file: OpenPackage): Promise<Template> {
    const template = new Template();
    const text = file.textOf(file.common);
    for (const master of find(child(file.common, "master-styles"), "master-page")) {
      const texts: string[] = [];
      for (const shape of shapesOf(master)) {
        const isFixed = /^(header|footer|)$/.test(prefixed(shape, "class") ?? "");
        if (!isFixed || find(shape, "image", "page-number").length > 0) continue;
        texts.push(joined(await drawingBlocks(shape, text)));
      }
      template.#texts.set(`master-page ${prefixed(master, "name")}`, texts);
    }
    return template;
  }

  declare(element: Element): void {
    const kind = /^(header|footer)-decl$/.exec(element.name)?.[1];
    if (kind) this.#texts.set(`use-${kind} ${prefixed(element, "name")}`, [textOf(element).trim()]);
  }

  marksOf(page: Element): string[] {
    const texts = ["master-page", "use-header", "use-footer"]
      .flatMap((kind) => this.#texts.get(`${kind} ${prefixed(page, `${kind}-name`)}`) ?? []);
    return templateMarks(texts, this.#said);
  }
}

async function slideBlocks(page: Element, text: OpenText, template: Template): Promise<string[]> {
  const titles: string[] = [];
  const others: string[] = [];
  for (const shape of shapesOf(page)) {
    const words = joined(await drawingBlocks(shape, text));
    if (words && prefixed(shape, "class") === "title") titles.push(`## ${words}`);
    else others.push(words);
  }
  for (const mark of template.marksOf(page)) others.push(text.office.budget.text(mark));
  const notes: string[] = [];
  for (const shape of shapesOf(child(page, "notes"))) {
    notes.push(joined(await drawingBlocks(shape, text)));
  }
  others.push(speakerNotes(notes));
  for (const comment of page.children.filter(({ name }) => name === "annotation")) {
    others.push(commentMark(joined(await text.contents(comment)), authorOf(comment)));
  }
  return [...titles, ...others];
}

/** Without the date and number that every slide repeats. */
function shapesOf(page: Element | undefined): Element[] {
  return (page?.children ?? [])
    .flatMap((each) => each.name === "a" || each.name === "g" ? shapesOf(each) : each)
    .filter((each) =>
      isDrawing(each) && !/^(date-time|page-number)$/.test(prefixed(each, "class") ?? "")
    );
}
