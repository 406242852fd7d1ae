// deno-lint-ignore-file no-control-regex -- control characters are what tells text from binary
/** Recognises the encodings of Unicode by their marks, or by where their zero bytes fall. */

import { decoderOf } from "./decoder.ts";

/** The mark of UTF-32LE starts with that of UTF-16LE, so it comes first. */
export const MARKS: ReadonlyMap<string, number[]> = new Map([
  ["utf-8", [0xef, 0xbb, 0xbf]],
  ["utf-32le", [0xff, 0xfe, 0, 0]],
  ["utf-32be", [0, 0, 0xfe, 0xff]],
  ["utf-16le", [0xff, 0xfe]],
  ["utf-16be", [0xfe, 0xff]],
]);

/** The UTF-16 or UTF-32 that bytes without a mark are text in, if any. */
export function unmarkedWide(sample: Uint8Array): string | undefined {
  const start = sample.subarray(0, 2048);
  return ["utf-32le", "utf-32be", likelyUtf16(start)].find((name) => {
    if (!name) return false;
    const text = decoderOf(name).decode(start, { stream: start.length === 2048 });
    // A table of small numbers is valid UTF-32 too, but has no spaces or line ends to speak of.
    const isSpaced = name.startsWith("utf-16") || count(text, /[\n -~]/g) * 50 > text.length;
    return isSpaced && !text.includes("\ufffd") && controlShare(text) < 0.01;
  });
}

/**
 * In UTF-16 every ASCII character has a zero byte, always on the same side. The letters of Greek,
 * Cyrillic, Hebrew, Arabic and Thai have one small number there.
 */
function likelyUtf16(start: Uint8Array): string | undefined {
  const zeros = [0, 0];
  const small = [0, 0];
  for (const [at, byte] of start.entries()) {
    if (byte === 0) zeros[at % 2]++;
    if (byte <= 0x06 || byte === 0x0e) small[at % 2]++;
  }
  const side = zeros[1] > zeros[0] ? 1 : 0;
  if (zeros[side] === 0 || zeros[1 - side] > zeros[side] / 10) return undefined;
  if (zeros[side] < start.length / 10 && small[side] < start.length * 0.45) return undefined;
  return side === 1 ? "utf-16le" : "utf-16be";
}

/** The share of control characters, other than those that logs and old documents use. */
export function controlShare(text: string): number {
  return count(text, /[^\b-\r\x1a\x1b -\uffff]/g) / text.length;
}

export function count(text: string, pattern: RegExp): number {
  return text.match(pattern)?.length ?? 0;
}
