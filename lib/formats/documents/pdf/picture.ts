/** Puts a scanned page together from its pictures. Scanners save strips, and layers for ink and paper. */

import { extractImages } from "unpdf";
import type { Checkpoint } from "../../../base/pace.ts";
import type { Pixels } from "../../images/pixels.ts";
import { type Matrix, stepsOf } from "./drawings.ts";
import type { Page, Pdf } from "./open.ts";

/** As pdf.js decodes it. */
interface Bitmap {
  width: number;
  height: number;
  /** One bit for each pixel, RGB or RGBA. A stencil has no kind, and a clear bit where it has ink. */
  kind?: 1 | 2 | 3;
  data: Uint8Array | Uint8ClampedArray;
}

interface Layer {
  bitmap: Bitmap;
  matrix: Matrix;
  fill: string;
}

const MAX_SIDE = 2000;
/** Each pixel of the result is the mean of at most this many samples a side. */
const MAX_SAMPLES = 4;

/** The page's pictures on white, upright. Text and lines that are drawn over them are left out. */
export async function pictureOf(
  pdf: Pdf,
  { page: number, checkpoint }: { page: number; checkpoint: Checkpoint },
): Promise<Pixels | undefined> {
  // unpdf sets up the decoders for fax, JBIG2 and JPEG 2000 in this call alone. There is no page 0.
  await extractImages(pdf, 0).catch(() => {});
  const page = await pdf.getPage(number);
  const layers = await layersOf(page);
  if (layers.length === 0) return undefined;
  const points = page.getViewport({ scale: 1 });
  const finest = layers.reduce((most, layer) => Math.max(most, densityOf(layer)), 0);
  const scale = Math.min(finest, MAX_SIDE / Math.max(points.width, points.height));
  const [width, height] = [points.width, points.height].map((side) =>
    Math.max(1, Math.round(side * scale))
  );
  const data = new Uint8ClampedArray(width * height * 3).fill(255);
  const canvas: Pixels = { width, height, channels: 3, data };
  for (const layer of layers) {
    const matrix = layer.matrix.map((value) => value * scale) as Matrix;
    await paint(canvas, { ...layer, matrix }, checkpoint);
  }
  return canvas;
}

async function layersOf(page: Page): Promise<Layer[]> {
  const layers: Layer[] = [];
  for (const { name, args: [source], matrix, fill } of await stepsOf(page)) {
    if (!/^paint(?:Inline)?Image(?:Mask)?XObject$/.test(name)) continue;
    const id = typeof source === "string" ? source : (source as { data: unknown }).data;
    const bitmap = await new Promise<Bitmap | null>((resolve) => {
      if (typeof id !== "string") resolve(source as Bitmap);
      else (id.startsWith("g_") ? page.commonObjs : page.objs).get(id, resolve);
    });
    const layer = bitmap?.data && { bitmap, matrix, fill };
    if (layer && Number.isFinite(densityOf(layer))) layers.push(layer);
  }
  return layers;
}

/** How many of its pixels there are along one unit of the page. */
function densityOf({ bitmap, matrix: [a, b, c, d] }: Layer): number {
  return Math.max(bitmap.width / Math.hypot(a, b), bitmap.height / Math.hypot(c, d));
}

async function paint(canvas: Pixels, layer: Layer, checkpoint: Checkpoint): Promise<void> {
  const { bitmap: { width, height, kind, data }, matrix: [a, b, c, d, e, f] } = layer;
  const ink = [1, 3, 5].map((at) => kind ? 0 : parseInt(layer.fill.slice(at, at + 2), 16));
  const samples = Math.min(MAX_SAMPLES, Math.ceil(densityOf(layer) - 0.01)) || 1;
  const range = (origin: number, p: number, q: number, most: number): number[] => [
    Math.max(0, Math.floor(origin + Math.min(0, p) + Math.min(0, q))),
    Math.min(most, Math.ceil(origin + Math.max(0, p) + Math.max(0, q))),
  ];
  const [left, right] = range(e, a, c, canvas.width);
  const [top, bottom] = range(f, b, d, canvas.height);
  const determinant = a * d - b * c;
  for (let y = top; y < bottom; y++) {
    await checkpoint();
    for (let x = left; x < right; x++) {
      let red = 0, green = 0, blue = 0, cover = 0;
      for (let sample = 0; sample < samples * samples; sample++) {
        const across = x - e + (sample % samples + 0.5) / samples;
        const down = y - f + (Math.floor(sample / samples) + 0.5) / samples;
        const column = Math.floor((d * across - c * down) / determinant * width);
        const row = Math.floor((1 - (a * down - b * across) / determinant) * height);
        if (!(column >= 0 && column < width && row >= 0 && row < height)) continue;
        if (kind === 2 || kind === 3) {
          const at = (row * width + column) * (kind + 1);
          const alpha = kind === 3 ? data[at + 3] / 255 : 1;
          red += data[at] * alpha, green += data[at + 1] * alpha, blue += data[at + 2] * alpha;
          cover += alpha;
        } else if ((data[row * (width + 7 >> 3) + (column >> 3)] >> 7 - (column & 7) & 1) === 0) {
          red += ink[0], green += ink[1], blue += ink[2], cover++;
        } else if (kind) red += 255, green += 255, blue += 255, cover++;
      }
      const at = (y * canvas.width + x) * 3;
      const count = samples * samples;
      canvas.data[at] = (red + canvas.data[at] * (count - cover)) / count;
      canvas.data[at + 1] = (green + canvas.data[at + 1] * (count - cover)) / count;
      canvas.data[at + 2] = (blue + canvas.data[at + 2] * (count - cover)) / count;
    }
  }
}
