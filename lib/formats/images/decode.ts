import { Failure } from "../../base/failure.ts";
import type { Checkpoint } from "../../base/pace.ts";
import { damagedImage, type ImageFacts } from "./inspect.ts";
import { MAX_PIXELS, type Pixels } from "./pixels.ts";

/**
 * Deno's own decoder knows every format that we send and needs no permission, but it keeps its
 * thread until it is done. So it gets a worker, whose end also returns its memory. The source is a
 * string since a file could not be read from behind the second wall. No standard call gives a
 * bitmap's pixels in Deno 2.7; the symbol is how its WebGPU gets them.
 */
const WORKER = `onmessage = async ({ data: file }) => {
  try {
    const bitmap = await createImageBitmap(new Blob([file]), { colorSpaceConversion: "none" });
    const data = bitmap[Symbol.for("Deno_bitmapData")]?.();
    postMessage({ width: bitmap.width, height: bitmap.height, data }, data ? [data.buffer] : []);
  } catch {
    postMessage(undefined);
  }
}`;

interface Bitmap {
  width: number;
  height: number;
  data?: Uint8Array;
}

export function isDecodable(facts: ImageFacts): boolean {
  return facts.width * facts.height <= mostPixels(facts);
}

function mostPixels({ isDeep }: ImageFacts): number {
  return MAX_PIXELS / (isDeep ? 2 : 1);
}

/** Decodes the first frame of an image that `inspectImage` has passed. */
export async function decodeImage(
  bytes: Uint8Array,
  { facts, checkpoint }: { facts: ImageFacts; checkpoint: Checkpoint },
): Promise<Pixels> {
  if (!isDecodable(facts)) {
    throw new Failure(
      `at ${facts.width}×${facts.height} pixels it is over the limit of ` +
        `${mostPixels(facts) / 1e6} megapixels; scale it down or crop it first`,
    );
  }
  const file = new Uint8Array(bytes);
  // Turning costs nothing while scaling, so the decoder is kept from doing it.
  if (facts.orientation) file[facts.orientation.at] = 1;
  const bitmap = await inWorker(file);
  await checkpoint();
  if (!bitmap) throw damagedImage("its pixels cannot be decoded");
  const { width, height } = bitmap;
  if (!bitmap.data) {
    throw new Failure("this version of Deno gives no pixels; raw=true sends the image as it is");
  }
  const data = facts.isDeep ? await highBytes(bitmap.data, checkpoint) : bitmap.data;
  const channels = data.length / width / height as Pixels["channels"];
  return { width, height, channels, data, orientation: facts.orientation?.value };
}

async function inWorker(file: Uint8Array<ArrayBuffer>): Promise<Bitmap | undefined> {
  const url = URL.createObjectURL(new Blob([WORKER], { type: "text/javascript" }));
  const worker = new Worker(url, { type: "module", name: "image" });
  try {
    return await new Promise((resolve, reject) => {
      worker.onmessage = ({ data }) => resolve(data);
      worker.onerror = (event) => {
        event.preventDefault();
        reject(new Error(`The image worker stopped: ${event.message}`));
      };
      worker.postMessage(file, [file.buffer]);
    });
  } finally {
    worker.terminate();
    URL.revokeObjectURL(url);
  }
}

async function highBytes(data: Uint8Array, checkpoint: Checkpoint): Promise<Uint8Array> {
  const length = data.length / 2;
  for (let start = 0; start < length; start += 1 << 20) {
    const end = Math.min(length, start + (1 << 20));
    for (let at = start; at < end; at++) data[at] = data[2 * at + 1];
    await checkpoint();
  }
  return data.subarray(0, length);
}
