import { assertEquals, assertMatch } from "@std/assert";
import { assertFails, extract, fixture, pdf } from "./builders.ts";

const CJK = "四半期の報告\n季度报告\n";

function draw(...lines: [number, number, string][]) {
  return lines.map(([x, y, text]) => `BT /F 12 Tf ${x} ${y} Td (${text}) Tj ET`).join("\n");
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

Deno.test("a font that needs a character map is not mistaken for a scan", async () => {
  const font = "/Subtype/Type0/BaseFont/Mincho/Encoding/UniJIS-UCS2-H/DescendantFonts[<<" +
    "/Type/Font/Subtype/CIDFontType0/BaseFont/Mincho/FontDescriptor<</FontName/Mincho/Flags 4>>" +
    "/CIDSystemInfo<</Registry(Adobe)/Ordering(Japan1)/Supplement 2>>>>]";
  const bytes = pdf("BT /F 12 Tf 50 700 Td <5831544A> Tj ET", { font });
  await assertFails(extract("pdf", bytes), "character maps");
});
