/** The shortcuts of a search give what a plain look at every masked line gives. */

import { assert, assertEquals, assertMatch } from "@std/assert";
import { maskSecrets } from "../../../lib/secrets/find.ts";
import { hitsOf, serve, settle } from "../../support/finding.ts";
import { pagesOf } from "../../support/pages.ts";
import { fc } from "../../support/property.ts";
import { SECRET } from "../../support/samples.ts";
import { test } from "../../support/scene.ts";

const PIECES = [
  "a red fox\n",
  "VAT 19\n",
  "Crème 日本語\n",
  `see ${SECRET} fox\n`,
  "a token\n",
  "\n",
  `${"nothing here ".repeat(20)}\n`.repeat(120),
  `${"nothing here ".repeat(20)}\n`.repeat(251),
  `${"long ".repeat(30_000)}fox ${"long ".repeat(30_000)}\n`,
];

const SEARCHES = [
  [{ pattern: "fox" }, /fox/],
  [{ pattern: "vat 19", ignore_case: true }, /VAT 19/],
  [{ pattern: "日本" }, /日本/],
  [{ pattern: "token" }, /token/],
  [{ pattern: "red\\s+fox|VAT \\d", regex: true }, /red fox|VAT/],
  [{ pattern: "token\\b", regex: true }, /token/],
  [{ pattern: "\\d\\d$", regex: true }, /\d\d$/],
];

test("hits and their context are those of the masked text, wherever blocks end", async (scene) => {
  const pieces = fc.array(fc.constantFrom(...PIECES), { minLength: 8, maxLength: 16 });
  const texts = (await fc.sample(pieces, { seed: 3, numRuns: 6 })).map((all) => all.join(""));
  const root = scene.folder({
    ...texts.map((text, at) => at % 2 ? text : text.replaceAll("\n", "\r\n")),
  });
  const masked = texts.map((text) => maskSecrets(text).split("\n").slice(0, -1));
  const client = await serve(scene, { read: [root] });
  await settle();
  for (const [args, wanted] of SEARCHES) {
    for (const context of [0, 2]) {
      const expected = masked.flatMap((lines, name) => {
        const isHit = lines.map((line) => wanted.test(line));
        return lines.flatMap((line, at) => {
          if (!isHit.slice(Math.max(0, at - context), at + context + 1).includes(true)) return [];
          return [name, at + 1, line.length > 300 ? "long" : line].join(isHit[at] ? ":" : "-");
        });
      });
      const pages = await pagesOf(client, "search_text", { ...args, context });
      const found = hitsOf(pages.join("\n"))
        .map((line) => line.replace(/^(\d+.\d+.)(?:\[column \d+\] …|long).*/, "$1long"));
      assert(expected.length > 0);
      assertEquals(found, expected, JSON.stringify({ ...args, context }));
    }
  }
});

test("an expression that is slow on purpose cannot test a guess at a secret", async (scene) => {
  const root = scene.folder({ a: `${"z".repeat(40)} ${SECRET} open text\n` });
  const client = await serve(scene, { read: [root] });
  const guess = (word) => client.text("search_text", { pattern: `(z+z+)+\\d${word}`, regex: true });
  for (let round = 0; round < 2; round++) {
    assertEquals(await guess(SECRET.slice(4, 14)), await guess("wrongguess"));
    assertMatch(await guess("open text"), /takes too long/);
    if (round === 0) await settle();
  }
});
