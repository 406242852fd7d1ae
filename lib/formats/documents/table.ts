/** The one list of document formats, which reading, searching and fetching all go by. */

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
}

const TABLE = {
  pdf: {
    container: "pdf",
    names: /\.pdf$/i,
  },
  docx: {
    container: "zip",
    names: /\.do[ct][xm]$/i,
    mark: /^word\/(_rels\/)?document\d*\.xml/,
  },
  doc: {
    container: "ole",
    names: /\.do[ct]$/i,
    mark: /^WordDocument$/i,
  },
  rtf: {
    container: "text",
    names: /\.rtf$/i,
    mark: /^\{\\rtf/,
    start: /^\s{1,50}\{\\rtf/,
  },
  odt: {
    container: "zip",
    names: /\.(o[dt]t|odm)$/i,
    mark: /^application\/vnd\.oasis\.opendocument\.text/,
  },
  xlsx: {
    container: "zip",
    names: /\.xl[st][xm]$/i,
    mark: /^xl\/(_rels\/)?workbook\.xml|^xl\/worksheets\/[^/]*\.xml$/,
    hasStoredValues: true,
  },
  xlsb: {
    container: "zip",
    names: /\.xlsb$/i,
    mark: /^xl\/workbook\.bin$/,
    hasStoredValues: true,
  },
  xls: {
    container: "ole",
    names: /\.xl[st]$/i,
    mark: /^(Work)?book$/i,
    bareType: "application/vnd.ms-excel",
    hasStoredValues: true,
  },
  ods: {
    container: "zip",
    names: /\.o[dt]s$/i,
    mark: /^application\/vnd\.oasis\.opendocument\.spreadsheet/,
    hasStoredValues: true,
  },
  pptx: {
    container: "zip",
    names: /\.p(pt|ps|ot)[xm]$/i,
    mark: /^ppt\/(_rels\/)?presentation\.xml|^ppt\/slide.*\.xml/,
  },
  odp: {
    container: "zip",
    names: /\.o[dt][pg]$/i,
    mark: /^application\/vnd\.oasis\.opendocument\.(presentation|graphics)/,
  },
  epub: {
    container: "zip",
    names: /\.epub$/i,
    mark: /^application\/epub\+zip|^META-INF\/container\.xml$/,
  },
  notebook: {
    container: "text",
    names: /\.ipynb$/i,
    start: /^\s*\{/,
  },
  eml: {
    container: "text",
    names: /\.eml$/i,
    start: /^(?:From |[!-9;-~]+[ \t]*:)/,
    memberNoun: "attachment",
  },
  msg: {
    container: "ole",
    names: /\.(msg|oft)$/i,
    mark: /^__properties_version1\.0$/,
    memberNoun: "attachment",
  },
  zip: {
    container: "zip",
    names: /\.zip$/i,
    memberNoun: "file",
    isArchive: true,
  },
} satisfies Record<string, DocumentFormat>;

/** A format whose text can be extracted. */
export type DocumentKind = keyof typeof TABLE;

export const FORMATS: Record<DocumentKind, DocumentFormat> = TABLE;
