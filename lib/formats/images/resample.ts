import type { Checkpoint } from "../../base/pace.ts";
import type { Pixels } from "./pixels.ts";

export interface Size {
  width: number;
  height: number;
}

/** A part of a picture that has been set upright. */
export interface Region extends Size {
  left: number;
  top: number;
}

/** Upright pixels with no transparency, as the encoders take them. */
export interface Flat extends Size {
  channels: 1 | 3;
  data: Uint8ClampedArray;
}

export function uprightSize({ width, height }: Size, orientation = 1): Size {
  return orientation > 4 ? { width: height, height: width } : { width, height };
}

/** Scales a region down, by `scale`. Each new pixel is the mean of the area that it covers. */
export async function resample(
  pixels: Pixels,
  { region, scale, checkpoint }: { region: Region; scale: number; checkpoint: Checkpoint },
): Promise<Flat> {
  const width = Math.max(1, Math.round(region.width * scale));
  const height = Math.max(1, Math.round(region.height * scale));
  const channels = pixels.channels < 3 ? 1 : 3;
  const { origin, across, down } = strides(pixels);
  const backdrop = pixels.channels === channels ? 0 : backdropFor(pixels);
  const data = new Uint8ClampedArray(width * height * channels);
  const sums = new Float32Array(region.width * channels);
  const rowsEach = region.height / height;

  for (let y = 0; y < height; y++) {
    const [from, to] = [y * rowsEach, Math.min(region.height, (y + 1) * rowsEach)];
    sums.fill(0);
    for (let row = Math.floor(from); row < to; row++) {
      const weight = (Math.min(to, row + 1) - Math.max(from, row)) / rowsEach;
      const start = origin + (region.top + row) * down + region.left * across;
      addRow(sums, { pixels, start, across, weight, backdrop });
    }
    narrow(sums, data.subarray(y * width * channels, (y + 1) * width * channels), channels);
    await checkpoint();
  }
  return withoutColor({ width, height, channels, data });
}

/** Where the upright picture's first pixel is stored, and the steps to its neighbours. */
function strides(pixels: Pixels): { origin: number; across: number; down: number } {
  const { width, height, channels, orientation = 1 } = pixels;
  const x = [2, 3, 7, 8].includes(orientation) ? -channels : channels;
  const y = ([3, 4, 6, 7].includes(orientation) ? -channels : channels) * width;
  const origin = Math.max(0, -x) * (width - 1) + Math.max(0, -y) * (height - 1);
  return orientation > 4 ? { origin, across: y, down: x } : { origin, across: x, down: y };
}

/** White goes behind what is transparent, unless what is drawn is white itself. */
function backdropFor({ data, channels }: Pixels): number {
  const step = channels * (2 * Math.floor(data.length / channels / 100_000) + 1);
  let [drawn, light] = [0, 0];
  for (let at = 0; at < data.length; at += step) {
    const alpha = data[at + channels - 1];
    drawn += alpha;
    if (data[at] > 220 && data[at + channels - 2] > 220) light += alpha;
  }
  return light > 0.98 * drawn ? 64 : 255;
}

function addRow(
  sums: Float32Array,
  row: { pixels: Pixels; start: number; across: number; weight: number; backdrop: number },
): void {
  const { pixels: { data, channels }, start, across, weight, backdrop } = row;
  const hasAlpha = channels % 2 === 0;
  for (let to = 0, at = start; to < sums.length; at += across) {
    const own = hasAlpha ? weight * data[at + channels - 1] / 255 : weight;
    const behind = (weight - own) * backdrop;
    sums[to++] += data[at] * own + behind;
    if (channels < 3) continue;
    sums[to++] += data[at + 1] * own + behind;
    sums[to++] += data[at + 2] * own + behind;
  }
}

function narrow(wide: Float32Array, row: Uint8ClampedArray, channels: number): void {
  if (wide.length === row.length) return row.set(wide);
  const each = wide.length / row.length;
  const columns = wide.length / channels;
  for (let x = 0; x * channels < row.length; x++) {
    const from = x * each;
    const to = Math.min(columns, from + each);
    for (let channel = 0; channel < channels; channel++) {
      let sum = 0;
      for (let at = from | 0; at < to; at++) {
        const share = (to < at + 1 ? to : at + 1) - (from > at ? from : at);
        sum += wide[at * channels + channel] * share;
      }
      row[x * channels + channel] = sum / each;
    }
  }
}

/** A picture that is all grey needs only one channel. */
function withoutColor(flat: Flat): Flat {
  const { channels, data } = flat;
  if (channels === 1) return flat;
  for (let at = 0; at < data.length; at += 3) {
    if (data[at] !== data[at + 1] || data[at] !== data[at + 2]) return flat;
  }
  for (let at = 0; 3 * at < data.length; at++) data[at] = data[3 * at];
  return { ...flat, channels: 1, data: data.subarray(0, data.length / 3) };
}
