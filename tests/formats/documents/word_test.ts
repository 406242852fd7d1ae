import { assertEquals, assertStringIncludes } from "@std/assert";
import { Buffer } from "node:buffer";
import { blocks, docxParts, extract, fixture, relations, zip } from "./builders.ts";
import { compound } from "./compound_builder.ts";

const TABLE = "| Region | Sales |\n| --- | --- |\n| North\\|East | 120 |";
const run = (text: string, properties = "") =>
  `<w:r><w:rPr>${properties}</w:rPr><w:t>${text}</w:t></w:r>`;
const paragraph = (text: string, properties = "") =>
  `<w:p><w:pPr>${properties}</w:pPr>${run(text)}</w:p>`;
const word = async (...args: Parameters<typeof docxParts>) =>
  blocks(await extract("docx", zip(docxParts(...args))));

for (const kind of ["docx", "doc", "odt", "rtf"] as const) {
  Deno.test(`a lease saved as ${kind} reads as it is shown`, async () => {
    assertEquals(blocks(await extract(kind, fixture(`lease.${kind}`))), [
      "[It has tracked changes, shown here as if accepted: deleted text is left out]",
      "# Part I Terms",
      "The rent is ~~900~~750[^comment-1] for 40 m², from the 4^(th).[^1]",
      "Pets are allowed. CO₂ is under 5 μg. [hidden: Ask again.]",
      "1. Parties",
      "   1.1 The tenant",
      "   1.2 The owner",
      "      (i) or an agent",
      "Łódź, Москва, 東京: [the map](https://example.com/map)",
      "2. Notice",
      "# Part II Rooms",
      "[← and ↑ continue a merged cell]\n| Room | Size | ← |\n| --- | --- | --- |\n" +
      "| Hall | 3 | 4 |\n| ↑ |  | 6 |",
      "- Keys",
      // LibreOffice saves no alt text in a DOC file.
      kind === "doc" ? "Entrance: [Picture]" : "Entrance: [Picture: A red door]",
      "Signed",
      "Keep a copy",
      "[^1]: Before tax.",
      "[^comment-1]: (Clerk) Agreed by phone",
      "[Page header]: Draft lease",
    ]);
  });
}

Deno.test("a Word document becomes Markdown", async () => {
  assertEquals(blocks(await extract("docx", fixture("report.docx"))), [
    "[It has tracked changes, shown here as if accepted: deleted text is left out]",
    "# Quarterly report",
    "Café sales & rentals grew.[^1]",
    "See [the data](https://example.com/data).\nA second_line with *stars*.",
    "- Tea",
    "   - Green",
    "1. Count",
    "2. Order",
    TABLE,
    "## Outlook",
    "Left one",
    "Left two",
    "Right one",
    "Right two",
    "Boxed remark",
    "[^1]: Before tax.",
    "[Page footer]: Internal draft",
  ]);
});

Deno.test("Word fields show their result, and moved text shows once", async () => {
  const mark = (type: string) => `<w:r><w:fldChar w:fldCharType="${type}"/></w:r>`;
  const field = (code: string, result: string) =>
    `${mark("begin")}<w:r><w:instrText>${code}</w:instrText></w:r>` +
    mark("separate") + run(result) + mark("end");
  const body = `<w:p><w:moveFrom>${run("See ")}</w:moveFrom><w:moveTo>${run("See ")}</w:moveTo>` +
    `${field('HYPERLINK "https://example.com"', "page ")}${field("PAGE", "7")}</w:p>`;
  assertEquals((await word(body)).slice(1), ["See [page](https://example.com) 7"]);
});

Deno.test("Word headings follow inherited and translated styles", async () => {
  const styles = '<w:style w:styleId="Titre2"><w:name w:val="heading 2"/>' +
    '<w:basedOn w:val="Own"/></w:style><w:style w:styleId="Own"><w:basedOn w:val="Titre2"/></w:style>';
  assertEquals(await word(paragraph("Plan", '<w:pStyle w:val="Own"/>'), { styles }), ["## Plan"]);
});

Deno.test("Word lists count, nest and restart", async () => {
  const numbering = '<w:abstractNum w:abstractNumId="0"><w:lvl w:ilvl="0"/><w:lvl w:ilvl="1"/>' +
    '</w:abstractNum><w:num w:numId="1"><w:abstractNumId w:val="0"/></w:num>' +
    '<w:num w:numId="2"><w:abstractNumId w:val="0"/>' +
    '<w:lvlOverride w:ilvl="0"><w:startOverride w:val="5"/></w:lvlOverride></w:num>';
  const body = [[1, 0], [1, 1], [1, 0], [1, 1], [2, 0], [0, 0]].map(([list, depth]) =>
    paragraph("x", `<w:numPr><w:ilvl w:val="${depth}"/><w:numId w:val="${list}"/></w:numPr>`)
  ).join("");
  assertEquals(await word(body, { numbering }), [
    "1. x",
    "   1. x",
    "2. x",
    "   1. x",
    "5. x",
    "x",
  ]);
});

Deno.test("Word tables keep columns under merged cells and drop deleted rows", async () => {
  const cell = (text: string, span = 1) =>
    `<w:tc><w:tcPr><w:gridSpan w:val="${span}"/></w:tcPr>${paragraph(text)}</w:tc>`;
  const body = `<w:tbl><w:tr>${cell("a", 2)}${cell("b")}</w:tr>` +
    `<w:tr><w:trPr><w:del/></w:trPr>${cell("gone")}</w:tr></w:tbl>`;
  assertEquals((await word(body)).slice(1), [
    "[← and ↑ continue a merged cell]\n| a | ← | b |\n| --- | --- | --- |",
  ]);
});

Deno.test("Word equations become TeX", async () => {
  const m = (name: string, ...inside: string[]) => `<m:${name}>${inside.join("")}</m:${name}>`;
  const part = (name: string, text: string) => m(name, m("r", m("t", text)));
  const cases = [
    [m("f", part("num", "1"), part("den", "2")), "\\frac{1}{2}"],
    [m("sSubSup", part("e", "x"), part("sub", "i"), part("sup", "10")), "x_{i}^{10}"],
    [m("rad", part("deg", "3"), part("e", "5%")), "\\sqrt[3]{5\\%}"],
    [
      m("nary", m("naryPr", '<m:chr m:val="∑"/>'), part("sub", "k"), part("e", "k")),
      "\\sum_{k}{k}",
    ],
    [m("d", part("e", "a"), part("e", "b")), "(a|b)"],
    [m("m", m("mr", part("e", "1"), part("e", "0"))), "\\begin{matrix}1 & 0\\end{matrix}"],
  ];
  for (const [math, tex] of cases) {
    assertEquals(await word(`<w:p>${run("Add ")}${m("oMath", math)}</w:p>`), [`Add $${tex}$`]);
  }
});

Deno.test("Word symbols and the controls of a form show their signs", async () => {
  const symbol = (font: string, code: string) => `<w:sym w:font="${font}" w:char="${code}"/>`;
  const control = (data: string) =>
    `<w:fldChar w:fldCharType="begin"><w:ffData>${data}</w:ffData></w:fldChar>` +
    '<w:fldChar w:fldCharType="end"/>';
  const runs = [
    symbol("Symbol", "F0B3"),
    symbol("Wingdings", "F0FC"),
    symbol("Webdings", "F021"),
    control("<w:checkBox><w:checked/></w:checkBox>"),
    control(
      '<w:ddList><w:result w:val="1"/><w:listEntry w:val="No"/><w:listEntry w:val="Yes"/></w:ddList>',
    ),
  ];
  assertEquals(await word(`<w:p><w:r>${runs.join("")}</w:r></w:p>`), [
    "≥✓[Webdings symbol 33]☒Yes",
  ]);
});

Deno.test("a style can strike text out, and a run can take that back", async () => {
  const styles = '<w:style w:styleId="Old"><w:rPr><w:strike/></w:rPr></w:style>';
  const body = '<w:p><w:pPr><w:pStyle w:val="Old"/></w:pPr>' +
    `${run("9")}${run("00 ")}${run("750", '<w:strike w:val="0"/>')}</w:p>`;
  assertEquals(await word(body, { styles }), ["~~900~~ 750"]);
});

Deno.test("a drop cap or a deleted paragraph end splits no word", async () => {
  const cap = '<w:p><w:pPr><w:framePr w:dropCap="drop"/></w:pPr>' +
    `${run("O", '<w:position w:val="-11"/>')}</w:p>`;
  assertEquals(await word(cap + paragraph("nce")), ["Once"]);
  const joined = (text: string) => paragraph(text, "<w:rPr><w:del/></w:rPr>");
  assertEquals((await word(joined("1") + paragraph("0") + joined("end"))).slice(1), ["10", "end"]);
});

Deno.test("HTML and RTF that a program put into a Word document are read", async () => {
  const bytes = zip({
    ...docxParts('<w:altChunk r:id="1"/><w:altChunk r:id="2"/><w:altChunk r:id="3"/>'),
    "word/_rels/document.xml.rels": relations("1 a a.html", "2 a b.rtf", "3 a c.bin"),
    "word/a.html": Buffer.from("\ufeff<p>40&nbsp;m<sup>2</sup><p>Łódź", "utf16le"),
    "word/b.rtf": "{\\rtf1 Rich}",
    "word/c.bin": new Uint8Array(9),
  });
  assertEquals(blocks(await extract("docx", bytes)), [
    "40\xa0m²",
    "Łódź",
    "Rich",
    "[Embedded document, not shown: word/c.bin]",
  ]);
});

Deno.test("Word 95 gives its text, and says what it leaves out", async () => {
  for (const [flags, width] of [[0, "latin1"], [0x1000, "utf16le"]] as const) {
    const text = Buffer.from(`${"Plain words. ".repeat(9)}\rIt\x92s \x13PAGE\x147\x15\r`, width);
    const header = Buffer.alloc(0x300);
    header.writeUInt16LE(104, 2);
    header.writeUInt16LE(flags, 0x0a);
    header.writeUInt32LE(header.length, 0x18);
    header.writeUInt32LE(header.length + text.length, 0x1c);
    const bytes = compound({ WordDocument: Buffer.concat([header, text]) });
    const [note, , last] = blocks(await extract("doc", bytes));
    assertStringIncludes(note, "only its text is read, as windows-1252");
    assertEquals(last, "It’s 7");
  }
});

Deno.test("text that is both moved and smaller than its neighbours is raised or lowered", async () => {
  const at = (text: string, offset: number, size: number) =>
    run(text, `<w:position w:val="${offset}"/><w:sz w:val="${size}"/>`);
  const lines = [
    run("NH") + at("3", -2, 16),
    at("14", 3, 16) + run("C"),
    run("A") + at("4", -2, 20),
    at("B", 0, 14) + at("5", 1, 14),
  ];
  const body = lines.map((runs) => `<w:p>${runs}</w:p>`).join("");
  assertEquals(await word(body), ["NH₃", "¹⁴C", "A4", "B5"]);
  assertEquals(blocks(await extract("doc", fixture("indices.doc"))), [
    "Salt is Na₂SO₄.",
    "¹⁴C decays.",
  ]);
});
