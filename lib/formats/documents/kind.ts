import type { DocumentKind } from "./table.ts";

export type { DocumentKind };

/**
 * Tells a document's kind from its file name and first bytes (up to 64 KiB). The content decides
 * where it can; the name alone never makes a document.
 */
export function documentKind(name: string, head: Uint8Array): DocumentKind | undefined {
  if (startsWith(head, "PK\x03\x04")) return kindOfParts(head) ?? kindOfOfficeName(name);
  // Office wraps an encrypted document in an OLE container, which hides the kind.
  if (startsWith(head, "\xd0\xcf\x11\xe0")) return kindOfOfficeName(name);
  const namedPdf = /\.pdf$/i.test(name);
  if ((namedPdf || startsWith(head, "%PDF-")) && isPdf(head, namedPdf)) return "pdf";
  if (/\.ipynb$/i.test(name) && /^\s*\{/.test(decode(head, 1024))) return "notebook";
  return undefined;
}

function startsWith(bytes: Uint8Array, signature: string): boolean {
  for (let index = 0; index < signature.length; index++) {
    if (bytes[index] !== signature.charCodeAt(index)) return false;
  }
  return true;
}

function decode(bytes: Uint8Array, length: number): string {
  return new TextDecoder().decode(bytes.subarray(0, length));
}

function isPdf(head: Uint8Array, namedPdf: boolean): boolean {
  const text = decode(head, 4096);
  const start = text.search(/%PDF-\d\.\d[ \t]*[\r\n%]/);
  if (start === 0 && namedPdf) return true;
  // Viewers accept a kilobyte of junk before the header, so a file named as a PDF may have some.
  if (start < 0 || start > (namedPdf ? 1024 : 0)) return false;
  return /\d\s+\d+\s+obj\b/.test(text.slice(start));
}

function kindOfOfficeName(name: string): DocumentKind | undefined {
  if (/\.do[ct][xm]$/i.test(name)) return "docx";
  if (/\.xl[st][xm]$/i.test(name)) return "xlsx";
  return /\.p(pt|ps|ot)[xm]$/i.test(name) ? "pptx" : undefined;
}

/** Looks through the first entries of a zip archive for one that only an Office format has. */
function kindOfParts(head: Uint8Array): DocumentKind | undefined {
  const view = new DataView(head.buffer, head.byteOffset, head.length);
  let at = 0;
  for (let seen = 0; seen < 16 && at + 30 <= head.length; seen++) {
    const length = view.getUint16(at + 26, true);
    const part = decode(head.subarray(at + 30), length);
    if (/^word\/(_rels\/)?document\d*\.xml/.test(part)) return "docx";
    if (/^xl\/(_rels\/)?workbook\.xml|^xl\/worksheets\/.*\.xml/.test(part)) return "xlsx";
    if (/^ppt\/(_rels\/)?presentation\.xml|^ppt\/slide.*\.xml/.test(part)) return "pptx";
    const size = view.getUint32(at + 18, true);
    // An entry of unstated size is searched for its end, unless it could hold an archive itself.
    if (size === 0 && !/(\.xml|\.rels|\/)$/.test(part)) return undefined;
    at += 30 + length + view.getUint16(at + 28, true) + size;
    while (at + 30 <= head.length && view.getUint32(at) !== 0x504b0304) at++;
  }
  return undefined;
}
