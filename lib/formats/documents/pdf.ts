/** Reads a PDF page by page, with pdf.js to find the text and `pdf/` to lay it out. */

import { Failure } from "../../base/failure.ts";
import { MAX_PIXELS, type Pixels } from "../images/pixels.ts";
import { Budget, damaged } from "./budget.ts";
import { Hyphens } from "./pdf/hyphens.ts";
import { type Pdf, withPdf } from "./pdf/open.ts";
import { type PageContent, readPage } from "./pdf/page.ts";
import { statedPageCount } from "./pdf/page_count.ts";
import { checkStreams, unpacks } from "./pdf/streams.ts";
import type { Block, Reader, ReaderOptions } from "./reader.ts";

export const pdf: Reader = { blocks, picture };

const SKIPPED: PageContent = { parts: [], extras: [], isScan: false, isGarbled: false };

async function blocks(
  bytes: Uint8Array,
  budget: Budget,
  { onlyPages }: ReaderOptions,
): Promise<Block[]> {
  const { areIntact, pictures } = await checkStreams(bytes, budget);
  return await withPdf(bytes, { maxPixels: 0 }, async (file) => {
    const pages: (PageContent | undefined)[] = [];
    for (let number = 1; number <= file.numPages; number++) {
      budget.reserve(headingOf(number, file.numPages).length);
      const isWanted = onlyPages?.(number) ?? true;
      const hasPictures = pictures.length > 0;
      pages.push(isWanted ? await readPage(file, budget, { number, hasPictures }) : SKIPPED);
    }
    const notes = await notesOn(file);
    const stated = statedPageCount(bytes) ?? 0;
    const arePagesLost = stated > pages.length;
    const hasText = pages.some((page) => page && page.parts.length + page.extras.length > 0);
    if (pages.length === 0) throw damaged("it has no pages");
    if (!hasText && !onlyPages && notes.length === 0) {
      throw withoutText(pages, areIntact && !arePagesLost);
    }
    if (arePagesLost) {
      notes.push(
        `[It is damaged: it names ${stated} pages, and only ${pages.length} can be found]`,
      );
    }
    const texts = pages.flatMap((page) => page?.parts.flat(2) ?? []);
    const hyphens = new Hyphens(texts);
    const emptyNote = `[This page has no text${areIntact ? "" : ", or is damaged"}]`;
    const result: Block[] = notes.map((note) => budget.text(note));
    for (const [at, page] of pages.entries()) {
      await budget.checkpoint();
      let text = headingOf(at + 1, pages.length);
      if (page !== SKIPPED) text += `\n${await textOf(page, { hyphens, budget }) || emptyNote}`;
      result.push({ section: "page", text, isScan: page?.isScan });
    }
    return result;
  });
}

function headingOf(number: number, count: number): string {
  return `--- Page ${number} of ${count} ---`;
}

function withoutText(pages: (PageContent | undefined)[], areIntact: boolean): Failure {
  if (pages.some((page) => page?.isScan)) {
    const all = pages.length > 1 ? `1-${pages.length}` : "1";
    return new Failure(
      `it has no text layer, so it is probably scanned; pass pages="${all}" for pictures of it, ` +
        "or run OCR on it first",
    );
  }
  if (!areIntact || pages.includes(undefined)) return damaged("its pages cannot be read");
  return new Failure(
    "it has no text layer: its pages are blank, or their letters are drawn as shapes; " +
      "run OCR on it first",
  );
}

/** What the document holds outside its pages. */
async function notesOn(file: Pdf): Promise<string[]> {
  const attached = await file.getAttachments().catch(() => undefined);
  const names = [...attached?.values() ?? []].map(({ filename }) => filename);
  const notes = names.length > 0 ? [`[Attached files, not shown: ${names.join(", ")}]`] : [];
  // Such a form has one ordinary page, which asks for another viewer.
  const about = file.numPages === 1 ? await file.getMetadata().catch(() => undefined) : undefined;
  const { IsXFAPresent, IsAcroFormPresent }: Record<string, unknown> = { ...about?.info };
  if (IsXFAPresent && !IsAcroFormPresent) {
    notes.push(
      "[This is an XFA form, whose content is not shown; print it to PDF in Adobe Reader]",
    );
  }
  return notes;
}

async function textOf(
  page: PageContent | undefined,
  { hyphens, budget }: { hyphens: Hyphens; budget: Budget },
): Promise<string> {
  if (!page) return "[This page is damaged]";
  const parts: string[] = [];
  if (page.isGarbled) parts.push("[A font on this page does not say which characters it draws]");
  if (page.isScan) {
    parts.push(`[This page ${page.parts.length > 0 ? "is mostly a picture" : "has no text"}]`);
  }
  for (const part of page.parts) {
    if (typeof part === "string") parts.push(hyphens.rejoin(part));
    else {
      const rows = part.map((row) => row.map((cell) => asOneLine(hyphens.rejoin(cell))));
      parts.push(`\n${await budget.table(rows)}\n`);
    }
  }
  const text = [...parts, ...page.extras].join("\n").replaceAll("\n\n\n", "\n\n").trim();
  return text.replace(/\ufffd[\ufffd ]*\ufffd/g, "\ufffd\ufffd");
}

/** Chinese and Japanese put no space between words. */
function asOneLine(text: string): string {
  return text.replace(/(?<=[\u3000-\u9fff])\n(?=[\u3000-\u9fff])/g, "").replaceAll("\n", " ");
}

async function picture(
  bytes: Uint8Array,
  budget: Budget,
  { page }: { page: number },
): Promise<Pixels | undefined> {
  const { checkpoint } = budget;
  for (const stream of (await checkStreams(bytes, budget)).pictures) {
    await unpacks(stream, { budget: new Budget({ maxBytes: MAX_PIXELS * 4, checkpoint }) });
  }
  const { pictureOf } = await import("./pdf/picture.ts");
  return await withPdf(
    bytes,
    { maxPixels: MAX_PIXELS },
    (file) => pictureOf(file, { page, checkpoint }),
  );
}
