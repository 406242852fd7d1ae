import type { Checkpoint } from "../../base/pace.ts";
import type { Flat } from "./resample.ts";

/** A picture whose one channel holds numbers into a list of colours. */
export interface Indexed extends Flat {
  /** Red, green and blue of each. */
  palette: Uint8Array;
}

/** Colours that are nearer than this in every channel become one. Print keeps about four shades. */
const NEAR = 52;

/**
 * Reduces a screenshot to its few real colours, without most of the shades that smooth its letters.
 * Dense print then takes a third of what a legible JPEG needs. Gives nothing for a photograph.
 */
export async function toPalette(flat: Flat, checkpoint: Checkpoint): Promise<Indexed | undefined> {
  const { width, height, channels, data } = flat;
  const step = channels === 1 ? 0 : 1;
  const shades = new Uint16Array(width * height);
  const counts = new Uint32Array(1 << 15);
  for (let pixel = 0, y = 0; y < height; y++) {
    for (let x = 0, at = pixel * channels; x < width; x++, at += channels) {
      const shade = data[at] >> 3 << 10 | data[at + step] >> 3 << 5 | data[at + 2 * step] >> 3;
      counts[shades[pixel++] = shade]++;
    }
    await checkpoint();
  }
  const used = [...counts.keys()].filter((shade) => counts[shade] > 0)
    .sort((a, b) => counts[b] - counts[a]);
  const commonest = used.slice(0, 16).reduce((sum, shade) => sum + counts[shade], 0);
  if (commonest < 0.7 * shades.length) return undefined;

  const colors: number[][] = [];
  const numbers = new Uint8Array(counts.length);
  for (const shade of used) {
    const color = [10, 5, 0].map((shift) => Math.round((shade >> shift & 31) * 255 / 31));
    const gaps = colors.map((other) => Math.max(...other.map((v, at) => Math.abs(v - color[at]))));
    const gap = Math.min(...gaps);
    // A background stays apart from its neighbour, however alike they are.
    const isOwn = colors.length < 256 && (gap > NEAR || counts[shade] > shades.length / 50);
    numbers[shade] = isOwn ? colors.push(color) - 1 : gaps.indexOf(gap);
    await checkpoint();
  }
  const indexes = new Uint8ClampedArray(shades.length);
  for (let at = 0; at < shades.length; at++) indexes[at] = numbers[shades[at]];
  return { width, height, channels: 1, data: indexes, palette: Uint8Array.from(colors.flat()) };
}
