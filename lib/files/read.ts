import { Failure } from "../base/failure.ts";
import { causeOf, NOT_FOUND } from "../base/system_error.ts";
import { FORMATS } from "../formats/documents/table.ts";
import { type Format, identify } from "../formats/identify.ts";
import type { Page } from "../formats/text/paging.ts";
import { Landmarks } from "../formats/text/seek_line.ts";
import type { FileContent, ReadOptions } from "./content.ts";
import type { FileDetails } from "./entry.ts";
import { formatOf, type Item, itemOf, remember, withVersion } from "./item.ts";
import type { Located } from "./locator.ts";
import { OpenFile } from "./open_file.ts";
import { readLines } from "./read_lines.ts";
import { type Reading, readingAs } from "./reading.ts";
import type { Scope } from "./scope.ts";
import { sawText } from "./seen.ts";
import { verifiedStat } from "./verify.ts";

/** What only some reads need is loaded on use, so that a plain one starts quickly. */
export async function read(scope: Scope, path: string, options: ReadOptions): Promise<FileContent> {
  const located = scope.locator.locate(path);
  using file = await open(scope, located);
  const { real } = located;
  let item = itemOf(file, real);
  if (options.member || options.raw || options.sheet) item = await withVersion(item);
  if (options.member) {
    item = await (await import("./member.ts")).openMember(scope, item, options.member);
  }
  if (item.source.size === 0) (await import("./absent.ts")).refuseEmpty(item.path);
  const format = await formatOf(item);
  const mimeType = options.encoding ? undefined : binaryType(format, options);
  if (mimeType) {
    return (await import("./read_media.ts")).readMedia(scope, item, { ...options, mimeType });
  }

  const reading = await chooseReading(scope, item, { ...options, format });
  if (options.pages || options.sheet) {
    const { readSections } = await import("./read_sections.ts");
    return textOf(await readSections(scope, { item, reading }, options));
  }
  const page = await readLines(scope, await withLandmarks(item, reading), options);
  if (reading.source === file) {
    const from = { offset: options.offset || 1, column: options.column };
    sawText(scope, { real, info: file.info, text: page.text, from, next: page.next });
  }
  return textOf(page);
}

export async function describe(scope: Scope, path: string): Promise<FileDetails> {
  const { locator } = scope;
  const located = locator.locate(path);
  const info = verifiedStat(located);
  let format: string | undefined;
  if (info.isFile) {
    using file = await open(scope, located);
    format = nameFormat(await identify(file, located.real));
  }
  return {
    path: locator.display(located.real),
    absolutePath: located.real,
    names: [],
    type: info.isFile ? "file" : info.isDirectory ? "directory" : "other",
    size: info.size,
    modified: info.mtime ?? undefined,
    created: info.birthtime ?? undefined,
    mode: info.mode === null ? undefined : info.mode & 0o7777,
    format,
    writable: locator.protection(located.real) === undefined,
  };
}

async function open(scope: Scope, located: Located): Promise<OpenFile> {
  try {
    const file = OpenFile.open(located);
    scope.touch(located.real, "read");
    return file;
  } catch (error) {
    if (causeOf(error) === NOT_FOUND) (await import("./absent.ts")).refuseEvicted(scope, located);
    throw error;
  }
}

/** The type under which a file is given as bytes, if it is. */
function binaryType(format: Format, { raw }: ReadOptions): string | undefined {
  if ("mimeType" in format) return format.mimeType;
  const isArchive = "document" in format && FORMATS[format.document].isArchive;
  return raw && isArchive ? "application/zip" : undefined;
}

async function chooseReading(
  scope: Scope,
  item: Item,
  options: ReadOptions & { format: Format },
): Promise<Reading> {
  const { format, raw, encoding: label } = options;
  const row = "document" in format ? FORMATS[format.document] : undefined;
  if (label || "mimeType" in format || raw && row?.container === "text") {
    if (!raw && row?.container === "text") {
      throw new Failure("its format names its own encoding; add raw to decode its source");
    }
    return (await import("./other_reading.ts")).sourceReading(scope, item, { format, label });
  }
  if ("document" in format && row?.hasStoredValues) {
    const { workbookReading } = await import("./other_reading.ts");
    return workbookReading(scope, item, { ...options, ...format });
  }
  if (options.pages && row === FORMATS.pdf) {
    return (await import("./pdf_pages.ts")).pdfReading(scope, item, options.pages);
  }
  return readingAs(scope, item, format);
}

async function withLandmarks(item: Item, reading: Reading): Promise<Reading> {
  if (reading.landmarks || item.version === undefined) return reading;
  const { name, basis } = reading.encoding;
  const what = `landmarks ${name} ${basis}`;
  return { ...reading, landmarks: await remember(item, { what, make: () => new Landmarks() }) };
}

function textOf({ encoding, ...page }: Page): FileContent {
  const { name, basis, others } = encoding;
  const guessedEncoding = basis === "guessed" ? name : undefined;
  return { type: "text", ...page, guessedEncoding, ...others && { otherEncodings: others } };
}

function nameFormat(format: Format): string {
  if ("mimeType" in format) return format.mimeType;
  if ("document" in format) return format.document;
  const { name, bom, basis } = format.encoding;
  return `text, ${name}${bom ? " with BOM" : ""}${basis === "guessed" ? " (guessed)" : ""}`;
}
