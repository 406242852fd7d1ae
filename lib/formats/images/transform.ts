/** The first half of JPEG encoding (ITU-T T.81), which does not depend on the quality. */

import type { Checkpoint } from "../../base/pace.ts";
import type { Flat } from "./resample.ts";

/** The place in a block of each coefficient, in the zigzag order in which they are coded. */
export const ZIGZAG: Uint8Array = Uint8Array.from({ length: 64 }, (_, at) => at).sort((a, b) => {
  const [one, other] = [(a >> 3) + (a & 7), (b >> 3) + (b & 7)];
  return one - other || (one % 2 ? a - b : b - a);
});

const COSINES = Float32Array.from({ length: 64 }, (_, at) => {
  const [frequency, x] = [at >> 3, at & 7];
  return Math.cos((2 * x + 1) * frequency * Math.PI / 16) * (frequency ? 0.5 : Math.SQRT1_2 / 2);
});

/**
 * The cosine transform of every block of 8 by 8, in the order of the file. A grey picture has one
 * block at a time. In colour, four blocks of brightness are followed by one of each chroma.
 */
export async function transform(flat: Flat, checkpoint: Checkpoint): Promise<Int16Array> {
  const { width, height, channels } = flat;
  const [side, blocks] = channels === 1 ? [8, 1] : [16, 6];
  const unit = new Float32Array(64 * blocks);
  const half = new Float32Array(64);
  const all = new Int16Array(Math.ceil(width / side) * Math.ceil(height / side) * unit.length);
  let filled = 0;
  for (let top = 0; top < height; top += side) {
    for (let left = 0; left < width; left += side) {
      sample(flat, unit, { left, top, side });
      for (let start = 0; start < unit.length; start += 64) {
        const block = unit.subarray(start, start + 64);
        transformRows(block, half);
        transformRows(half, block);
        for (let at = 0; at < 64; at++) all[filled++] = Math.round(block[ZIGZAG[at]]);
      }
    }
    await checkpoint();
  }
  return all;
}

/** Fills a unit from a square of the picture. Past the edge, the last pixel is repeated. */
function sample(
  { width, height, channels, data }: Flat,
  unit: Float32Array,
  { left, top, side }: { left: number; top: number; side: number },
): void {
  unit.fill(0);
  for (let y = 0; y < side; y++) {
    const row = Math.min(top + y, height - 1) * width;
    for (let x = 0; x < side; x++) {
      const at = (row + Math.min(left + x, width - 1)) * channels;
      const place = (y >> 3) * 128 + (x >> 3) * 64 + (y & 7) * 8 + (x & 7);
      if (channels === 1) {
        unit[place] = data[at] - 128;
        continue;
      }
      const luma = 0.299 * data[at] + 0.587 * data[at + 1] + 0.114 * data[at + 2];
      const shared = (y >> 1) * 8 + (x >> 1);
      unit[place] = luma - 128;
      unit[256 + shared] += (data[at + 2] - luma) / 1.772 / 4;
      unit[320 + shared] += (data[at] - luma) / 1.402 / 4;
    }
  }
}

/** Transforms each row into a column, so that doing it twice covers both directions. */
function transformRows(from: Float32Array, to: Float32Array): void {
  for (let row = 0; row < 8; row++) {
    const at = row * 8;
    // Even frequencies are alike on both halves of a row, and odd ones opposite.
    for (let odd = 0, sign = 1; odd < 2; odd++, sign = -1) {
      const a = from[at] + sign * from[at + 7];
      const b = from[at + 1] + sign * from[at + 6];
      const c = from[at + 2] + sign * from[at + 5];
      const d = from[at + 3] + sign * from[at + 4];
      for (let k = odd * 8; k < 64; k += 16) {
        to[k + row] = a * COSINES[k] + b * COSINES[k + 1] + c * COSINES[k + 2] + d * COSINES[k + 3];
      }
    }
  }
}
