/** The tables that say which characters a Chinese, Japanese or Korean font draws. */

import { Buffer } from "node:buffer";
import { brotliDecompressSync } from "node:zlib";
import pack from "./character_maps.json" with { type: "json" };

const unpacked = brotliDecompressSync(Buffer.from(pack.brotli, "base64"));

/** A copy of the map with this file name, if there is one. */
export function characterMap(fileName: string): Uint8Array | undefined {
  let start = 0;
  for (const [name, size] of Object.entries(pack.sizes)) {
    if (name === fileName) return new Uint8Array(unpacked.subarray(start, start + size));
    start += size;
  }
}
