/** Text, expressions and globs as people write them. */

import { assert, assertEquals, assertMatch } from "@std/assert";
import { compileMatcher } from "../../../lib/files/search/matcher.ts";
import { compileFilter } from "../../../lib/files/search/name_filter.ts";
import { sign } from "../../../lib/files/search/signature.ts";
import { bytesSource } from "../../../lib/formats/source.ts";
import { pagesOf } from "../../support/pages.ts";
import { fc, holdsFor } from "../../support/property.ts";
import { numbered } from "../../support/samples.ts";
import { test } from "../../support/scene.ts";
import { hitsOf, serve } from "../../support/finding.ts";

/** The lines that match, from 1. A signature must never rule out a text that has any. */
async function linesOf(text, options) {
  const matcher = await compileMatcher(options);
  const lines = [...matcher.find(matcher.form(text), "").keys()].map((line) => line + 1);
  const signature = sign(bytesSource(new TextEncoder().encode(text)), { isRaw: false });
  assert(lines.length === 0 || matcher.mayBeIn(signature), options.pattern);
  return lines;
}

Deno.test("expressions match as they do in other engines", async () => {
  const text = "room 12\nмир дому\nмировой\nthe sky\nblue {x} a-b <p>\nÉté\tfoo_bar\n";
  for (
    const [pattern, expected] of [
      ["[[:digit:]]", [1]],
      ["^[[:alpha:][:space:]]+$", [4]],
      ["[:digit:]{2}", [1]],
      ["\\p{Cyrillic}", [2, 3]],
      ["\\p{IsCyrillic}{4}|\\pN", [1, 2, 3]],
      ["^\\p{Lu}", [6]],
      ["\\bмир\\b", [2]],
      ["\\<мир\\>", [2]],
      ["\\<p\\>", [5]],
      ["^\\w+$", [3]],
      ["^[^\\W\\d]+ [\\w-]+$", [1, 2, 4]],
      ["sky\\nblue", [4, 5]],
      ["sky\\r?\\nblue", [4, 5]],
      ["sky\\r\\nblue", [4, 5]],
      ["sky\nblue", [4, 5]],
      ["sky\\n", [4]],
      ["sky\\s+blue", []],
      ["(?s)дому.*sky", [2, 3, 4]],
      ["room[\\s\\S]*?мир", [1, 2]],
      ["(?i)ÉTÉ", [6]],
      ["(?im)^ROOM", [1]],
      ["(?x) the \\s sky # a comment", [4]],
      ["(?P<twice>o)(?P=twice)m", [1]],
      ["\\Aroom|bar\\z", [1, 6]],
      ["{x}", [5]],
      ["a\\-b\\ \\<", [5]],
      ["\\Q{x} a\\E", [5]],
      ["\\x{43c}\\u0438р\\h", [2]],
      ["ro{,2}m \\d++", [1]],
      ["(?:room|chamber)s? (?!13)", [1]],
      ["(absent)?the sky|nothing", [4]],
      ["[]x]}", [5]],
      ["[\\p{Cyrillic}&&[^ми]]{3}", [3]],
      ["^[a-z--[r]]+ ", [4, 5]],
      ["[^\\w&&\\D]{3}$", [1]],
      ["a[+--]b", [5]],
      ["\\b{start}мир\\b{end}", [2]],
      ["(?-u:\\b)sky", [4]],
      ["E\u0301te\u0301", [6]],
    ]
  ) assertEquals(await linesOf(text, { pattern, regex: true }), expected, pattern);
});

Deno.test("a loose literal overlooks case, accents, look-alikes and line breaks", async () => {
  for (
    const [pattern, text, expected = [1]] of [
      ["9 am", "at 9\u00a0am"],
      ["Don't", "Don’t"],
      ["“so” – yes", '"so" - yes'],
      ["creme brulee", "Crème Brûlée"],
      ["strasse lodz", "Straße Łódź"],
      ["final office", "ﬁnal o\u00adﬃce"],
      ["ABC 123", "ＡＢＣ　１２３"],
      ["security deposit", "the **security**\n  deposit", [1, 2]],
      ["deposit", "de-\nposit", [1, 2]],
      ["敷金の返還", "敷金の\n返還", [1, 2]],
      ["Café 😀", '"Caf\\u00E9 \\ud83d\\ude00"'],
      ["Müller & Söhne", "M&uuml;ller &amp; S&ouml;hne"],
      ["Müller & Söhne", "Müller &amp; Söhne"],
      ["Müller", "M&#252;ller"],
      ["self-employed", "selfemployed"],
      ["selfemployed", "self-employed"],
      ["covid19", "COVID-19"],
      ["48210", "48,210.75"],
      ["4821075", "4\u202f821\u202f075"],
      ["4821075", "48,21,075"],
      ["48,210", "48210"],
      ["48 210", "48.210,75"],
      ["4821", "48.21", []],
      ["1-2", "12", []],
      ["red|blue", "red blue", []],
      ["a b", "ab", []],
    ]
  ) {
    assertEquals(await linesOf(text, { pattern }), [], pattern);
    assertEquals(await linesOf(text, { pattern, isLoose: true }), expected, pattern);
  }
});

Deno.test("a signature never rules out a part of its text, in any form or case", () => {
  const unit = fc.oneof(
    fc.constantFrom(..."abcßİıΣςᾳǅﬁé́ 漢が각\n😀𝐀"),
    fc.string({ unit: "grapheme", minLength: 1, maxLength: 1 }),
  );
  const parts = fc.string({ unit, minLength: 1, maxLength: 12 });
  return holdsFor(fc.tuple(parts, parts), 500, async ([lead, part]) => {
    const text = `${lead} ${part} `;
    for (const form of ["NFC", "NFD"]) {
      const lines = await linesOf(text.normalize(form), { pattern: ` ${part} ` });
      assert(lines.length > 0);
    }
    await linesOf(text.toUpperCase(), { pattern: part, ignoreCase: true });
    await linesOf(text.normalize("NFKD").toLowerCase(), { pattern: part, isLoose: true });
  });
});

Deno.test("globs mean what people mean by them", () => {
  const paths = ["a.md", "b.TXT", "[2026] plan.md", "sub/c.md", "sub/Statement 5.pdf", "x,y.csv"];
  for (
    const [glob, expected, options] of [
      ["*.md,*.txt", [0, 1, 2, 3]],
      ["*.md; *.txt", [0, 1, 2, 3]],
      ["*.txt *.csv", [1, 5]],
      ["*.{md,csv}|*.pdf", [0, 2, 3, 4, 5]],
      ["*.{csv}", [5]],
      ["*.md, !sub", [0, 2]],
      ["!*.md", [1, 4, 5]],
      ["x,y.csv", [5]],
      ["[2026] plan.md", [2]],
      ["[2026]*", [2]],
      ["[ab].*", [0, 1]],
      ["sub\\*.md", [3], { windows: true }],
      ["sub\\*.md", [3]],
      ["top/sub/*.md", [3]],
      ["statement", []],
      ["statement", [4], { isLoose: true }],
      ["statement", [4], { forContent: true }],
      [".md", [0, 2, 3], { forContent: true }],
      ["sub/", [3, 4], { forContent: true }],
      ["a.md", [0], { forContent: true }],
    ]
  ) {
    const filter = compileFilter(glob, { windows: false, ...options });
    const takes = (path) => filter.takes(path.split("/"), { isFolder: false, topName: "top" });
    assertEquals(paths.filter(takes), expected.map((at) => paths[at]), glob);
  }
});

test("Unicode form never matters, and loose hits say that they are", async (scene) => {
  const [name, text] = ["café menu.md", "crème at 9\u00a0am"].map((one) => one.normalize("NFD"));
  const client = await serve(scene, { read: [scene.folder({ [name]: text })] });
  const search = (pattern, args) => client.text("search_text", { pattern, ...args });
  assertEquals(await client.text("find_files", { pattern: "café*" }), name);
  assertEquals(await search("crème", { glob: "café*" }), `${name}:1:${text}`);
  assertEquals(await search("cr.me", { regex: true }), `${name}:1:${text}`);
  assertMatch(await search("9 am"), /^\[No exact match\. These hits are loose.*\]\ncaf/);
  assertMatch(await client.text("find_files", { pattern: "Cafe" }), /are loose.*\]\ncaf/);
});

test("a match that spans lines is found across blocks and pages", async (scene) => {
  const root = scene.folder({ big: numbered(12_000) });
  const client = await serve(scene, { read: [root] });
  const pattern = "[13579]\\nline \\d*[02468]$";
  const hits = hitsOf((await pagesOf(client, "search_text", { pattern, regex: true })).join("\n"));
  assertEquals(hits, numbered(12_000).trimEnd().split("\n").map((l, at) => `big:${at + 1}:${l}`));
});

test("a path and a glob that are mixed up give the hits, or the way out", async (scene) => {
  const root = scene.folder({ "a.md": "red", "sub/deep/b.md": "red" });
  const client = await serve(scene, { read: [root] });
  const search = (args) => client.text("search_text", { pattern: "red", ...args });
  assertEquals(await search({ glob: `${root}/sub/**/*.md` }), "sub/deep/b.md:1:red");
  assertEquals(await search({ glob: "/sub/deep/*.md" }), "sub/deep/b.md:1:red");
  assertMatch(await search({ glob: "deep/*.md" }), /^\[No matches\][^]*put \*\*\/ before it/);
  assertMatch(await search({ pattern: '"red"' }), /quotes were sought too/);
  assertMatch(await client.failure("find_passages", { query: "red", path: "*.md" }), /as glob/);
  assertMatch(await client.text("find_files", { pattern: "deep/*.md" }), /loose.*\nsub\/deep\/b/);
  assertMatch(await client.text("find_files", { pattern: ".*\\.md$" }), /not a regular expr/);
});
