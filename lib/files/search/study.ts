/** Reads a file once, for all that later searches need to know of it. */

import { Failure } from "../../base/failure.ts";
import { FORMATS } from "../../formats/documents/table.ts";
import { identify } from "../../formats/identify.ts";
import { sniffType } from "../../formats/media.ts";
import { bytesSource } from "../../formats/source.ts";
import { SAMPLE_BYTES } from "../../formats/text/encoding.ts";
import { maskSecrets } from "../../secrets/find.ts";
import { OpenFile } from "../open_file.ts";
import { readingOf } from "../reading.ts";
import type { Scope } from "../scope.ts";
import type { Place } from "../verify.ts";
import { versionOf } from "../version.ts";
import { wholeText } from "./blocks.ts";
import { PART_BYTES, sign, type Signature } from "./signature.ts";

/** A longer text holds nearly every run of letters, and is often a log that is about to change. */
export const MAX_SIGNED_BYTES = 16 << 20;

/** The text of a document, masked. */
export interface Extract {
  /** In UTF-8. */
  bytes: Uint8Array;
  sections: { line: number; label: string }[];
}

export interface Facts {
  /** Absent if the file was too fresh to have one. Such facts are used once. */
  version: string | undefined;
  kind: "text" | "binary" | "document" | "archive" | "scan" | "cloud" | "unreadable";
  /** Why a document is unreadable. */
  problem?: string;
  signature?: Signature;
  /** Whether the signature is of the bytes as they are, secrets and all. */
  isRaw?: boolean;
  extract?: Extract;
}

export function hasExtract({ kind }: Facts): boolean {
  return kind === "document" || kind === "archive" || kind === "scan";
}

/**
 * Whether reading a file would download it. Such a file has a size, but takes no room. So does a
 * tiny one, which Windows keeps in its directory.
 */
export function isPlaceholder(
  { size, blocks }: Pick<Deno.FileInfo, "size" | "blocks">,
  os: string = Deno.build.os,
): boolean {
  return blocks === 0 && (os === "darwin" && size > 0 || os === "windows" && size > 1024);
}

/** Fresh memory costs more than the read that fills it. */
const buffers: Uint8Array[] = [];

/**
 * Signs a file of UTF-8 from its bytes, at half the cost of decoding and masking it. The open is not
 * verified, which is safe because nothing that it sees is reported: a file that may hold a match is
 * opened again, with proof.
 */
export async function glance(real: string, info: Deno.FileInfo): Promise<Facts | undefined> {
  // Taken first: a stamp that was too fresh before the read is no safer for having aged since.
  const version = versionOf(info);
  const { size } = info;
  if (!info.isFile || size > MAX_SIGNED_BYTES) return undefined;
  const buffer = buffers.pop() ?? new Uint8Array(PART_BYTES);
  const file = Deno.openSync(real);
  try {
    const first = fill(file, buffer.subarray(0, size));
    const head = first.subarray(0, SAMPLE_BYTES);
    if (sniffType(head)) return undefined;
    const format = await identify(bytesSource(head), real);
    if (!("encoding" in format) || format.encoding.name !== "utf-8") return undefined;
    const read = (position: number): Uint8Array => {
      if (position === 0) return first;
      file.seekSync(position, Deno.SeekMode.Start);
      return fill(file, buffer.subarray(0, size - position));
    };
    const signature = sign({ size, read }, { isRaw: true });
    return signature && { version, kind: "text", signature, isRaw: true };
  } finally {
    file.close();
    if (buffers.length === 0) buffers.push(buffer);
  }
}

function fill(file: Deno.FsFile, bytes: Uint8Array): Uint8Array {
  for (let filled = 0; filled < bytes.length;) {
    const count = file.readSync(filled === 0 ? bytes : bytes.subarray(filled));
    if (!count) return bytes.subarray(0, filled);
    filled += count;
  }
  return bytes;
}

/** Goes by the text that `read_file` shows, so that lines and masks are the same. */
export async function study(scope: Scope, place: Place): Promise<Facts> {
  const { maskSecrets: mask, checkpoint } = scope;
  using file = OpenFile.open(place);
  const version = versionOf(file.info);
  try {
    const reading = await readingOf(scope, file, place.real);
    if (!reading) return { version, kind: "binary" };
    const { format, source } = reading;
    if (!format && source.size > MAX_SIGNED_BYTES) return { version, kind: "text" };
    const bytes = new TextEncoder().encode(await wholeText(reading, { mask, checkpoint }));
    const signature = sign(bytesSource(bytes), { isRaw: false });
    if (!format) return { version, kind: "text", signature };
    const sections = reading.sections.map(({ line, label }) => ({
      line,
      label: mask ? maskSecrets(label) : label,
    }));
    const kind = FORMATS[format].isArchive
      ? "archive"
      : reading.sections.some(({ isScan }) => isScan)
      ? "scan"
      : "document";
    return { version, kind, signature, extract: { bytes, sections } };
  } catch (error) {
    scope.signal.throwIfAborted();
    if (!(error instanceof Failure)) throw error;
    return { version, kind: "unreadable", problem: error.message };
  }
}

/** The label of the page, slide or sheet that holds a line. */
export function sectionAt(
  { sections }: Pick<Extract, "sections">,
  line: number,
): string | undefined {
  return sections.findLast((section) => section.line <= line)?.label;
}
