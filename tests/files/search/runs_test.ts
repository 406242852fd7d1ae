/** The loop in WebAssembly, held against what runs.ts says in JavaScript. */

import { assert, assertEquals } from "@std/assert";
import { attempt } from "../../../lib/base/attempt.ts";
import { hashesOf, lettersOf, marker } from "../../../lib/files/search/runs.ts";
import { PART_BYTES } from "../../../lib/files/search/signature.ts";
import { docxOf, hitsOf } from "../../support/finding.ts";
import { fc, holdsFor } from "../../support/property.ts";
import { PROJECT, test } from "../../support/scene.ts";

const encode = (text) => new TextEncoder().encode(text);

function marked(bytes, { from = 0, to = bytes.length } = {}) {
  const into = new Int32Array(4096);
  const isSound = marker.mark(bytes, { into, from, to });
  const bits = new Set();
  into.forEach((word, at) => {
    for (let bit = 0; word && bit < 32; bit++) if (word & 1 << bit) bits.add(32 * at + bit);
  });
  return { isSound, bits };
}

function assertMarks(text) {
  const expected = new Set(hashesOf([...text]).map((hash) => hash >>> 15));
  const { bits } = marked(encode(text));
  assertEquals([...expected.difference(bits)], []);
  // Each few thousand letters end in three runs that are cut short, and an empty one.
  assert(bits.size - expected.size <= 4 + text.length / 100, `${bits.size} for ${expected.size}`);
}

Deno.test("a text sets the bits of its runs, and next to no others", async () => {
  const piece = fc.oneof(
    fc.string({ unit: "binary-ascii", maxLength: 60, size: "max" }),
    fc.string({ unit: "binary", maxLength: 3 }),
    fc.constantFrom("Straße", "ΟΔΟΣ", "договор", "一保証金鿿", "계약", "ﷺ", "e\u0301", "𝐀𠮷"),
  );
  await holdsFor(
    fc.array(piece, { maxLength: 400, size: "max" }),
    60,
    (pieces) => assertMarks(pieces.join("")),
  );
  for (let length = 0; length < 40; length++) assertMarks("Az09az".repeat(7).slice(0, length));
  const ideographs = Array.from({ length: 0x5400 }, (_, at) => String.fromCharCode(0x4d00 + at));
  assertMarks(ideographs.join(""));
  assertMarks("ﷺ".repeat(1000));
  assertMarks("the end".padStart(PART_BYTES, "a long text, "));
});

Deno.test("the bits owe nothing to an earlier text", () => {
  const after = (earlier) => (marked(encode(earlier.repeat(999))), marked(encode("plain")).bits);
  assertEquals(after("one secret"), after("another 123"));
});

Deno.test("bytes are sound if they are UTF-8 with no zero or escape", async () => {
  const edges = [0x1b, 0x7f, 0x80, 0x8f, 0x90, 0x9f, 0xa0, 0xbf, 0xc1, 0xc2, 0xdf, 0xe0, 0xed];
  const byte = fc.constantFrom(0, 0x41, ...edges, 0xef, 0xf0, 0xf4, 0xf5, 0xf8, 0xff);
  const decoder = new TextDecoder("utf-8", { fatal: true });
  const tail = fc.array(fc.constantFrom(0x80, 0x8f, 0x90, 0x9f, 0xa0, 0xbf, 0x41), {
    maxLength: 3,
  });
  await holdsFor(fc.tuple(fc.nat(40), byte, tail), 3000, ([lead, first, rest]) => {
    const bytes = Uint8Array.of(...encode("a".repeat(lead)), first, ...rest);
    const isText = attempt(() => decoder.decode(bytes)) !== undefined && first > 0x1b;
    assertEquals(marked(bytes).isSound, isText);
  });
  const cut = encode("語 text 語").subarray(1, -1);
  assertEquals([2, 1].map((from) => marked(cut, { from, to: 8 }).isSound), [true, false]);
  assertEquals(marked(cut, { from: 2, to: 9 }).isSound, false);
});

Deno.test("every character's letters fit its entry", () => {
  let most = 0;
  for (let code = 0; code < 0x30000; code++) {
    const char = String.fromCodePoint(code);
    if (char.normalize("NFKD") !== char) most = Math.max(most, lettersOf(char).length);
  }
  assertEquals(most, 15);
});

test("a search does without WebAssembly", async (scene) => {
  const root = scene.folder({
    "a.txt": "a needle",
    "b.docx": docxOf("the needle"),
    "c.txt": "hay",
  });
  const client = await scene.adopt(scene.deno([
    "--v8-flags=--jitless",
    `--allow-read=${root},${PROJECT}`,
    `${PROJECT}/main.ts`,
    ...[root, "--isolate", "--offline"],
  ])).begin();
  const text = await client.text("search_text", { pattern: "needle" });
  assertEquals(hitsOf(text), ["a.txt:1:a needle", "b.docx:1:the needle"]);
});
