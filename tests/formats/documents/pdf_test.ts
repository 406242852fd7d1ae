import { assert, assertEquals, assertMatch } from "@std/assert";
import { deflateSync } from "node:zlib";
import { Budget } from "../../../lib/formats/documents/budget.ts";
import { extractDocument } from "../../../lib/formats/documents/extract.ts";
import { pdf as reader } from "../../../lib/formats/documents/pdf.ts";
import type { Pixels } from "../../../lib/formats/images/pixels.ts";
import { assertFails, extract, fixture, pdf } from "./builders.ts";
import { draw, type Drawn, pdfOf, stream, typed } from "./pdf_builder.ts";

const CJK = "四半期の報告\n季度报告\n";

const OPTIONS = { maxBytes: 1e6, checkpoint: () => undefined };

/** The lines of a one-page PDF, after its heading. */
async function linesOf(bytes: Uint8Array): Promise<string[]> {
  return (await extract("pdf", bytes)).split("\n").slice(1, -1);
}

Deno.test("a PDF is read page by page and column by column", async () => {
  const text = await extract("pdf", fixture("report.pdf"));
  assertMatch(text, /^--- Page 1 of 2 ---\nQuarterly report\nCafé sales & rentals/);
  assertMatch(text, /\n\n--- Page 2 of 2 ---\nOutlook\nLeft one\nLeft two\nRight one\nRight two\n/);
});

Deno.test("a footer drawn first and a title drawn last take their places", async () => {
  const content = draw(
    [50, 30, "Footer"],
    [50, 700, "Left 1"],
    [50, 685, "Left 2"],
    [300, 700, "Right 1"],
    [300, 685, "Right 2"],
    [50, 760, "Title"],
  );
  assertEquals(
    await extract("pdf", pdf(content)),
    "--- Page 1 of 1 ---\nTitle\nLeft 1\nLeft 2\nRight 1\nRight 2\nFooter\n",
  );
});

Deno.test("a page without text is noted", async () => {
  assertEquals(
    await extract("pdf", fixture("mixed.pdf")),
    `--- Page 1 of 2 ---\n${CJK}\n--- Page 2 of 2 ---\n[This page has no text]\n`,
  );
});

Deno.test("a PDF that opens without a password is read", async () => {
  assertEquals(await extract("pdf", fixture("restricted.pdf")), `--- Page 1 of 1 ---\n${CJK}`);
});

Deno.test("the values of a filled form are shown", async () => {
  const page = "/Annots[<</Subtype/Widget/FT/Tx/T(City)/V(Oslo)/Rect[0 0 90 20]>>]";
  assertMatch(await extract("pdf", pdf("", { page })), /\n\[Form field\] City: Oslo\n$/);
});

Deno.test("a field is named by its label, and shows what a viewer shows", async () => {
  const tick = "/FT/Btn/AP<</N<</Yes 3 0 R/Off 3 0 R>>>>";
  const fields = [
    "/FT/Tx/T(form[0].f1_01[0])/V(Ada)/Rect[80 697 200 709]",
    "/FT/Ch/Ff 131072/T(c)/TU(Country)/Opt[[(no)(Norway)]]/V(no)/Rect[300 0 390 20]",
    `${tick}/T(b1)/V/Yes/AS/Yes/Rect[20 675 28 683]`,
    `${tick}/T(b2)/V/Off/AS/Off/Rect[110 675 118 683]`,
    "/FT/Tx/Ff 8192/T(pin)/V(1234)/Rect[300 40 390 60]",
  ].map((field) => `<</Subtype/Widget${field}>>`);
  const content = draw(...typed("Surname:", "", "  Married        Retired"));
  const objects = [stream("", "/Subtype/Form/BBox[0 0 8 8]")];
  const bytes = pdfOf([{ content, entries: `/Annots[${fields.join("")}]` }], { objects });
  assertEquals((await linesOf(bytes)).slice(2), [
    '[Form field] "Surname" f1_01: Ada',
    '[Form field] "Country" c: Norway',
    '[Form field] "Married" b1: checked',
    '[Form field] "Retired" b2: not checked',
    "[Form field] pin: (hidden)",
  ]);
});

Deno.test("comments, markings and the targets of links are shown", async () => {
  const annotations = [
    "/Link/Rect[74 698 104 709]/A<</S/URI/URI(https://a.example/terms)>>",
    "/Link/Rect[20 686 74 697]/A<</S/URI/URI(https://b.example/)>>",
    "/StrikeOut/T(Bo)/Rect[44 698 62 709]/QuadPoints[44 709 62 709 44 698 62 698]",
    "/Text/T(Cy)/Contents(Too much)/Rect[120 695 135 710]",
    "/Text/Contents(Unseen)/F 2/Rect[120 695 135 710]",
  ].map((one) => `<</Subtype${one}>>`);
  const content = draw(...typed("Pay 900, terms", "b.example"));
  assertEquals(await linesOf(pdfOf([{ content, entries: `/Annots[${annotations.join("")}]` }])), [
    "Pay 900, terms",
    "b.example",
    "[Link] terms: https://a.example/terms",
    '[Struck out by Bo] "900"',
    '[Comment by Cy, near "Pay 900, terms"] Too much',
  ]);
});

Deno.test("attached files are named", async () => {
  const catalog = "/Names<</EmbeddedFiles<</Names[(a)<</F(bill.xml)/EF<</F 3 0 R>>>>]>>>>";
  const bytes = pdfOf([draw([20, 700, "Hi"])], { catalog, objects: [stream("<a/>")] });
  assertMatch(await extract("pdf", bytes), /^\[Attached files, not shown: bill\.xml\]\n/);
});

Deno.test("fonts that rely on Adobe's character maps are read", async () => {
  const fonts = [
    ["Japan1", "90ms-RKSJ-H", "95F18D90", "報告"],
    ["Japan1", "UniJIS-UCS2-V", "5831544A", "報告"],
    ["GB1", "GBK-EUC-H", "B1A8B8E6", "报告"],
    ["CNS1", "ETen-B5-H", "B3F8A769", "報告"],
    ["Korea1", "KSCms-UHC-H", "BAB8B0ED", "보고"],
  ];
  for (const [ordering, map, codes, text] of fonts) {
    const font = `/Subtype/Type0/BaseFont/M/Encoding/${map}/DescendantFonts[<<` +
      "/Type/Font/Subtype/CIDFontType0/BaseFont/M/FontDescriptor<</FontName/M/Flags 4>>" +
      `/CIDSystemInfo<</Registry(Adobe)/Ordering(${ordering})/Supplement 2>>>>]`;
    assertEquals(await linesOf(pdf(`BT /F 12 Tf 50 700 Td <${codes}> Tj ET`, { font })), [text]);
  }
});

/** A page in a font whose codes "a", "b" and so on stand for these glyphs. */
function inGlyphs(glyphs: string[], ...drawn: Drawn[]): Uint8Array {
  const hex = (text: string): string =>
    [...text].map((char) => char.charCodeAt(0).toString(16).padStart(4, "0")).join("");
  const pairs = glyphs.map((glyph, at) => `<${(0x61 + at).toString(16)}> <${hex(glyph)}>`);
  const map = `1 begincodespacerange <00> <ff> endcodespacerange ${pairs.length} beginbfchar ` +
    `${pairs.join(" ")} endbfchar`;
  const font = "/Subtype/Type1/BaseFont/Courier/ToUnicode 3 0 R";
  return pdfOf([draw(...drawn)], { font, objects: [stream(map)] });
}

Deno.test("characters that are placed one beneath another are read as columns", async () => {
  const font = "/Subtype/Type0/BaseFont/M/Encoding/UniJIS-UCS2-H/DescendantFonts[<<" +
    "/Type/Font/Subtype/CIDFontType0/BaseFont/M/FontDescriptor<</FontName/M/Flags 4>>" +
    "/CIDSystemInfo<</Registry(Adobe)/Ordering(Japan1)/Supplement 2>>>>]";
  const columns = ["春は花が咲く", "夏は海で泳ぐ", "秋は月を見る"];
  const content = columns.flatMap((text, column) =>
    [...text].map((char, row) =>
      `BT /F 10 Tf ${500 - 18 * column} ${700 - 10 * row} Td <${
        char.charCodeAt(0).toString(16)
      }> Tj ET`
    )
  );
  assertEquals(await linesOf(pdf(content.join("\n"), { font })), columns);
});

Deno.test("right-to-left text is in the order in which it is read", async () => {
  const hebrew = [..."אבגד"];
  // Seen from the left: the second word, a number in brackets, the first word.
  const words: Drawn[] = [[20, 700, "dc"], [38, 700, "(12)", 10.1], [68, 700, "ba"]];
  assertEquals(await linesOf(inGlyphs(hebrew, ...words)), ["אב (12) גד"]);
  assertEquals(await linesOf(inGlyphs(hebrew, ...words.toReversed())), ["אב (12) גד"]);
  assertEquals(await linesOf(inGlyphs(hebrew, [20, 700, "dc (ba)"])), ["(אב) גד"]);
  assertEquals(await linesOf(inGlyphs(hebrew, [20, 700, ".12", 9.9], [44, 700, "ba"])), ["אב 12."]);

  // The same letters, with and without the ligature of lam and alef.
  const arabic = ["س", "لا", "م", "ا", "ل", "\ufefc"];
  assertEquals(await linesOf(inGlyphs(arabic, [20, 700, "cfa ceda cba"])), ["سلام سالم سلام"]);
  assertEquals(await linesOf(inGlyphs(arabic, [20, 700, "c"], [28, 700, "eda"])), ["سالم"]);
});

Deno.test("a font that does not say what it draws is noted", async () => {
  assertEquals(await linesOf(inGlyphs(["\x01", "\x02"], [20, 700, "abababababab"])), [
    "[A font on this page does not say which characters it draws]",
    "\ufffd\ufffd",
  ]);
});

Deno.test("only the pages that are asked for are read", async () => {
  const bytes = pdfOf(["One", "Two", "Three"].map((word) => draw([20, 700, word])));
  const { text } = await extractDocument("pdf", bytes, { ...OPTIONS, pageRange: [2, 2] });
  assertEquals(text, "--- Page 1 of 3 ---\n\n--- Page 2 of 3 ---\nTwo\n\n--- Page 3 of 3 ---\n");
});

/** Two pixels by two: red and green above blue and white. */
const QUARTERS = stream(
  deflateSync(Uint8Array.of(255, 0, 0, 0, 255, 0, 0, 0, 255, 255, 255, 255)),
  "/Subtype/Image/Width 2/Height 2/ColorSpace/DeviceRGB/BitsPerComponent 8/Filter/FlateDecode",
);
const SCAN = "q 600 0 0 800 0 0 cm /X3 Do Q ";

Deno.test("a scan is told from a blank page, and from a page with a logo", async () => {
  const words = draw([20, 20, "Copy"]);
  const pages = [SCAN, SCAN + words, "", `q 60 0 0 60 0 0 cm /X3 Do Q ${words}`];
  const { sections } = await extractDocument("pdf", pdfOf(pages, { objects: [QUARTERS] }), OPTIONS);
  assertEquals(sections.map(({ isScan }) => isScan), [true, true, false, false]);
  await assertFails(extract("pdf", pdfOf([SCAN], { objects: [QUARTERS] })), "scanned", "pages");
  await assertFails(extract("pdf", pdfOf([""])), "blank");
});

/** The colours at the corners of a page's picture, in reading order. */
async function cornersOf(bytes: Uint8Array, page = 1): Promise<string> {
  const picture = await reader.picture!(bytes, new Budget(OPTIONS), { page });
  const { width, height, data } = picture as Pixels;
  assert(Math.max(width, height) <= 2000);
  return [0, width - 1, width * (height - 1), width * height - 1]
    .map((at) => [...data.subarray(at * 3, at * 3 + 3)].map((one) => one >> 7).join("")).join(" ");
}

Deno.test("a scan's picture is upright, with its layers put together", async () => {
  const stencil = stream("\x7f\xff", "/Subtype/Image/Width 2/Height 2/ImageMask true");
  const bytes = pdfOf([
    SCAN,
    { content: SCAN, entries: "/Rotate 90" },
    `${SCAN} 1 1 0 rg q 600 0 0 800 0 0 cm /X4 Do Q`,
    "",
  ], { objects: [QUARTERS, stencil] });
  assertEquals(await cornersOf(bytes, 1), "100 010 001 111");
  assertEquals(await cornersOf(bytes, 2), "001 100 111 010");
  assertEquals(await cornersOf(bytes, 3), "110 010 001 111");
  assertEquals(await reader.picture!(bytes, new Budget(OPTIONS), { page: 4 }), undefined);
});

Deno.test("a scan that is compressed like a fax is decoded", async () => {
  // In Group 3, a row of 8 is a white run of 4 (1011) and a black run of 4 (011).
  const fax = stream(
    "\xb6".repeat(8),
    "/Subtype/Image/Width 8/Height 8/ColorSpace/DeviceGray/BitsPerComponent 1" +
      "/Filter/CCITTFaxDecode/DecodeParms<</Columns 8/Rows 8/EncodedByteAlign true>>",
  );
  assertEquals(await cornersOf(pdfOf([SCAN], { objects: [fax] })), "111 000 111 000");
});
