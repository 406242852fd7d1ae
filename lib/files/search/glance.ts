/** Rules out most files for a literal search, from their bytes alone. */

import { attempt } from "../../base/attempt.ts";
import { encodingFromBom } from "../../formats/text/encoding.ts";

const READ_BYTES = 1 << 18;
/** A longer file is left to the scan, which lets other calls run and can be continued. */
const MAX_READS = 64;

let buffer: Uint8Array | undefined;

/**
 * Returns a test of whether a file may hold `needle`, which is ASCII. The open is not verified,
 * which is safe because nothing that it sees is reported: a file that passes is opened again,
 * with proof.
 */
export function compileGlance(needle: string, ignoreCase: boolean): (real: string) => boolean {
  const isIn = compileFinder(needle, ignoreCase);
  function mayHold(real: string): boolean {
    using file = Deno.openSync(real);
    buffer ??= new Uint8Array(READ_BYTES);
    let end = file.readSync(buffer) ?? 0;
    if (mayBeUtf16(buffer.subarray(0, Math.min(end, 2048)))) return true;
    for (let reads = 1; reads < MAX_READS && !isIn(buffer, end); reads++) {
      const kept = Math.min(needle.length, end);
      buffer.copyWithin(0, end - kept, end);
      const count = file.readSync(buffer.subarray(kept));
      if (!count) return false;
      end = kept + count;
    }
    return true;
  }
  return (real) => attempt(() => mayHold(real)) ?? true;
}

/** UTF-16 hides its ASCII between zero bytes. */
function mayBeUtf16(start: Uint8Array): boolean {
  return encodingFromBom(start)?.bom === 2 || start.includes(0);
}

/** Horspool's search, which looks at few of the bytes, and so beats decoding them. */
function compileFinder(
  needle: string,
  ignoreCase: boolean,
): (bytes: Uint8Array, end: number) => boolean {
  const encoder = new TextEncoder();
  const lower = encoder.encode(ignoreCase ? needle.toLowerCase() : needle);
  const upper = encoder.encode(ignoreCase ? needle.toUpperCase() : needle);
  const last = lower.length - 1;
  const skips = new Int32Array(256).fill(lower.length);
  for (let at = 0; at < last; at++) skips[lower[at]] = skips[upper[at]] = last - at;
  return (bytes, end) => {
    for (let start = 0; start + last < end; start += skips[bytes[start + last]]) {
      let at = last;
      while (bytes[start + at] === lower[at] || bytes[start + at] === upper[at]) {
        if (at-- === 0) return true;
      }
    }
    return false;
  };
}
