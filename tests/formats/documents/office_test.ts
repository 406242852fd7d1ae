import { assertEquals } from "@std/assert";
import { docxParts, extract, fixture, relations, stored, xlsx, zip } from "./builders.ts";

const TABLE = "| Region | Sales |\n| --- | --- |\n| North\\|East | 120 |";
const blocks = (text: string) => text.trimEnd().split("\n\n");
const run = (text: string) => `<w:r><w:t>${text}</w:t></w:r>`;
const paragraph = (text: string, properties = "") =>
  `<w:p><w:pPr>${properties}</w:pPr>${run(text)}</w:p>`;
const word = async (...args: Parameters<typeof docxParts>) =>
  blocks(await extract("docx", zip(docxParts(...args))));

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

Deno.test("each sheet of a workbook becomes a table", async () => {
  assertEquals(blocks(await stored("xlsx", fixture("budget.xlsx"))), [
    "## Budget",
    "| Item | Cost | Due | Paid |\n| --- | --- | --- | --- |\n" +
    "| Rent | 1200.5 | 2024-03-01 | TRUE |\n| Tea and milk | 30 |  | FALSE |\n" +
    "| Total | 1230.5 |  |  |",
    "## Hours",
    "| Opens | Checked | Note |\n| --- | --- | --- |\n" +
    "| 09:30:00 | 2024-02-29T17:45:00 | 四半期\na\\|b |",
  ]);
});

Deno.test("cells of every type keep their place", async () => {
  const rows = '<row><c t="inlineStr"><is><t>a_x000D_\nb</t></is></c><c t="s"><v>0</v></c>' +
    '<c t="e"><v>#N/A</v></c></row><row r="3"><c r="B3"><v>0.30000000000000004</v></c>' +
    '<c><f>B3*2</f></c></row><row r="1048576"><c r="XFD1048576" s="1"/></row>';
  const strings = "<si><r><t>東</t></r><r><t>京</t></r><rPh><t>トウキョウ</t></rPh></si>";
  assertEquals(
    await extract("xlsx", xlsx(rows, { strings })),
    "## S\n\n| a\nb | 東京 | #N/A |\n| --- | --- | --- |\n|  |  |  |\n|  | 0.3 | =B3*2 |\n",
  );
  assertEquals(await extract("xlsx", xlsx("")), "## S\n\n[This sheet has no values]\n");
});

Deno.test("a number's format decides whether it is a date, in either system", async () => {
  const cases: [format: string | number, value: number, text: string, from1904?: true][] = [
    [14, 1, "1900-01-01"],
    [14, 60, "1900-02-29"],
    [14, 61, "1900-03-01"],
    [14, 0, "1904-01-01", true],
    [22, 43890.5, "2024-03-01T12:00:00", true],
    [22, 45351.9999999999, "2024-03-01"],
    [20, 0.25, "06:00:00", true],
    [14, -1, "-1"],
    [14, 1e12, "1000000000000"],
    ["[h]:mm", 1.5, "36:00:00"],
    ["mm:ss.000", 1.5 / 86400, "00:00:01.500"],
    ["[$-409]mmm", 45352, "2024-03-01"],
    ['[Red]0 "days" \\h', 3, "3"],
    ["General", 3, "3"],
  ];
  for (const [format, value, text, from1904 = false] of cases) {
    const styles = `<numFmts><numFmt numFmtId="164" formatCode='${format}'/></numFmts>` +
      `<cellXfs><xf numFmtId="${typeof format === "number" ? format : 164}"/></cellXfs>`;
    const properties = `<workbookPr date1904="${from1904}"/>`;
    const bytes = xlsx(`<row><c><v>${value}</v></c></row>`, { styles, properties });
    assertEquals(await stored("xlsx", bytes), `## S\n\n| ${text} |\n| --- |\n`);
  }
});

Deno.test("slides show titles, text, tables and notes", async () => {
  assertEquals(blocks(await extract("pptx", fixture("slides.pptx"))), [
    "--- Slide 1 of 2 ---",
    "## Launch plan",
    "Open in spring\nif the roof is done\n[Details](https://example.com/plan)",
    "Speaker notes:\nPause for questions.",
    "--- Slide 2 of 2 ---",
    "## Numbers",
    TABLE,
  ]);
});

Deno.test("slides come in presentation order, with their SmartArt", async () => {
  const text = (words: string) => `<a:p><a:r><a:t>${words}</a:t></a:r></a:p>`;
  const bytes = zip({
    "_rels/.rels": relations("1 officeDocument ppt/presentation.xml"),
    "ppt/presentation.xml": '<p:presentation><p:sldIdLst><p:sldId id="1" r:id="2"/>' +
      '<p:sldId id="2" r:id="1"/></p:sldIdLst></p:presentation>',
    "ppt/_rels/presentation.xml.rels": relations("1 slide s/1.xml", "2 slide s/2.xml"),
    "ppt/s/1.xml": `<p:sld show="0"><p:grpSp><p:sp>${text("Last")}</p:sp></p:grpSp></p:sld>`,
    "ppt/s/2.xml": '<p:sld><p:graphicFrame><dgm:relIds r:dm="1"/></p:graphicFrame></p:sld>',
    "ppt/s/_rels/2.xml.rels": relations("1 diagramData ../art.xml"),
    "ppt/art.xml": `<dgm:dataModel><dgm:t>${text("First")}</dgm:t></dgm:dataModel>`,
  });
  assertEquals(blocks(await extract("pptx", bytes)), [
    "--- Slide 1 of 2 ---",
    "[Diagram]\nFirst",
    "--- Slide 2 of 2 (hidden) ---",
    "Last",
  ]);
});
