import { assertEquals } from "@std/assert";
import { assertFails, blocks, extract, fixture } from "./builders.ts";
import { epub } from "./office_builders.ts";

const page = async (body: string, css = "") =>
  blocks(await extract("epub", epub([body], { css }))).slice(1);

Deno.test("a book reads section by section, with the marks of other documents", async () => {
  assertEquals(blocks(await extract("epub", fixture("guide.epub"))), [
    "[Book: Kitchen guide; by A. Cook]",
    "--- Section 1 of 3 ---",
    "# Kitchen guide",
    "A. Cook",
    "--- Section 2 of 3: Bread ---",
    "# Bread",
    "Add $\\frac{1}{2}$ cup of H₂O. It costs ~~9~~7 for 40 cm².¹",
    "c. Knead",
    "d. Bake",
    "> Let it rest.",
    "* * *",
    "1. Before tax.↩︎",
    "--- Section 3 of 3: Times ---",
    "# Times",
    "| Loaf | Minutes |\n| --- | --- |\n| Rye |  |\n| Bun | 12 |",
    "See [the chart](https://example.com/chart).",
  ]);
});

Deno.test("a book's style sheet can strike, raise, hide and number", async () => {
  const css =
    `/* .old {} */ .old { text-decoration: line-through } p > .up { vertical-align: super }
    span { display: inline } .gone { display: none !important } .line { display: block }
    ol ol { list-style-type: lower-roman } @media print { p { display: none } }`;
  const body = '<p><span class="old">900</span>750 m<i class="a up">2</i> ' +
    '<b><i class="up">3</i></b> <span class="gone">x</span></p>' +
    '<span class="line">a</span><span class="line">b</span>' +
    '<ol start="4"><li>c<ol><li><p>d</p><p>e</p></li></ol></li><li value="9">f</li></ol>';
  assertEquals(await page(body, css), [
    "~~900~~750 m² 3 [hidden: x]",
    "a",
    "b",
    "4. c",
    "   i. d",
    "   e",
    "9. f",
  ]);
});

Deno.test("pictures, readings, printed pages and code keep their meaning in a book", async () => {
  const body = '<p><img alt="A door"/><img/> <svg><title>Map</title></svg> <ruby>東<rp>[</rp>' +
    '<rt>とう</rt></ruby> <span epub:type="pagebreak">12</span> <q>so&shy;on</q></p><pre>a\n  b</pre>';
  assertEquals(await page(body), [
    "[Picture: A door][Picture] [Picture: Map] 東(とう) [Printed page: 12] “soon”",
    "```\na\n  b\n```",
  ]);
});

Deno.test("a page that is not well-formed is read as a browser reads it", async () => {
  const body = "<p>a &amp; b&mdash;c<br>d<p>e<table><caption>Sizes</caption>" +
    '<tr><td rowspan="2">f<td>g<tr><td>h</table>';
  assertEquals(await page(body), [
    "a & b—c\nd",
    "e",
    "Sizes",
    "[← and ↑ continue a merged cell]\n| f | g |\n| --- | --- |\n| ↑ | h |",
  ]);
});

Deno.test("a page that ends inside a tag gives what comes before", async () => {
  const bytes = epub([""], { parts: { "book/text/p 0.html": "<p>a<b c=" } });
  assertEquals(blocks(await extract("epub", bytes)).at(-1), "a");
});

Deno.test("the contents of EPUB 2 name the sections, and a missing one is marked", async () => {
  const point = (title: string, file: string, inner = "") =>
    `<navPoint><navLabel><text>${title}</text></navLabel><content src="text/${file}"/>${inner}</navPoint>`;
  const bytes = epub(["a", "b"], {
    manifest: '<item id="toc" href="toc.ncx" media-type="application/x-dtbncx+xml"/>',
    parts: {
      "book/toc.ncx": `<ncx>${point("One", "p%200.html", point("Two", "p%201.html#top"))}</ncx>`,
      "book/text/p 1.html": "",
    },
  });
  assertEquals(blocks(await extract("epub", bytes)), [
    "--- Section 1 of 2: One ---",
    "a",
    "--- Section 2 of 2: Two ---",
    "[This section is missing from the file]",
  ]);
});

Deno.test("a book with DRM is refused, and one with scrambled fonts is not", async () => {
  const locking = (file: string) =>
    epub(["a"], {
      parts: { "META-INF/encryption.xml": `<e><CipherReference URI="${file}"/></e>` },
    });
  await assertFails(extract("epub", locking("book/text/p%200.html")), "DRM");
  assertEquals(blocks(await extract("epub", locking("book/font.otf"))).at(-1), "a");
});

Deno.test("a book is bounded in depth and in size", async () => {
  await assertFails(extract("epub", epub(["<div>".repeat(9999)])), "nested too deeply");
  const spans = `<table>${'<tr><td colspan="1000" rowspan="1000">a'.repeat(1000)}</table>`;
  await assertFails(extract("epub", epub([spans]), 1e6), "limits.documentBytes");
});

Deno.test("a list keeps its type under a style that names none", async () => {
  const body = '<ol type="A" start="27"><li>a<ol type="i"><li>b</li></ol></li><li>c</li></ol>';
  assertEquals(await page(body, "ol { list-style: inside }"), ["AA. a", "   i. b", "AB. c"]);
});
