import { quote } from "../../base/failure.ts";
import { Budget, type ExtractOptions } from "./budget.ts";
import type { Reader, SectionStart } from "./reader.ts";
import { type DocumentKind, FORMATS } from "./table.ts";

export type { ExtractOptions };

/** A page, a slide or the like, and where it starts in the text. */
export interface Section extends Pick<SectionStart, "name" | "isScan"> {
  kind: SectionStart["section"];
  /** Its first line, from 1. */
  line: number;
  /** Such as `page 3` or `sheet "Q1"`. A name in it is not masked. */
  label: string;
}

export interface Extracted {
  /** With Markdown for its structure, and "\n" line ends. */
  text: string;
  sections: Section[];
}

/**
 * Extracts a document's text. `bytes` is left as it was.
 *
 * @throws {Failure} With a clause that gives the cause and the way out, if the document is
 * encrypted, damaged or over the limit.
 */
export async function extractDocument(
  format: DocumentKind | Reader,
  bytes: Uint8Array,
  options: ExtractOptions,
): Promise<Extracted> {
  const reader = typeof format === "string" ? await FORMATS[format].load() : format;
  const budget = new Budget(options);
  const texts: string[] = [];
  const sections: Section[] = [];
  let line = 1;
  const { raw = false, onlySheet } = options;
  for (const block of await reader.blocks(bytes, budget, { raw, onlySheet })) {
    if (typeof block !== "string") {
      const { section: kind, name, isScan } = block;
      const label = `${kind} ${name ? quote(name) : sections.length + 1}`;
      sections.push({ kind, name, isScan, line, label });
    }
    const text = (typeof block === "string" ? block : block.text).replace(/\r\n?/g, "\n");
    if (text === "") continue;
    texts.push(text);
    line += 2;
    for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) line++;
  }
  const text = texts.length === 0 ? "" : `${texts.join("\n\n")}\n`;
  // The running count leaves out separators.
  if (text.length > options.maxBytes) budget.reserve(Infinity);
  return { text, sections };
}

/** The text alone of {@linkcode extractDocument}. */
export async function extractText(
  format: DocumentKind | Reader,
  bytes: Uint8Array,
  options: ExtractOptions,
): Promise<string> {
  return (await extractDocument(format, bytes, options)).text;
}
