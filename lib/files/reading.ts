import { formatSize } from "../base/bytes.ts";
import { Failure } from "../base/failure.ts";
import { sha256 } from "../base/sha256.ts";
import type { Section } from "../formats/documents/extract.ts";
import { type DocumentKind, FORMATS } from "../formats/documents/table.ts";
import type { Format } from "../formats/identify.ts";
import type { Source } from "../formats/source.ts";
import { type Encoding, UTF8 } from "../formats/text/encoding.ts";
import type { Landmarks } from "../formats/text/seek_line.ts";
import type { Extent } from "./extracted.ts";
import { formatOf, type Item, itemOf, remember } from "./item.ts";
import type { Scope } from "./scope.ts";

/** A file as text, not yet masked. */
export interface Reading {
  /** The file itself, or the text that was extracted from it. */
  source: Source;
  encoding: Encoding;
  /** Absent for plain text. */
  format?: DocumentKind;
  sections: Section[];
  /** These two come with an extracted text. */
  lines?: number;
  landmarks?: Landmarks;
}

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
  const item = itemOf(source, name);
  const format = await formatOf(item);
  return "mimeType" in format ? undefined : await readingAs(scope, item, format);
}

/** The text of an item whose format is known. */
export async function readingAs(
  scope: Scope,
  item: Item,
  format: Exclude<Format, { mimeType: string }> & Extent,
): Promise<Reading> {
  const { source } = item;
  if ("encoding" in format) return { source, encoding: format.encoding, sections: [] };
  const isArchive = FORMATS[format.document].isArchive;
  if (!isArchive) checkWholeSize(scope, source);
  // A digest also serves a file that is too fresh to have a version, and one that was only touched.
  const version = isArchive ? item.version : await remember(item, {
    what: "digest",
    make: () => sha256(source.read(0, source.size)),
  });
  const { extracted } = await import("./extracted.ts");
  const text = await extracted(scope, { ...item, version }, format);
  return { ...text, encoding: UTF8, format: format.document };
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
