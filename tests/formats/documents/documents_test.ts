import { assert, assertEquals, assertRejects, assertStrictEquals } from "@std/assert";
import { Buffer } from "node:buffer";
import { deflateSync } from "node:zlib";
import { Failure } from "../../../lib/base/failure.ts";
import { extractText } from "../../../lib/formats/documents/extract.ts";
import { identify } from "../../../lib/formats/identify.ts";
import { bytesSource } from "../../../lib/formats/source.ts";
import { assertFails, docxParts, extract, fixture, pdf, stored, xlsx, zip } from "./builders.ts";

const SAMPLES = [
  ["report.pdf", "pdf"],
  ["cjk.pdf", "pdf"],
  ["report.docx", "docx"],
  ["budget.xlsx", "xlsx"],
  ["slides.pptx", "pptx"],
  ["analysis.ipynb", "notebook"],
  ["lease.doc", "doc"],
  ["lease.odt", "odt"],
  ["prices.xls", "xls"],
  ["prices.ods", "ods"],
  ["tour.odp", "odp"],
  ["guide.epub", "epub"],
] as const;
const LIMIT = "limits.documentBytes";
const HELLO = "<w:p><w:r><w:t>Hello</w:t></w:r></w:p>";

async function kindOf(name: string, bytes: Uint8Array) {
  const format = await identify(bytesSource(bytes), name);
  return "document" in format ? format.document : undefined;
}

Deno.test("content decides a document's kind, whatever the name", async () => {
  for (const [name, kind] of SAMPLES) {
    assertEquals(await kindOf(name.toUpperCase(), fixture(name)), kind);
    if (kind === "notebook") continue;
    assertEquals(await kindOf("download", fixture(name)), kind);
    assertEquals(await kindOf("misnamed.docx", fixture(name)), kind);
  }
  assertEquals(await kindOf("a.pdf", Buffer.concat([Buffer.from("junk\n"), pdf("")])), "pdf");
  assertEquals(await kindOf("a.xlsm", fixture("encrypted.docx")), "xlsx");
  assertEquals(await kindOf("a.ipynb", Buffer.from('\ufeff {"cells":[]}')), "notebook");
});

Deno.test("neither a name nor a member makes a document", async () => {
  for (const name of ["a.txt", "a.pdf", "a.docx", "a.ipynb"]) {
    for (const text of ["", "PK", "plain", "%PDF-1.7 opens a PDF", "It has\n%PDF-1.7\nfirst"]) {
      assertEquals(await kindOf(name, Buffer.from(text)), undefined, `${name}: ${text}`);
    }
  }
  const archive = zip({ "a.docx": fixture("report.docx") }, { stored: true });
  assertEquals(await kindOf("a.zip", archive), "zip");
  assertEquals(await kindOf("a.doc", fixture("encrypted.docx")), "doc");
});

Deno.test("encrypted and scanned documents name their cause", async () => {
  await assertFails(extract("pdf", fixture("encrypted.pdf")), "it is encrypted");
  for (const kind of ["docx", "doc", "odt", "xls"] as const) {
    await assertFails(extract(kind, fixture(`encrypted.${kind}`)), "it is encrypted");
  }
  await assertFails(extract("xlsx", fixture("encrypted.docx")), "it is encrypted");
  await assertFails(extract("docx", zip(docxParts(HELLO), { flags: 1 })), "it is encrypted");
  await assertFails(extract("pdf", fixture("scanned.pdf")), "scanned", "OCR");
  await assertFails(extract("docx", fixture("encrypted.docx").subarray(0, 512)), "cut short");
});

Deno.test("damaged documents say so", async () => {
  for (const [name, kind] of SAMPLES) {
    await assertFails(extract(kind, fixture(name).subarray(0, 200)), "it is damaged");
    await assertFails(extract(kind, new Uint8Array()), "it is damaged");
  }
  const flipped = zip(docxParts(HELLO), { stored: true });
  flipped[flipped.indexOf("Hello")]++;
  await assertFails(extract("docx", flipped), "is corrupt");
  const twice = { ...docxParts(HELLO), "Word/Document.xml": "<a/>" };
  await assertFails(extract("docx", zip(twice)), "two versions");
  await assertFails(extract("docx", zip({ "a.txt": "text" })), "no Office document");
  await assertFails(extract("docx", fixture("budget.xlsx")), "no Word document");
  await assertFails(extract("docx", zip(docxParts("<a>".repeat(9999)))), "nested too deeply");
  const cut = { ...docxParts(""), "word/document.xml": `<w:document><w:body>${HELLO}` };
  await assertFails(extract("docx", zip(cut)), "not complete XML");
  const corrupt = pdf(Buffer.from([0x78, 0x9c, 0xff, 0xff]), { filter: "/Filter/FlateDecode" });
  await assertFails(extract("pdf", corrupt), "it is damaged");
});

Deno.test("stored, zip64 and UTF-16 packages are read", async () => {
  const parts = docxParts(HELLO);
  assertEquals(await extract("docx", zip(parts, { stored: true })), "Hello\n");
  assertEquals(await extract("docx", zip(parts, { zip64: true })), "Hello\n");
  parts["word/document.xml"] = Buffer.from(`\ufeff${parts["word/document.xml"]}`, "utf16le");
  assertEquals(await extract("docx", zip(parts)), "Hello\n");
});

Deno.test("unpacked bytes are counted across parts, whatever the headers claim", async () => {
  const spaces = " ".repeat(600_000);
  const media = { ...docxParts(HELLO + spaces), "word/media/unread.png": spaces };
  assertEquals(await extract("docx", zip(media), 1e6), "Hello\n");
  const bomb = zip(docxParts(spaces, { styles: spaces }));
  await assertFails(extract("docx", bomb, 1e6), "unpacks", LIMIT);
  const crowd = zip(docxParts(`<w:p>${"<a/>".repeat(50_000)}</w:p>`));
  await assertFails(extract("docx", crowd, 1e6), "unpacks", LIMIT);
});

Deno.test("compressed PDF streams are counted", async () => {
  const once = deflateSync(" ".repeat(2e6));
  const inAscii85 = Array.from({ length: Math.ceil(once.length / 4) }, (_, group) => {
    const value = Buffer.concat([once.subarray(group * 4)], 4).readUInt32BE();
    return String.fromCharCode(...[4, 3, 2, 1, 0].map((at) => 33 + value / 85 ** at % 85));
  });
  // Each code repeats the string before it, and adds a byte.
  const codes = [256, 32, ...Array.from({ length: 2000 }, (_, at) => 258 + at)];
  const bits = codes.map((code) =>
    code.toString(2).padStart(Math.max(9, 32 - Math.clz32(code + 1)), "0")
  );
  const inLzw = Uint8Array.from(bits.join("").match(/.{8}/g)!, (byte) => parseInt(byte, 2));
  const bombs = [
    pdf(`${inAscii85.join("\n")}~>`, { filter: "/Filter[/ASCII85Decode/FlateDecode]" }),
    pdf(`${once.toString("hex")}>`, { filter: "/Filter[/ASCIIHexDecode/FlateDecode]" }),
    pdf(inLzw, { filter: "/Filter/LZWDecode" }),
    pdf(Buffer.alloc(20_000, 129), { filter: "/Filter/RunLengthDecode" }),
    pdf(once, { filter: "/Filter/FlateDecode" }),
    pdf(deflateSync(once), { filter: "/Filter[/FlateDecode/FlateDecode]" }),
  ];
  for (const bomb of bombs) await assertFails(extract("pdf", bomb, 1e6), "unpacks", LIMIT);
});

Deno.test("a small file cannot stand for a huge text", async () => {
  const corner = xlsx('<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>');
  await assertFails(stored("xlsx", corner), "1048576 rows and 16384 columns", LIMIT);
  const edges = xlsx('<row><c r="XFD1"><v>1</v></c></row><row r="99999"><c><v>1</v></c></row>');
  await assertFails(stored("xlsx", edges), "99999 rows and 16384 columns", LIMIT);
  const long = "x".repeat(1e6);
  const repeated = xlsx('<row><c t="s"><v>0</v></c></row>'.repeat(5000), {
    strings: `<si><t>${long}</t></si>`,
  });
  await assertFails(extract("xlsx", repeated), "text is longer", LIMIT);
  const links = '<w:hyperlink r:id="link"><w:t>a</w:t></w:hyperlink>'.repeat(5000);
  const linked = zip(docxParts(`<w:p>${links}</w:p>`, { url: `a:${long}` }));
  await assertFails(extract("docx", linked), "text is longer", LIMIT);
});

Deno.test("the limit on text is exact", async () => {
  const bytes = fixture("analysis.ipynb");
  const text = await extract("notebook", bytes);
  assertEquals(await extract("notebook", bytes, text.length), text);
  await assertFails(extract("notebook", bytes, text.length - 1), LIMIT);
});

Deno.test("a cancellation at any checkpoint passes through untouched", async () => {
  for (const [name, kind] of SAMPLES) {
    const bytes = fixture(name);
    const reason = new RangeError("cancelled");
    let total = 0;
    const count = () => Promise.resolve(void total++);
    await extractText(kind, bytes, { maxBytes: 1e7, checkpoint: count });
    assert(total > 1);
    for (let stop = 0; stop < total; stop += Math.ceil(total / 12)) {
      let calls = 0;
      const checkpoint = () => calls++ === stop ? Promise.reject(reason) : Promise.resolve();
      const work = () => extractText(kind, bytes, { maxBytes: 1e7, checkpoint });
      assertStrictEquals(await assertRejects(work), reason);
    }
    assertEquals(bytes, fixture(name));
  }
});

Deno.test("random corruption gives text or a failure, never another error", async () => {
  let seed = 1;
  const random = (bound: number) => (seed = seed * 48271 % 2147483647) % bound;
  for (const [name, kind] of SAMPLES) {
    for (let round = 0; round < 25; round++) {
      const bytes = fixture(name);
      for (let hits = 1 + random(12); hits > 0; hits--) bytes[random(bytes.length)] = random(256);
      await extract(kind, bytes).catch((error) => assert(error instanceof Failure, error.stack));
    }
  }
});

Deno.test("extraction needs no permission and prints nothing", async () => {
  // The built PDF has no cross-reference table, which makes pdf.js want to warn.
  const inputs = [
    ...SAMPLES.map(([name, kind]) => [kind, [...fixture(name)]]),
    ["pdf", [...pdf("BT /F 12 Tf 50 700 Td (Hi) Tj ET")]],
  ];
  const source = import.meta.resolve("../../../lib/formats/documents/extract.ts");
  const child = new Deno.Command(Deno.execPath(), {
    args: ["run", "--quiet", "--no-prompt", "--no-lock", "-"],
    cwd: new URL("../../..", import.meta.url),
    stdin: "piped",
    stdout: "piped",
    stderr: "piped",
  }).spawn();
  await new Blob([`
    import { extractText } from ${JSON.stringify(source)};
    for (const [kind, bytes] of ${JSON.stringify(inputs)}) {
      await extractText(kind, new Uint8Array(bytes), { maxBytes: 1e7, checkpoint: async () => {} });
    }
  `]).stream().pipeTo(child.stdin);
  const { code, stdout, stderr } = await child.output();
  assertEquals([code, Buffer.concat([stdout, stderr]).toString()], [0, ""]);
});
