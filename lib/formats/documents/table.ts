/** The one list of document formats, which reading, searching and fetching all go by. */

import type { Budget } from "./budget.ts";
import type { OfficePackage } from "./office_package.ts";
import type { Block, Reader, ReaderOptions } from "./reader.ts";

export interface DocumentFormat {
  /** What holds it. A `text` format has a source, which `raw` shows and which can be edited. */
  container: "zip" | "ole" | "pdf" | "text";
  /** The names that it goes by. A name alone never makes a document. */
  names: RegExp;
  /**
   * What proves it, whatever the name: the name of a zip entry, the content of the entry
   * `mimetype`, the name of a stream at the top of an OLE file, or the start of a text.
   */
  mark?: RegExp;
  /** How a text must start for its name to be believed. */
  start?: RegExp;
  /** Whether its reader heeds `raw`. */
  hasStoredValues?: boolean;
  /** What the files inside it are called, if its reader has `members`. */
  memberNoun?: string;
  /** Whether its text is only a list of its members. It is never held whole, so any size will do. */
  isArchive?: boolean;
  /** Readers and their libraries are loaded on first use. */
  load(): Promise<Reader>;
}

const TABLE = {
  pdf: {
    container: "pdf",
    names: /\.pdf$/i,
    load: async () => ({ blocks: (await import("./pdf.ts")).pdfBlocks }),
  },
  docx: {
    container: "zip",
    names: /\.do[ct][xm]$/i,
    mark: /^word\/(_rels\/)?document\d*\.xml/,
    load: async () => packaged((await import("./docx.ts")).docxBlocks),
  },
  xlsx: {
    container: "zip",
    names: /\.xl[st][xm]$/i,
    mark: /^xl\/(_rels\/)?workbook\.xml|^xl\/worksheets\/.*\.xml/,
    load: async () => packaged((await import("./xlsx.ts")).xlsxBlocks),
  },
  pptx: {
    container: "zip",
    names: /\.p(pt|ps|ot)[xm]$/i,
    mark: /^ppt\/(_rels\/)?presentation\.xml|^ppt\/slide.*\.xml/,
    load: async () => packaged((await import("./pptx.ts")).pptxBlocks),
  },
  notebook: {
    container: "text",
    names: /\.ipynb$/i,
    start: /^\s*\{/,
    load: async () => ({ blocks: (await import("./notebook.ts")).notebookBlocks }),
  },
  eml: {
    container: "text",
    names: /\.eml$/i,
    start: /^(?:From |[!-9;-~]+[ \t]*:)/,
    memberNoun: "attachment",
    load: async () => (await import("./mail/eml.ts")).reader,
  },
  msg: {
    container: "ole",
    names: /\.(msg|oft)$/i,
    mark: /^__properties_version1\.0$/,
    memberNoun: "attachment",
    load: async () => (await import("./mail/msg.ts")).reader,
  },
  zip: {
    container: "zip",
    names: /\.zip$/i,
    memberNoun: "file",
    isArchive: true,
    load: async () => (await import("./archive.ts")).reader,
  },
} satisfies Record<string, DocumentFormat>;

/** A format whose text can be extracted. */
export type DocumentKind = keyof typeof TABLE;

export const FORMATS: Record<DocumentKind, DocumentFormat> = TABLE;

async function packaged(
  read: (office: OfficePackage, budget: Budget, options: ReaderOptions) => Promise<Block[]>,
): Promise<Reader> {
  const { OfficePackage } = await import("./office_package.ts");
  return {
    blocks: (bytes, budget, options) => read(new OfficePackage(bytes, budget), budget, options),
  };
}
