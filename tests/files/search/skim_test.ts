/** Passing over parts of a long text changes no result. */

import { assert, assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import { compileMatcher } from "../../../lib/files/search/matcher.ts";
import { scan } from "../../../lib/files/search/scan.ts";
import { PART_BYTES, partsOf, sign, STRIDE_BYTES } from "../../../lib/files/search/signature.ts";
import { skim } from "../../../lib/files/search/skim.ts";
import { bytesSource } from "../../../lib/formats/source.ts";
import { detectEncoding, SAMPLE_BYTES } from "../../../lib/formats/text/encoding.ts";
import { serve, settle } from "../../support/finding.ts";
import { fc } from "../../support/property.ts";
import { latin1 } from "../../support/samples.ts";
import { test } from "../../support/scene.ts";

const SIZE = 4 * STRIDE_BYTES + 999;
const PLANTS = ["red fox", "RED\nfox", "crème fox", "\r", "\r\n"].map((text) =>
  new TextEncoder().encode(text)
);

/** Near where a part starts or ends, or anywhere. */
const position = fc.oneof(
  fc.tuple(fc.nat(3), fc.constantFrom(0, PART_BYTES), fc.integer({ min: -90, max: 9 }))
    .map(([part, edge, by]) => Math.max(0, part * STRIDE_BYTES + edge + by) % (SIZE - 20)),
  fc.nat(SIZE - 20),
);

const layout = fc.record({
  lineBytes: fc.constantFrom(9, 70, 30_000, 150_000),
  lineEnd: fc.constantFrom("\n", "\r\n", "\r"),
  plants: fc.array(fc.tuple(position, fc.constantFrom(...PLANTS)), { minLength: 2, maxLength: 6 }),
  isLegacy: fc.constantFrom(false, false, false, true),
  context: fc.constantFrom(0, 3),
  firstLine: fc.constantFrom(1, 1, 5, 5000),
});

const QUERIES = [
  { pattern: "fox" },
  { pattern: "red fox", isLoose: true },
  { pattern: "r.d fox|crème", regex: true },
];

async function linesOf(steps) {
  return (await Array.fromAsync(steps)).flatMap(({ lines }) => lines)
    .map(({ number, isHit }) => `${number}${isHit ? ":" : "-"}`);
}

Deno.test("a skim finds what a scan finds, with and without signatures", async () => {
  let found = 0;
  for (const one of await fc.sample(layout, { seed: 1, numRuns: 16 })) {
    const { lineBytes, lineEnd, plants, isLegacy, context, firstLine } = one;
    const line = `${"z ".repeat(lineBytes / 2)}${lineEnd}`;
    const bytes = new TextEncoder().encode(line.repeat(SIZE / line.length + 1).slice(0, SIZE));
    for (const [at, plant] of plants) bytes.set(plant, at);
    if (isLegacy) bytes.set(latin1("crème brûlée"), 2 * PART_BYTES);
    const source = bytesSource(bytes);
    const text = { source, encoding: await detectEncoding(bytes.subarray(0, SAMPLE_BYTES)) };
    const signature = sign(source, { isRaw: true });
    for (const query of QUERIES) {
      const matcher = await compileMatcher(query);
      const options = { matcher, context, firstLine, mask: true, checkpoint() {} };
      const expected = await linesOf(scan(text, options));
      for (const parts of [undefined, signature && partsOf(signature)]) {
        const what = JSON.stringify({ ...one, ...query });
        assertEquals(await linesOf(skim(text, { ...options, parts })), expected, what);
      }
      found += expected.length;
    }
  }
  assert(found > 100, `${found} lines`);
});

test("a long file whose parts are all passed over is still counted, and tried loosely", async (scene) => {
  const filler = "plain words\n".repeat(30_000);
  const root = scene.folder({
    "long.txt": `${filler}Security Deposit\n${filler}`,
    "short.txt": "x",
  });
  await settle();
  for (const limits of [{ indexBytes: 0 }, {}]) {
    const client = await serve(scene, { read: [root], limits });
    for (const [path, count] of [[undefined, "2 files"], ["long.txt", "1 file"]]) {
      const search = (args) => client.text("search_text", { path, ...args });
      const loose = await search({ pattern: "security deposit" });
      assertMatch(loose, /^\[No exact match.*\nlong.txt:30001:Security Deposit$/);
      for (const args of [{ pattern: "zq" }, { pattern: "security d.posit", regex: true }]) {
        assertStringIncludes(await search(args), `[No matches]\n[Searched ${count}]`);
      }
    }
  }
});
