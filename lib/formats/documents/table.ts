/** The one list of document formats, which reading, searching and fetching all go by. */

import type { Reader } from "./reader.ts";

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
  /** The media type of the files that have no container around them. */
  bareType?: string;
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
    load: async () => (await import("./pdf.ts")).pdf,
  },
  docx: {
    container: "zip",
    names: /\.do[ct][xm]$/i,
    mark: /^word\/(_rels\/)?document\d*\.xml/,
    load: async () => (await import("./word/docx.ts")).reader,
  },
  doc: {
    container: "ole",
    names: /\.do[ct]$/i,
    mark: /^WordDocument$/i,
    load: async () => (await import("./word/doc.ts")).reader,
  },
  rtf: {
    container: "text",
    names: /\.rtf$/i,
    mark: /^\{\\rtf/,
    start: /^\s{1,50}\{\\rtf/,
    load: async () => (await import("./rtf/rtf.ts")).reader,
  },
  odt: {
    container: "zip",
    names: /\.(o[dt]t|odm)$/i,
    mark: /^application\/vnd\.oasis\.opendocument\.text/,
    load: async () => (await import("./open/odt.ts")).reader,
  },
  xlsx: {
    container: "zip",
    names: /\.xl[st][xm]$/i,
    mark: /^xl\/(_rels\/)?workbook\.xml|^xl\/worksheets\/[^/]*\.xml$/,
    hasStoredValues: true,
    load: async () => (await import("./sheets/xlsx.ts")).reader,
  },
  xlsb: {
    container: "zip",
    names: /\.xlsb$/i,
    mark: /^xl\/workbook\.bin$/,
    hasStoredValues: true,
    load: async () => (await import("./sheets/xlsx.ts")).reader,
  },
  xls: {
    container: "ole",
    names: /\.xl[st]$/i,
    mark: /^(Work)?book$/i,
    bareType: "application/vnd.ms-excel",
    hasStoredValues: true,
    load: async () => (await import("./sheets/xls.ts")).reader,
  },
  ods: {
    container: "zip",
    names: /\.o[dt]s$/i,
    mark: /^application\/vnd\.oasis\.opendocument\.spreadsheet/,
    hasStoredValues: true,
    load: async () => (await import("./open/ods.ts")).reader,
  },
  pptx: {
    container: "zip",
    names: /\.p(pt|ps|ot)[xm]$/i,
    mark: /^ppt\/(_rels\/)?presentation\.xml|^ppt\/slide.*\.xml/,
    load: async () => (await import("./slides/pptx.ts")).reader,
  },
  odp: {
    container: "zip",
    names: /\.o[dt][pg]$/i,
    mark: /^application\/vnd\.oasis\.opendocument\.(presentation|graphics)/,
    load: async () => (await import("./open/odp.ts")).reader,
  },
  epub: {
    container: "zip",
    names: /\.epub$/i,
    mark: /^application\/epub\+zip|^META-INF\/container\.xml$/,
    load: async () => (await import("./book/epub.ts")).reader,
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
