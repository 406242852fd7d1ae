import { assert, assertEquals, assertMatch } from "@std/assert";
import { Buffer } from "node:buffer";
import { xlsx, zip } from "../formats/documents/builders.ts";
import { compound } from "../formats/documents/compound_builder.ts";
import { draw, pdfOf } from "../formats/documents/pdf_builder.ts";
import { pagesOf } from "../support/pages.ts";
import { pagedPdf, workbook } from "../formats/documents/plain_builders.ts";
import { reader } from "../support/reading.ts";
import { bytes, latin1, numbered, SECRET, utf16le } from "../support/samples.ts";
import { eachWall, fixture, test } from "../support/scene.ts";

const rows = (count, word = "row") => Array.from({ length: count }, (_, at) => `${word} ${at + 1}`);
const headings = (text) => [...text.matchAll(/^--- \w+ (\d+) of/gm)].map((one) => Number(one[1]));

test("pages chooses pages and slides, whose lines keep their numbers", async (scene) => {
  const { client, read, fail } = await reader(scene, {
    "a.pdf": pagedPdf(rows(6, "text").map((line) => [line, "More"])),
    "long.pdf": pagedPdf(rows(201, "text").map((line) => [line])),
    "a.pptx": fixture("slides.pptx"),
    "a.txt": "text",
  });
  const whole = await read("a.pdf");
  for (
    const [pages, numbers] of [[2, [2]], ["3-5", [3, 4, 5]], ["5-99", [5, 6]], ["5-, 1", [1, 5, 6]]]
  ) {
    const text = await read("a.pdf", { pages });
    assertEquals(headings(text), numbers);
    const parts = await pagesOf(client, "read_file", { path: "a.pdf", pages, limit: 2 });
    assertEquals(parts.join("").match(/.+/g), text.match(/.+/g));
  }
  assertEquals(await read("a.pdf", { pages: "1-" }), whole);
  const offset = whole.split("\n").indexOf("text 3") + 1;
  assertEquals(await read("a.pdf", { pages: "3", offset }), "text 3\nMore\n");
  assertEquals(await read("a.pdf", { pages: "3", offset: -1 }), "More\n");
  assertEquals(await read("long.pdf", { pages: "150" }), "--- Page 150 of 201 ---\ntext 150\n");
  assertEquals(headings(await read("a.pptx", { pages: "2" })), [2]);
  assertMatch(await fail("a.pdf", { pages: "7" }), /page 7 is past its end; it has 6 pages/);
  assertMatch(await fail("a.pdf", { pages: "3", offset: 2 }), /outside what was chosen/);
  for (const pages of ["0", "5-3", "two"]) assertMatch(await fail("a.pdf", { pages }), /"3-5"/);
  assertMatch(await fail("a.txt", { pages: "1" }), /no fixed pages/);
});

test("scanned pages that are asked for come as pictures, three at a time", async (scene) => {
  const { read, blocks } = await reader(scene, {
    "a.pdf": pagedPdf([["Cover"], ...Array(4).fill(null)]),
  });
  assertEquals((await blocks("a.pdf")).length, 1);
  assertMatch(await read("a.pdf"), /^\[To see a scanned page, choose it, as with pages="2"\]\n/);
  const [{ text }, ...first] = await blocks("a.pdf", { pages: "1-5" });
  assertEquals(headings(text), [1, 2, 3, 4]);
  assertEquals(first.map(({ type }) => type).join(), "image,text,image,text,image,text");
  assertMatch(first[5].text, /^\[Scan of page 4, /);
  const offset = Number(text.match(/^\[Cut: continue with offset=(\d+)\]/)[1]);
  assertMatch(await read("a.pdf", { pages: "1-5", offset }), /^--- Page 5 [^]*\[Scan of page 5, /);
});

test("a scan whose recognised text holds a secret is not shown", async (scene) => {
  const { blocks } = await reader(scene, { "a.pdf": pagedPdf([null], { stamp: SECRET }) });
  for (const limit of [1, 9]) {
    const [, ...rest] = await blocks("a.pdf", { pages: "1", limit });
    assertEquals(rest.length, 1);
    assertMatch(rest[0].text, /^\[Scan of page 1: it is not shown, since it holds a secret/);
  }
});

eachWall("a PDF that has lost pages says so, and the server lives on", async (scene) => {
  const broken = { content: "", entries: ` ${"x".repeat(200)}` };
  const [first, last] = ["First", "Last"].map((word) => draw([20, 700, word]));
  const files = { "a.pdf": pdfOf([first, broken, last]), "b.pdf": pdfOf([first, broken]) };
  const client = await scene.connect([scene.folder(files)]);
  for (const path of [...Object.keys(files), "a.pdf"]) {
    assertMatch(await client.text("read_file", { path }), /^(?=[^]*First)[^]*is damaged/);
  }
});

test("sheet chooses a sheet, and a long workbook names them all first", async (scene) => {
  const book = workbook({ Jan: rows(3000), "Q 2": ["two"], [SECRET.slice(0, 34)]: ["three"] });
  const { read, fail } = await reader(scene, { "a.xlsx": book, "a.pptx": fixture("slides.pptx") });
  assertMatch(
    await read("a.xlsx"),
    /^\[Cut: continue with offset=\d+\]\n\[3 sheets: "Jan", "Q 2", "\[masked:[\w-]+\]"; choose/,
  );
  assertEquals(await read("a.xlsx", { sheet: "q 2" }), "## Q 2\n\n| two |\n| --- |\n");
  assertEquals(await read("a.xlsx", { sheet: "Jan", offset: -1 }), "| row 3000 |\n");
  assertMatch(await fail("a.xlsx", { sheet: "Feb" }), /it has 3 sheets: "Jan", "Q 2", "\[masked/);
  assertMatch(await fail("a.pptx", { sheet: "Jan" }), /not a workbook/);
});

test("a workbook over the limit is read a sheet at a time", async (scene) => {
  const files = { "a.xlsx": workbook({ Big: rows(2000), Small: ["fits"] }) };
  const { read, fail } = await reader(scene, files, { limits: { documentBytes: 30_000 } });
  assertMatch(await fail("a.xlsx"), /limits\.documentBytes, or choose a sheet: "Big", "Small"$/);
  assertMatch(await read("a.xlsx", { sheet: "small" }), /fits/);
});

test("a key that starts on another page is masked on the chosen one", async (scene) => {
  const body = Array(3).fill("MIIEvQ9xZk".repeat(6));
  const start = ["-----BEGIN", "PRIVATE KEY-----"].join(" ");
  const { read } = await reader(scene, { "a.pdf": pagedPdf([[start, ...body], body]) });
  const whole = await read("a.pdf");
  assertMatch(whole, /masked:private-key/);
  assertEquals(await read("a.pdf", { pages: "2" }), whole.slice(whole.indexOf("--- Page 2")));
});

test("raw gives stored values and sources, and leaves a text as it is", async (scene) => {
  const styles = '<cellXfs><xf numFmtId="10"/></cellXfs>';
  const source = "{\\rtf1 Hello}";
  const { read } = await reader(scene, {
    "a.xlsx": xlsx('<row><c s="0"><v>0.045</v></c></row>', { styles }),
    "a.rtf": source,
    "a.html": "<p>Hello</p>",
  });
  assertMatch(await read("a.xlsx"), /4\.50%/);
  assertMatch(await read("a.xlsx", { raw: true }), /0\.045/);
  assertEquals([await read("a.rtf"), await read("a.rtf", { raw: true })], ["Hello\n", source]);
  for (const raw of [true, false]) assertEquals(await read("a.html", { raw }), "<p>Hello</p>");
});

test("encoding overrules a guess, but uncovers no secret and opens no binary", async (scene) => {
  const { read, fail } = await reader(scene, {
    weak: latin1("a;\xe8\n"),
    key: latin1(`caf\xe9 ${SECRET}\n`),
    lead: latin1(`caf\xe9 cr\xe8me, d\xe9j\xe0 pay\xe9 \xe0 la soci\xe9t\xe9 \x93${SECRET}\n`),
    wide: utf16le(`\ufeff${SECRET}`),
    tar: `.env${"\0".repeat(400)}hush`,
    "a.pdf": fixture("report.pdf"),
  });
  assertMatch(
    await read("weak"),
    /^\[Decoded as \S+, which is a guess, and a weak one; .*pass encoding/,
  );
  assertEquals(await read("weak", { encoding: "CP1250" }), "a;č\n");
  assertEquals(await read("key", { encoding: "cp1251" }), "cafй [masked:github-token]\n");
  for (const [path, encoding] of [["key", "utf-16"], ["lead", "shift_jis"], ["wide", "utf-8"]]) {
    assertMatch(await fail(path, { encoding }), /would uncover a masked secret/);
  }
  for (const path of ["tar", "a.pdf"]) {
    assertMatch(await fail(path, { encoding: "latin1" }), /not a text file/);
  }
  assertMatch(await fail("weak", { encoding: "klingon" }), /"klingon" is not supported/);
});

test("a file that is empty, not downloaded or unreadable says so, and what to do", async (scene) => {
  const { read, fail } = await reader(scene, {
    "a.pdf": "",
    "a.png": "",
    "a.md": "",
    ".b.pdf.icloud": "bplist00",
    "zeros.docx": new Uint8Array(900),
    photo: bytes([0, 0, 0, 24], "ftypheic", [0, 0, 0, 0]),
    "a.m4a": bytes([0, 0, 0, 24], "ftypmp42", [0, 0, 0, 0]),
    "a.pages": zip({ "Index/Document.iwa": "x" }),
    "a.doc": compound({ "PowerPoint Document": bytes("x") }),
  });
  for (const path of ["a.pdf", "a.png"]) assertMatch(await fail(path), /empty.*or not downloaded/);
  assertEquals(await read("a.md"), "");
  assertMatch(await fail("b.pdf"), /in iCloud and not downloaded/);
  assertMatch(await read("zeros.docx"), /not what its name says/);
  assertMatch(await read("photo"), /^\[Binary file, image\/heic, .*HEIC.*export it as JPEG/);
  assertMatch(await read("a.m4a"), /\[Sound, audio\/mp4, 16 B\]$/);
  assertMatch(await read("a.pages"), /Apple Pages.*export it/);
  assertMatch(await read("a.doc"), /PowerPoint 97-2003.*save it as PPTX/);
});

test("a cut page is under 2,000 lines and 32 KB, and a whole one stays whole", async (scene) => {
  const files = { short: "a\n".repeat(20_000), wide: `${"語".repeat(40)}\n`.repeat(1500) };
  const whole = { few: "a\n".repeat(5000), heavy: "語".repeat(20_000) };
  const { client, read } = await reader(scene, { ...files, ...whole });
  for (const [path, text] of Object.entries(files)) {
    const first = await read(path);
    assert(first.split("\n").length < 2000 && Buffer.byteLength(first) < 32_000);
    assertEquals((await pagesOf(client, "read_file", { path })).join(""), text);
  }
  for (const [path, text] of Object.entries(whole)) assertEquals(await read(path), text);
  const raised = await reader(scene, {}, { limits: { resultChars: 30_000 } });
  assert((await raised.read("short")).split("\n").length > 10_000);
});

test("files that share a cut page keep under 2,000 lines and 32 KB together", async (scene) => {
  const texts = { short: "a\n".repeat(20_000), wide: "語".repeat(30_000), few: "b\n".repeat(100) };
  const { client } = await reader(scene, texts);
  const all = (paths) => client.text("read_files", { paths });
  const lists = [["short", "short"], ["wide", "wide"], Object.keys(texts)];
  for (const paths of [...lists, ...Object.keys(texts).map((path) => Array(100).fill(path))]) {
    const text = await all([...paths.slice(1), "short"]);
    const [lines, size] = [text.split("\n").length, Buffer.byteLength(text)];
    assert(lines < 2000 && size < 32_000 && (lines > 700 || size > 16_000), `${lines} ${size}`);
  }
  const [, offset, shown] = (await all(["short", "short"])).match(/offset=(\d+)\]\n((?:a\n)+)/);
  assertEquals(Number(offset), shown.length / 2 + 1);
  assertEquals((await all(Array(40).fill("few"))).match(/^b$/gm).length, 4000);
});

test("a far page shows the file as it is now, even if its size and time are as before", async (scene) => {
  const lines = numbered(30_000);
  const versions = (text) => ({ a: text, "a.zip": zip({ a: text }, { stored: true }) });
  const { read } = await reader(scene, {});
  for (const text of [lines, lines.replaceAll("0\n", "0 ").replace(/ $/, "\n")]) {
    for (const [name, content] of Object.entries(versions(text))) {
      Deno.utimeSync(scene.file(`root/${name}`, content), 1000.5, 1000.5);
    }
    // Nothing is remembered of a file until the second of its last change is over.
    if (text === lines) await new Promise((go) => setTimeout(go, 1070 - Date.now() % 1000));
    const wanted = `${text.split("\n")[19_999]}\n`;
    for (const [path, member] of [["a"], ["a"], ["a.zip", "a"], ["a.zip", "a"]]) {
      const page = await read(path, { member, offset: 20_000, limit: 1 });
      assertEquals(page, `[Cut: continue with offset=20001]\n${wanted}`);
    }
  }
});
