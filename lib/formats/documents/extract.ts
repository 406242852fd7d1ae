import { Budget, type ExtractOptions } from "./budget.ts";
import { docxBlocks } from "./docx.ts";
import type { DocumentKind } from "./kind.ts";
import { notebookBlocks } from "./notebook.ts";
import { OfficePackage } from "./office_package.ts";
import { pdfBlocks } from "./pdf.ts";
import { pptxBlocks } from "./pptx.ts";
import { xlsxBlocks } from "./xlsx.ts";

export type { ExtractOptions };

/**
 * Extracts a document's text, with Markdown for its structure and "\n" line ends. `bytes` is left
 * as it was.
 *
 * @throws {Failure} With a clause that gives the cause and the way out, if the document is
 * encrypted, scanned, damaged or over the limit.
 */
export async function extractText(
  kind: DocumentKind,
  bytes: Uint8Array,
  options: ExtractOptions,
): Promise<string> {
  const budget = new Budget(options);
  const blocks = (await blocksOf(kind, bytes, budget)).filter((block) => block !== "");
  const text = blocks.length === 0 ? "" : `${blocks.join("\n\n")}\n`.replace(/\r\n?/g, "\n");
  // The running count leaves out separators.
  if (text.length > options.maxBytes) budget.reserve(Infinity);
  return text;
}

function blocksOf(kind: DocumentKind, bytes: Uint8Array, budget: Budget): Promise<string[]> {
  if (kind === "pdf") return pdfBlocks(bytes, budget);
  if (kind === "notebook") return notebookBlocks(bytes, budget);
  const office = new OfficePackage(bytes, budget);
  return { docx: docxBlocks, xlsx: xlsxBlocks, pptx: pptxBlocks }[kind](office, budget);
}
