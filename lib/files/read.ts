import { type Format, identify } from "../formats/identify.ts";
import { mediaKind } from "../formats/media.ts";
import type { Source } from "../formats/source.ts";
import { decode } from "../formats/text/encoding.ts";
import { readPage } from "../formats/text/paging.ts";
import { findSecrets } from "../secrets/find.ts";
import type { FileContent, ReadOptions } from "./content.ts";
import type { FileDetails } from "./entry.ts";
import { OpenFile } from "./open_file.ts";
import { checkWholeSize, readingAs } from "./reading.ts";
import type { Scope } from "./scope.ts";
import { verifiedStat } from "./verify.ts";

export { checkWholeSize, identify as formatOf };

export async function read(scope: Scope, path: string, options: ReadOptions): Promise<FileContent> {
  const { limits, maskSecrets, checkpoint } = scope;
  const located = scope.locator.locate(path);
  using file = OpenFile.open(located);
  const format = await identify(file, located.real);
  if ("mimeType" in format) return readBinary(scope, file, format.mimeType);

  const reading = await readingAs(scope, file, format);
  const { text, next, encoding } = await readPage(reading.source, {
    encoding: reading.encoding,
    offset: options.offset || 1,
    column: options.column || 1,
    limit: options.limit || Infinity,
    maxChars: Math.min(options.maxChars ?? Infinity, limits.resultChars),
    limits,
    mask: maskSecrets,
    checkpoint,
  });
  const guessedEncoding = encoding.basis === "guessed" ? encoding.name : undefined;
  return { type: "text", text, next, guessedEncoding };
}

export async function describe({ locator }: Scope, path: string): Promise<FileDetails> {
  const located = locator.locate(path);
  const info = verifiedStat(located);
  let format: string | undefined;
  if (info.isFile) {
    using file = OpenFile.open(located);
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

function nameFormat(format: Format): string {
  if ("mimeType" in format) return format.mimeType;
  if ("document" in format) return format.document;
  const { name, bom, basis } = format.encoding;
  return `text, ${name}${bom ? " with BOM" : ""}${basis === "guessed" ? " (guessed)" : ""}`;
}

function readBinary({ limits, maskSecrets }: Scope, file: Source, mimeType: string): FileContent {
  const { size } = file;
  const bytes = size <= limits.mediaBytes ? file.read(0, size) : undefined;
  // Bytes cannot be masked, and a few of them in front would make any text file look like an image.
  const withheld = bytes && maskSecrets &&
    findSecrets(decode(bytes, "latin1").replaceAll("\0", "")).length > 0;
  return {
    type: mediaKind(mimeType) ?? "binary",
    mimeType,
    size,
    bytes: withheld ? undefined : bytes,
  };
}
