import { assert, assertEquals, assertMatch } from "@std/assert";
import { split } from "../../../lib/files/search/passages/split.ts";
import { fc, holdsFor } from "../../support/property.ts";
import { eachWall, test } from "../../support/scene.ts";
import { pdfOf, serve } from "../../support/finding.ts";

const FILLER = "Nothing of note happened on that day, and the weather stayed mild.\n".repeat(16);

function placesOf(text) {
  return text.split("\n").filter((line) => /^[^ [].*:\d+/.test(line));
}

eachWall("a question finds its passage in a document of any granted folder", async (scene) => {
  const notes = scene.folder({ "diary.md": `${FILLER}\nI went to the bank.\n` });
  const lease = pdfOf("Rent is due monthly.", "Deposits are returned within 30 days.");
  const client = await scene.connect([notes, scene.folder({ "lease.pdf": lease }, "papers")]);
  const text = await client.text("find_passages", { query: "When is my deposit returning?" });
  assertEquals(placesOf(text), [`${scene.path("papers", "lease.pdf")}:1 [page 1]`]);
  assertMatch(text, /\n {2}.*Deposits are returned within 30 days\.$/);
  assertEquals(
    await client.text("find_passages", { query: "bank" }),
    "diary.md:18\n  I went to the bank.",
  );
});

test("names and headings weigh, and one file does not fill the list", async (scene) => {
  const root = scene.folder({
    "a.md": `${FILLER}A boiler was seen.\n`,
    "b.md": `# Boiler\n\n${FILLER}`,
    "boiler.md": FILLER,
    "long.md": `${FILLER}The pump hums and the pump leaks.\n\n`.repeat(8),
    "short.md": `${FILLER}One pump.\n`,
  });
  const client = await serve(scene, { read: [root] });
  const find = async (args) => placesOf(await client.text("find_passages", args));
  const boilers = await find({ query: "boilers" });
  assertEquals([boilers.length, boilers[0]], [3, "b.md:1"]);
  assert(boilers.includes("boiler.md:1"));
  assert((await find({ query: "pump", max_results: 3 })).includes("short.md:1"));
  assertEquals(await find({ query: "pump", glob: "s*" }), ["short.md:1"]);
  assertEquals((await find({ query: "pump", path: "long.md", max_results: 4 })).length, 4);
  assertMatch(
    await client.text("find_passages", { query: "gas" }),
    /^\[No matches\]\n\[Searched 5/,
  );
  assertMatch(await client.failure("find_passages", { query: "?!" }), /has no words/);
});

test("other languages, and names in code, are taken apart into words", async (scene) => {
  const cases = {
    ja: ["敷金は退去後三十日以内に返還されます。", "敷金の返還はいつ"],
    zh: ["房东应当在七天内退还押金。", "押金"],
    ko: ["보증금은 계약이 끝나면 돌려받습니다.", "보증금"],
    th: ["เงินประกันจะคืนภายในสามสิบวัน", "เงินประกัน"],
    ru: ["Условия возврата залога указаны в договоре.", "договора"],
    hi: ["किराया हर महीने देना होगा", "किराया"],
    fr: ["Le dépôt de garantie est rendu.".normalize("NFD"), "DEPOT"],
    ts: ["function parseInvoiceTotal() {}", "invoice totals"],
  };
  const files = Object.fromEntries(Object.entries(cases).map(([name, [text]]) => [name, text]));
  const client = await serve(scene, { read: [scene.folder(files)] });
  for (const [name, [, query]] of Object.entries(cases)) {
    assertEquals(placesOf(await client.text("find_passages", { query }))[0], `${name}:1`);
  }
});

Deno.test("passages are bounded, and leave out nothing but empty lines", () => {
  const piece = fc.constantFrom(
    "\n",
    "\n\n",
    "# Title\n",
    "word ".repeat(70),
    "x".repeat(900),
    "😀",
  );
  return holdsFor(fc.array(piece, { maxLength: 40, size: "max" }), 200, (pieces) => {
    const text = pieces.join("");
    const passages = [...split(text, { breaks: new Set([3]), hasHeadings: true })]
      .map(({ start, end }) => text.slice(start, end));
    assert(passages.every((one) => one.length <= 1500 && one.isWellFormed()));
    assertEquals(passages.join("").replaceAll("\n", ""), text.replaceAll("\n", ""));
  });
});
