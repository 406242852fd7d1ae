import { formatSize } from "../base/bytes.ts";
import { ExpiringMap } from "../base/expiring_map.ts";
import { Failure } from "../base/failure.ts";
import { sha256 } from "../base/sha256.ts";
import type { Section } from "../formats/documents/extract.ts";
import type { DocumentKind } from "../formats/documents/table.ts";
import { type Format, identify } from "../formats/identify.ts";
import { bytesSource, type Source } from "../formats/source.ts";
import { type Encoding, UTF8 } from "../formats/text/encoding.ts";
import type { Scope } from "./scope.ts";

/** A file as text, not yet masked. */
export interface Reading {
  /** The file itself, or the text that was extracted from it. */
  source: Source;
  encoding: Encoding;
  /** Absent for plain text. */
  format?: DocumentKind;
  sections: Section[];
}

/** Extracted text by the digest of its document, so paging is quick and can never be stale. */
const extracted = new ExpiringMap<Reading>({ lifeMs: 300_000, capacity: 64 << 20 });

/**
 * The text that `read_file` shows by default, or nothing for a file that has none.
 *
 * @throws {Failure} If it is a document that is damaged, locked or too large.
 */
export async function readingOf(
  scope: Scope,
  source: Source,
  name: string,
): Promise<Reading | undefined> {
  const format = await identify(source, name);
  return "mimeType" in format ? undefined : await readingAs(scope, source, format);
}

/** The text of a file whose format is known. */
export async function readingAs(
  scope: Scope,
  source: Source,
  format: Exclude<Format, { mimeType: string }>,
): Promise<Reading> {
  if ("encoding" in format) return { source, encoding: format.encoding, sections: [] };
  checkWholeSize(scope, source);
  const { limits: { documentBytes: maxBytes }, checkpoint } = scope;
  const bytes = source.read(0, source.size);
  const key = `${format.document} ${maxBytes} ${await sha256(bytes)}`;
  let reading = extracted.get(key);
  if (!reading) {
    const { extractDocument } = await import("../formats/documents/extract.ts");
    const { text, sections } = await extractDocument(format.document, bytes, {
      maxBytes,
      checkpoint,
    });
    const source = bytesSource(new TextEncoder().encode(text));
    reading = { source, encoding: UTF8, format: format.document, sections };
  }
  extracted.set(key, reading, reading.source.size + 1024);
  return reading;
}

/** Throws unless a file is small enough to be held whole. */
export function checkWholeSize({ limits }: Scope, { size }: Source): void {
  if (size <= limits.documentBytes) return;
  throw new Failure(
    `at ${formatSize(size)} it is over the limit of ${formatSize(limits.documentBytes)}; ` +
      "raise limits.documentBytes in the policy",
    { rule: "limits.documentBytes" },
  );
}
