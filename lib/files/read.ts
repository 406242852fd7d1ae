import { formatSize } from "../base/bytes.ts";
import { ExpiringMap } from "../base/expiring_map.ts";
import { Failure } from "../base/failure.ts";
import { sha256 } from "../base/sha256.ts";
import { type DocumentKind, documentKind } from "../formats/documents/kind.ts";
import { mediaKind, sniffType, UNKNOWN_TYPE } from "../formats/media.ts";
import { bytesSource, type Source } from "../formats/source.ts";
import {
  decode,
  detectEncoding,
  type Encoding,
  SAMPLE_BYTES,
  UTF8,
} from "../formats/text/encoding.ts";
import { readPage } from "../formats/text/paging.ts";
import { findSecrets } from "../secrets/find.ts";
import type { FileContent, ReadOptions } from "./content.ts";
import type { FileDetails } from "./entry.ts";
import { OpenFile } from "./open_file.ts";
import type { Scope } from "./scope.ts";
import { verifiedStat } from "./verify.ts";

type Format = { document: DocumentKind } | { encoding: Encoding } | { mimeType: string };

/** Extracted text by the digest of its document, so paging is quick and can never be stale. */
const extracted = new ExpiringMap<Uint8Array>({ lifeMs: 300_000, capacity: 64 << 20 });

export async function read(scope: Scope, path: string, options: ReadOptions): Promise<FileContent> {
  const { limits, maskSecrets, checkpoint } = scope;
  const located = scope.locator.locate(path);
  using file = OpenFile.open(located);
  const format = await formatOf(file, located.real);
  if ("mimeType" in format) return readBinary(scope, file, format.mimeType);

  const source = "document" in format ? await extract(scope, file, format.document) : file;
  const { text, next, encoding } = await readPage(source, {
    encoding: "encoding" in format ? format.encoding : UTF8,
    offset: options.offset || 1,
    column: options.column || 1,
    limit: options.limit || Infinity,
    maxChars: Math.min(options.maxChars ?? Infinity, limits.resultChars),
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
    format = nameFormat(await formatOf(file, located.real));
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

export async function formatOf(file: Source, name: string): Promise<Format> {
  const head = file.read(0, SAMPLE_BYTES);
  const document = documentKind(name, head);
  if (document) return { document };
  const mimeType = sniffType(head);
  const encoding = mimeType ? undefined : await detectEncoding(head);
  return encoding ? { encoding } : { mimeType: mimeType ?? UNKNOWN_TYPE };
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

async function extract(scope: Scope, file: Source, kind: DocumentKind): Promise<Source> {
  checkWholeSize(scope, file);
  const { extractText } = await import("../formats/documents/extract.ts");
  const maxBytes = scope.limits.documentBytes;
  const bytes = file.read(0, file.size);
  const key = `${kind} ${maxBytes} ${await sha256(bytes)}`;
  const text = extracted.get(key) ??
    new TextEncoder().encode(
      await extractText(kind, bytes, { maxBytes, checkpoint: scope.checkpoint }),
    );
  extracted.set(key, text, text.length + 1024);
  return bytesSource(text);
}
