/** Given to Deno's decoders, each of these files would end the process. */

import { assertEquals } from "@std/assert";
import { fitImage } from "../../../lib/formats/images/fit.ts";
import { assertFails } from "../documents/builders.ts";
import { animatedWebp, jpeg, png } from "./builders.ts";

const fit = async (bytes) =>
  (await fitImage(bytes, { maxBytes: 1 << 20, checkpoint: () => undefined })).note;

Deno.test("a PNG whose palette has a wrong length is damaged", async () => {
  for (const length of [0, 5, 257 * 3]) {
    const file = png([4, 4], { type: 3, chunks: { PLTE: new Uint8Array(length) } });
    await assertFails(fit(file), "damaged image (its palette");
  }
});

Deno.test("a WebP whose frame and picture differ is damaged", async () => {
  assertEquals((await fit(animatedWebp([10, 6]))).includes("10×6"), true);
  // The bit that denies a key frame, the width, and the height.
  for (const [offset, value] of [[8, 17], [14, 0], [14, 11], [16, 7]]) {
    const file = animatedWebp([10, 6]);
    file[file.indexOf("VP8 ") + offset] = value;
    await assertFails(fit(file), "damaged image (a frame");
  }
});

Deno.test("a JPEG with more samples of colour than of brightness is refused", async () => {
  const file = await jpeg([37, 26]);
  const frame = file.indexOf("ffc0", 0, "hex");
  file[frame + 1] = 0xc2;
  file[frame + 11] = 0x11;
  file[frame + 17] = 0x21;
  await assertFails(fit(file), "rare kind of JPEG", "save it as a PNG");
});
