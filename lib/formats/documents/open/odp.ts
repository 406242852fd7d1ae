/** OpenDocument presentations and drawings, shown as PowerPoint's are. */

import type { Budget } from "../budget.ts";
import { commentMark, slideStart, speakerNotes } from "../markup/marks.ts";
import { joined } from "../markup/table.ts";
import type { Block, Reader } from "../reader.ts";
import { child, type Element, prefixed } from "../xml.ts";
import { drawingBlocks, isDrawing } from "./drawings.ts";
import { OpenPackage } from "./package.ts";
import { authorOf } from "./runs.ts";
import type { OpenText } from "./text.ts";

export const reader: Reader = {
  async blocks(bytes: Uint8Array, budget: Budget): Promise<Block[]> {
    const file = await OpenPackage.open(bytes, budget);
    const slides: { hidden: boolean; blocks: string[] }[] = [];
    await file.read(["presentation", "drawing"], async (page, text) => {
      if (page.name !== "page") return;
      text.listsRunOn = true;
      const { hidden = false } = text.styles.get("drawing-page", prefixed(page, "style-name"));
      slides.push({ hidden, blocks: await slideBlocks(page, text) });
    });
    const body = slides.flatMap(({ hidden, blocks }, index) => [
      slideStart(index + 1, { total: slides.length, hidden }, budget),
      ...blocks,
    ]);
    return [...body, ...file.notes.around([])];
  },
};

async function slideBlocks(page: Element, text: OpenText): Promise<string[]> {
  const titles: string[] = [];
  const others: string[] = [];
  for (const shape of shapesOf(page)) {
    const words = joined(await drawingBlocks(shape, text));
    if (words && prefixed(shape, "class") === "title") titles.push(`## ${words}`);
    else others.push(words);
  }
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
