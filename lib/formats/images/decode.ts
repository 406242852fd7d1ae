import { Failure } from "../../base/failure.ts";
import type { Checkpoint } from "../../base/pace.ts";
import { damagedImage, type ImageFacts } from "./inspect.ts";
import { MAX_PIXELS, type Pixels } from "./pixels.ts";

/** No standard call gives a bitmap's pixels in Deno 2.7. This is how its WebGPU gets them. */
const PIXELS = "Deno_bitmapData";
/** Up to here, decoding holds the thread no longer than starting a worker does. */
const FEW_PIXELS = 1_500_000;

/** It is a string, since no file of ours could be read from behind the second wall. */
const WORKER = `const { parentPort } = require("node:worker_threads");
parentPort.once("message", async (file) => {
  const bitmap = await createImageBitmap(new Blob([file]), { colorSpaceConversion: "none" })
    .catch(() => undefined);
  const data = bitmap?.[Symbol.for("${PIXELS}")]?.();
  const result = bitmap && { width: bitmap.width, height: bitmap.height, data };
  parentPort.postMessage(result, data ? [data.buffer] : []);
});`;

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

/**
 * Decodes the first frame of an image that `inspectImage` has passed. Deno's own decoder knows every
 * format that we send, and needs no permission. Should it keep its pixels, this gives nothing.
 */
export async function decodeImage(
  bytes: Uint8Array,
  { facts, checkpoint }: { facts: ImageFacts; checkpoint: Checkpoint },
): Promise<Pixels | undefined> {
  if (!isDecodable(facts)) {
    throw new Failure(
      `at ${facts.width}×${facts.height} pixels it is over the limit of ` +
        `${mostPixels(facts) / 1e6} megapixels; scale it down or crop it first`,
    );
  }
  const file = new Uint8Array(bytes);
  // Turning costs nothing while scaling, so the decoder is kept from doing it.
  if (facts.orientation) file[facts.orientation.at] = 1;
  // Viewers pass over stray bytes, and this decoder does so only when they are padding.
  for (const [from, to] of facts.strays ?? []) file.fill(0xff, from, to);
  const bitmap = await (facts.width * facts.height > FEW_PIXELS ? inWorker : inThread)(file);
  await checkpoint();
  if (!bitmap) throw damagedImage("its pixels cannot be decoded");
  const { width, height } = bitmap;
  if (!bitmap.data) return undefined;
  const data = facts.isDeep ? await highBytes(bitmap.data, checkpoint) : bitmap.data;
  const channels = data.length / width / height as Pixels["channels"];
  return { width, height, channels, data, orientation: facts.orientation?.value };
}

async function inThread(file: Uint8Array<ArrayBuffer>): Promise<Bitmap | undefined> {
  const bitmap = await createImageBitmap(new Blob([file]), { colorSpaceConversion: "none" })
    .catch(() => undefined);
  if (!bitmap) return undefined;
  const pixels: (() => Uint8Array) | undefined = Reflect.get(bitmap, Symbol.for(PIXELS));
  const result = { width: bitmap.width, height: bitmap.height, data: pixels?.call(bitmap) };
  bitmap.close();
  return result;
}

/**
 * The decoder keeps its thread until it is done, and the end of a worker also returns its memory.
 * In Deno 2.9, a web worker that another worker starts waits for a second; one of Node's does not.
 */
async function inWorker(file: Uint8Array<ArrayBuffer>): Promise<Bitmap | undefined> {
  const { Worker } = await import("node:worker_threads");
  const worker = new Worker(WORKER, { eval: true, env: {} });
  try {
    return await new Promise((resolve, reject) => {
      worker.once("message", resolve).once("error", reject);
      // A typed array would be searched for things to transfer, one byte at a time.
      worker.postMessage(file.buffer, [file.buffer]);
    });
  } finally {
    worker.terminate();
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
