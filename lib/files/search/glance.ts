/**
 * Quick looks at files of UTF-8, without masks. Their opens are not verified, which is safe because
 * nothing that they see is reported: a file that may hold a match is opened again, with proof.
 */

import { isSurelyPlain } from "../../formats/identify.ts";
import { decode } from "../../formats/text/encoding.ts";
import { normalizeNewlines } from "../../formats/text/stream.ts";
import type { Matcher } from "./matcher.ts";
import { marker } from "./runs.ts";
import { MAX_SIGNED_BYTES, PART_BYTES, sign } from "./signature.ts";
import type { Facts } from "./study.ts";
import { unseenInText } from "./unseen.ts";

/** Fresh memory costs more than the read that fills it. */
const buffer = marker?.text.subarray(0, PART_BYTES) ?? new Uint8Array(PART_BYTES);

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

/** Signs a file from its bytes, if it is plain UTF-8. */
export function glance(
  real: string,
  { size, version }: { size: number; version: string | undefined },
): Facts | undefined {
  if (size > MAX_SIGNED_BYTES) return undefined;
  return withFile(real, (file) => {
    const first = fill(file, buffer.subarray(0, size));
    if (!isSurelyPlain(first, real)) return undefined;
    const unseen = unseenInText(first);
    const read = (position: number): Uint8Array => {
      if (position === 0) return first;
      file.seekSync(position, Deno.SeekMode.Start);
      return fill(file, buffer.subarray(0, size - position));
    };
    const signature = sign({ size, read }, { isRaw: true });
    return signature && { version, kind: "text", unseen, signature, isRaw: true };
  });
}

/** Whether a short text surely has no match. A signature cannot tell that of a short pattern. */
export function lacks(real: string, matcher: Matcher): boolean {
  if (!matcher.rawCue) return false;
  return withFile(real, (file) => {
    const bytes = fill(file, buffer);
    const isWhole = bytes.length < PART_BYTES;
    return isWhole && holdsCue(bytes, { matcher, isFirst: true, isLast: true }) === false;
  }) ?? false;
}

/** Whether a part of a text holds the matcher's `rawCue`. It gives nothing unless that is UTF-8. */
export function holdsCue(
  bytes: Uint8Array,
  { matcher, isFirst, isLast }: { matcher: Matcher; isFirst: boolean; isLast: boolean },
): boolean | undefined {
  // The edges of a part may cut a character in two.
  const text = decode(bytes, "utf-8").slice(isFirst ? 0 : 3, isLast ? undefined : -1);
  if (["\ufffd", "\0", "\x1b"].some((sign) => text.includes(sign))) return undefined;
  return matcher.form(normalizeNewlines(text)).search(matcher.rawCue!) !== -1;
}

/** A failure gives nothing. The proper open will name its cause. */
function withFile<T>(real: string, look: (file: Deno.FsFile) => T): T | undefined {
  let file: Deno.FsFile | undefined;
  try {
    return look(file = Deno.openSync(real));
  } catch {
    return undefined;
  } finally {
    file?.close();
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
