import { crc32 } from "node:zlib";
import { concat } from "../../base/bytes.ts";
import type { Checkpoint } from "../../base/pace.ts";
import type { Flat } from "./resample.ts";

const SIGNATURE = Uint8Array.of(0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a);
/** The signature, the header, and the frames of three chunks. */
const OVERHEAD_BYTES = 57;
const BAND_ROWS = 16;

/**
 * Encodes a picture without loss, or gives up as soon as it is over `maxBytes`. Rows are not
 * filtered: that suits text and drawings, and photographs do not fit either way.
 */
export async function toPng(
  { width, height, channels, data, palette }: Flat & { palette?: Uint8Array },
  { maxBytes, checkpoint }: { maxBytes: number; checkpoint: Checkpoint },
): Promise<Uint8Array | undefined> {
  const colors = palette ? palette.length / 3 : 256;
  const depth = colors <= 4 ? 2 : colors <= 16 ? 4 : 8;
  const rowBytes = Math.ceil(width * channels * depth / 8);
  async function* bands(): AsyncGenerator<Uint8Array<ArrayBuffer>> {
    for (let top = 0; top < height; top += BAND_ROWS) {
      const rows = Math.min(BAND_ROWS, height - top);
      const band = new Uint8Array(rows * (rowBytes + 1));
      for (let row = 0; row < rows; row++) {
        const start = (top + row) * width * channels;
        const to = band.subarray(row * (rowBytes + 1) + 1);
        packRow(data.subarray(start, start + width * channels), to, depth);
      }
      yield band;
      await checkpoint();
    }
  }
  const packed: Uint8Array[] = [];
  const list = palette ? chunk("PLTE", [palette]) : new Uint8Array();
  let size = OVERHEAD_BYTES + list.length;
  const deflated = ReadableStream.from(bands()).pipeThrough(new CompressionStream("deflate"));
  for await (const piece of deflated) {
    size += piece.length;
    if (size > maxBytes) return undefined;
    packed.push(piece);
  }
  const kind = Uint8Array.of(depth, palette ? 3 : channels - 1, 0, 0, 0);
  const header = chunk("IHDR", [u32(width), u32(height), kind]);
  return concat([SIGNATURE, header, list, chunk("IDAT", packed), chunk("IEND", [])]);
}

function packRow(values: Uint8ClampedArray, row: Uint8Array, depth: number): void {
  if (depth === 8) return row.set(values);
  for (let at = 0, bit = 0; at < values.length; at++, bit += depth) {
    row[bit >> 3] |= values[at] << 8 - depth - (bit & 7);
  }
}

function chunk(tag: string, parts: Uint8Array[]): Uint8Array {
  const body = concat([new TextEncoder().encode(tag), ...parts]);
  return concat([u32(body.length - 4), body, u32(crc32(body))]);
}

function u32(value: number): Uint8Array {
  return Uint8Array.of(value >>> 24, value >>> 16, value >>> 8, value);
}
