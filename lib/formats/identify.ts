import { type DocumentFormat, type DocumentKind, FORMATS } from "./documents/table.ts";
import { sniffType, UNKNOWN_TYPE } from "./media.ts";
import type { Source } from "./source.ts";
import { decode, detectEncoding, type Encoding, SAMPLE_BYTES } from "./text/encoding.ts";

/** A document, plain text, or anything else. */
export type Format = { document: DocumentKind } | { encoding: Encoding } | { mimeType: string };

const KINDS = Object.keys(FORMATS) as DocumentKind[];
const TEXT_FORMATS = Object.values(FORMATS).filter(({ container }) => container === "text");
const CONTAINERS: Record<string, "zip" | "ole" | undefined> = {
  "application/zip": "zip",
  "application/x-ole-storage": "ole",
};

/** Tells what a file is. Its content decides, and its name only where that leaves a choice. */
export async function identify(source: Source, name: string): Promise<Format> {
  const head = source.read(0, SAMPLE_BYTES);
  const mimeType = sniffType(head);
  if (mimeType) return await identifyBinary(source, { name, mimeType });
  if (isPdf(head, FORMATS.pdf.names.test(name))) return { document: "pdf" };
  const encoding = await detectEncoding(head);
  const start = decode(head.subarray(encoding?.bom, 512), encoding?.name ?? "utf-8");
  const document = kindWhere((format) =>
    format.container === "text" &&
    (format.mark?.test(start) || format.names.test(name) && format.start?.test(start))
  );
  return document ? { document } : encoding ? { encoding } : { mimeType: UNKNOWN_TYPE };
}

async function identifyBinary(
  source: Source,
  { name, mimeType }: { name: string; mimeType: string },
): Promise<Format> {
  // Many recorders give a sound the same brand as a video.
  if (mimeType === "video/mp4" && /\.m4[ab]$/i.test(name)) return { mimeType: "audio/mp4" };
  const container = CONTAINERS[mimeType];
  const bare = kindWhere(({ bareType }) => bareType === mimeType);
  if (!container) return bare ? { document: bare } : { mimeType };
  const marks = await (await import("./documents/marks.ts")).marksOf(source, container);
  const isMarked = (format: Pick<DocumentFormat, "container" | "mark">): boolean =>
    format.container === container && marks.some((mark) => format.mark?.test(mark));
  const marked = kindWhere(isMarked);
  if (marked) return { document: marked };
  const other = (await import("./unreadable.ts")).UNREADABLE_DOCUMENTS.find(isMarked);
  if (other) return { mimeType: other.mimeType };
  // Its reader can say what is wrong with it. Office wraps a locked zip in an OLE file.
  const document =
    kindWhere(({ container: own, names, isArchive }) =>
      !isArchive && (own === container || own === "zip") && names.test(name)
    ) ?? kindWhere(({ container: own, isArchive }) => isArchive && own === container);
  return document ? { document } : { mimeType };
}

/**
 * Whether `identify` would take this for plain text, given that it is UTF-8 with no zero byte. It is
 * several times as quick, and says no when in doubt.
 */
export function isSurelyPlain(head: Uint8Array, name: string): boolean {
  if (head[0] === 0x25 || FORMATS.pdf.names.test(name) || sniffType(head)) return false;
  const start = decode(head.subarray(0, 512), "utf-8").replace(/^\ufeff/, "");
  return !TEXT_FORMATS.some(({ mark, names }) => mark?.test(start) || names.test(name));
}

function kindWhere(test: (format: DocumentFormat) => unknown): DocumentKind | undefined {
  return KINDS.find((kind) => test(FORMATS[kind]));
}

function isPdf(head: Uint8Array, isNamedSo: boolean): boolean {
  if (!isNamedSo && head[0] !== 0x25) return false;
  const text = decode(head.subarray(0, 4096), "utf-8");
  const start = text.search(/%PDF-\d\.\d[ \t]*[\r\n%]/);
  if (start === 0 && isNamedSo) return true;
  // Viewers accept a kilobyte of junk before the header, so a file named as a PDF may have some.
  if (start < 0 || start > (isNamedSo ? 1024 : 0)) return false;
  return /\d\s+\d+\s+obj\b/.test(text.slice(start));
}
