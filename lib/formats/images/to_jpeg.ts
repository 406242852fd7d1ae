import { concat } from "../../base/bytes.ts";
import type { Checkpoint } from "../../base/pace.ts";
import { type Code, huffmanCode } from "./huffman.ts";
import type { Flat } from "./resample.ts";
import { transform, ZIGZAG } from "./transform.ts";

/** How coarsely detail may be rounded, from fine to the coarsest at which small print is legible. */
const COARSENESS = [6, 9, 13, 18, 25, 34, 46, 60];
const HEADER_BYTES = 700;

/** The symbols of a scan. Each holds which code it takes, a symbol, and the bits that follow it. */
interface Scan {
  symbols: Uint32Array;
  steps: Uint8Array;
  /** For the first coefficient of a block, and for the others. */
  codes: Code[];
  bytes: number;
}

/**
 * Encodes a baseline JPEG at the finest quality that fits `maxBytes`, or else at the coarsest that
 * is legible. Libraries take a quality, not a size, and keep the thread for each whole attempt.
 */
export async function toJpeg(
  flat: Flat,
  { maxBytes, checkpoint }: { maxBytes: number; checkpoint: Checkpoint },
): Promise<Uint8Array> {
  const coefficients = await transform(flat, checkpoint);
  const symbols = new Uint32Array(coefficients.length);
  for (let level = 0;; level++) {
    const steps = stepsFor(COARSENESS[level]);
    const scan = await quantize(coefficients, { flat, steps, symbols, checkpoint });
    const isLast = level === COARSENESS.length - 1;
    if (scan.bytes + HEADER_BYTES <= maxBytes || isLast) {
      const file = concat([header(flat, scan), await pack(scan, checkpoint)]);
      if (file.length <= maxBytes || isLast) return file;
    }
    // One level saves less than two fifths.
    if (scan.bytes > 1.7 * maxBytes && level + 2 < COARSENESS.length) level++;
  }
}

/** Flatter than the standard's table, since print lives in the high frequencies. */
function stepsFor(coarseness: number): Uint8Array {
  return ZIGZAG.map((place) => Math.round(coarseness * (0.5 + ((place >> 3) + (place & 7)) / 7)));
}

async function quantize(
  coefficients: Int16Array,
  options: { flat: Flat; steps: Uint8Array; symbols: Uint32Array; checkpoint: Checkpoint },
): Promise<Scan> {
  const { flat, steps, symbols, checkpoint } = options;
  const counts = new Uint32Array(512);
  const previous = [0, 0, 0];
  let length = 0;
  let bits = 0;
  /** `lead` is 0 for a first coefficient, or else 256 and the zeros before it times 16. */
  function put(lead: number, value: number): void {
    const size = 32 - Math.clz32(Math.abs(value));
    symbols[length++] = (lead | size) << 16 | (value < 0 ? value + (1 << size) - 1 : value);
    counts[lead | size]++;
    bits += size;
  }
  function putBlock(start: number, component: number): void {
    const first = Math.round(coefficients[start] / steps[0]);
    put(0, first - previous[component]);
    previous[component] = first;
    let zeros = 0;
    for (let at = 1; at < 64; at++) {
      const exact = coefficients[start + at];
      // Rounding a little towards zero saves more than it costs.
      if (Math.abs(exact) * 8 < steps[at] * 5) {
        zeros++;
        continue;
      }
      for (; zeros > 15; zeros -= 16) put(0x1f0, 0);
      put(0x100 | zeros << 4, Math.round(exact / steps[at]));
      zeros = 0;
    }
    if (zeros > 0) put(0x100, 0);
  }
  for (let block = 0; block * 64 < coefficients.length; block++) {
    putBlock(block * 64, flat.channels === 1 ? 0 : Math.max(0, block % 6 - 3));
    if (block % 2048 === 0) await checkpoint();
  }
  const codes = [huffmanCode(counts.subarray(0, 256)), huffmanCode(counts.subarray(256))];
  for (const [symbol, count] of counts.entries()) {
    bits += count * codes[symbol >> 8].lengths[symbol & 0xff];
  }
  return { symbols: symbols.subarray(0, length), steps, codes, bytes: Math.ceil(bits / 8) };
}

/** The coded data and the end of the file. */
async function pack({ symbols, codes, bytes }: Scan, checkpoint: Checkpoint): Promise<Uint8Array> {
  const packed = new Uint8Array(2 * bytes + 2);
  let [length, pending, count] = [0, 0, 0];
  function write(bits: number, size: number): void {
    pending = pending << size | bits;
    for (count += size; count >= 8; count -= 8) {
      const byte = pending >> (count - 8) & 0xff;
      packed[length] = byte;
      // A zero follows, lest it be taken for a marker.
      length += byte === 0xff ? 2 : 1;
    }
  }
  for (let at = 0; at < symbols.length; at++) {
    const { bits, lengths } = codes[symbols[at] >> 24];
    const symbol = symbols[at] >> 16 & 0xff;
    write(bits[symbol], lengths[symbol]);
    write(symbols[at] & 0xffff, symbol & 15);
    if (at % 65_536 === 0) await checkpoint();
  }
  write(0x7f, 7);
  packed.set([0xff, 0xd9], length);
  return packed.subarray(0, length + 2);
}

function header({ width, height, channels }: Flat, { steps, codes }: Scan): Uint8Array {
  const u16 = (value: number): number[] => [value >> 8, value & 0xff];
  const segment = (marker: number, body: number[]): number[] => {
    return [0xff, marker, ...u16(body.length + 2), ...body];
  };
  const ids = channels === 1 ? [1] : [1, 2, 3];
  const sampling = ids.flatMap((id) => [id, id === 1 && channels === 3 ? 0x22 : 0x11, 0]);
  return Uint8Array.from([
    ...u16(0xffd8),
    ...segment(0xe0, [...new TextEncoder().encode("JFIF\0"), 1, 1, 0, 0, 1, 0, 1, 0, 0]),
    ...segment(0xdb, [0, ...steps]),
    ...segment(0xc0, [8, ...u16(height), ...u16(width), channels, ...sampling]),
    ...segment(0xc4, [0x00, ...codes[0].table, 0x10, ...codes[1].table]),
    ...segment(0xda, [channels, ...ids.flatMap((id) => [id, 0]), 0, 63, 0]),
  ]);
}
