/** What every way to install must be able to do. A bundle can lose whatever loads on first use. */

import { assert, assertEquals, assertMatch } from "@std/assert";
import { Buffer } from "node:buffer";
import { crc32, deflateSync } from "node:zlib";
import { fixture } from "../support/scene.ts";

const DOCUMENTS = {
  "report.pdf": /Quarterly report/,
  "cjk.pdf": /\p{Script=Han}/u,
  "report.docx": /Quarterly report/,
  "budget.xlsx": /Tea and milk/,
  "slides.pptx": /Slide 1/,
  "analysis.ipynb": /Cell 1/,
};

/** A grey picture with a pattern. */
export function greyPng(width, height) {
  const word = (number) => Buffer.from(number.toString(16).padStart(8, "0"), "hex");
  function chunk(name, data) {
    const body = Buffer.concat([Buffer.from(name), data]);
    return [word(data.length), body, word(crc32(body))];
  }
  // Each row starts with 0, which says that it has no filter.
  const rows = Buffer.alloc((width + 1) * height).map((_, at) => at % (width + 1));
  return Buffer.concat([
    Buffer.from("\x89PNG\r\n\x1a\n", "latin1"),
    ...chunk("IHDR", Buffer.concat([word(width), word(height), Buffer.from([8, 0, 0, 0, 0])])),
    ...chunk("IDAT", deflateSync(rows)),
    ...chunk("IEND", Buffer.alloc(0)),
  ]);
}

/** Fills a folder for the tour, and returns its path. */
export function tourFolder(scene, name = "tour") {
  return scene.folder({
    ...Object.fromEntries(Object.keys(DOCUMENTS).map((name) => [name, fixture(name)])),
    "menu.txt": Uint8Array.from(
      "Crème brûlée, thé et café à volonté.\n",
      (one) => one.charCodeAt(0),
    ),
    "plan.md": "one\n",
    "letter.rtf": "{\\rtf1\\ansi Dear Ann\\par}",
    "note.eml": "Subject: Lunch\nContent-Transfer-Encoding: base64\n\nQXQgbm9vbg==\n",
    "tall.png": greyPng(300, 9000),
    ".env": "KEY=1\n",
  }, name);
}

/** The client's server may write in a `tourFolder`, which is its first. */
export async function tourFiles(client) {
  for (const [path, expected] of Object.entries(DOCUMENTS)) {
    assertMatch(await client.text("read_file", { path }), expected);
  }
  assertMatch(await client.text("read_file", { path: "menu.txt" }), /Crème brûlée/);
  assertMatch(await client.text("read_file", { path: "letter.rtf" }), /^Dear Ann/);
  assertMatch(await client.text("read_file", { path: "note.eml" }), /At noon/);
  const { content: [image] } = await client.call("read_file", { path: "tall.png" });
  assert(Buffer.from(image.data, "base64").readUInt32BE(20) < 9000, "The picture is made to fit");
  assertMatch(await client.text("search_text", { pattern: "^o.e$", regex: true }), /plan\.md:1/);
  await client.failure("read_file", { path: ".env" });
  await client.failure("read_file", { path: ".." });

  const edits = [{ old_text: "one", new_text: "two" }];
  assertMatch(await client.text("edit_file", { path: "plan.md", edits }), /^\+two$/m);
  assertEquals(client.logs.filter(({ level }) => level !== "info"), []);
}
