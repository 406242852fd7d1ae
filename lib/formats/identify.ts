import { documentKind } from "./documents/kind.ts";
import type { DocumentKind } from "./documents/table.ts";
import { sniffType, UNKNOWN_TYPE } from "./media.ts";
import type { Source } from "./source.ts";
import { detectEncoding, type Encoding, SAMPLE_BYTES } from "./text/encoding.ts";

/** A document, plain text, or anything else. */
export type Format = { document: DocumentKind } | { encoding: Encoding } | { mimeType: string };

/** Tells what a file is. Its content decides, and its name only where that leaves a choice. */
export async function identify(source: Source, name: string): Promise<Format> {
  const head = source.read(0, SAMPLE_BYTES);
  const document = documentKind(name, head);
  if (document) return { document };
  const mimeType = sniffType(head);
  const encoding = mimeType ? undefined : await detectEncoding(head);
  return encoding ? { encoding } : { mimeType: mimeType ?? UNKNOWN_TYPE };
}
