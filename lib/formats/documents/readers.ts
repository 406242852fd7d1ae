/**
 * Readers and their libraries are loaded on first use. They are listed apart from the table, as Deno
 * reads all that a thread might import before it starts, and a search's second thread needs none.
 */

import type { Reader } from "./reader.ts";
import { type DocumentFormat, type DocumentKind, FORMATS } from "./table.ts";

const READERS: Record<DocumentKind, () => Promise<Reader>> = {
  pdf: async () => (await import("./pdf.ts")).pdf,
  docx: async () => (await import("./word/docx.ts")).reader,
  doc: async () => (await import("./word/doc.ts")).reader,
  rtf: async () => (await import("./rtf/rtf.ts")).reader,
  odt: async () => (await import("./open/odt.ts")).reader,
  xlsx: async () => (await import("./sheets/xlsx.ts")).reader,
  xlsb: async () => (await import("./sheets/xlsx.ts")).reader,
  xls: async () => (await import("./sheets/xls.ts")).reader,
  ods: async () => (await import("./open/ods.ts")).reader,
  pptx: async () => (await import("./slides/pptx.ts")).reader,
  odp: async () => (await import("./open/odp.ts")).reader,
  epub: async () => (await import("./book/epub.ts")).reader,
  notebook: async () => ({ blocks: (await import("./notebook.ts")).notebookBlocks }),
  eml: async () => (await import("./mail/eml.ts")).reader,
  msg: async () => (await import("./mail/msg.ts")).reader,
  zip: async () => (await import("./archive.ts")).reader,
};

export function loadReader(format: DocumentFormat): Promise<Reader> {
  const kinds = Object.keys(READERS) as DocumentKind[];
  return READERS[kinds.find((kind) => FORMATS[kind] === format)!]();
}
