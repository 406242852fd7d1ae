import { assertEquals } from "@std/assert";
import { blocks, extract, fixture, relations, zip } from "./builders.ts";
import { openDocument, pptx } from "./office_builders.ts";

const TABLE = "| Region | Sales |\n| --- | --- |\n| North\\|East | 120 |";
const paragraph = (text: string, properties = "") =>
  `<a:p><a:pPr>${properties}</a:pPr><a:r><a:t>${text}</a:t></a:r></a:p>`;
const slide = async (...args: Parameters<typeof pptx>) =>
  blocks(await extract("pptx", pptx(...args))).slice(1);

for (const [kind, indent] of [["pptx", "  "], ["odp", "   "]] as const) {
  Deno.test(`a tour saved as ${kind} has its numbers, comments and chart`, async () => {
    assertEquals(blocks(await extract(kind, fixture(`tour.${kind}`))), [
      "--- Slide 1 of 2 ---",
      `1. Arrive\n${indent}a) Pay ~~9~~7\n2. See 40 m²`,
      "[Picture: A red door]",
      "[Comment by Clerk: Too long?]",
      "--- Slide 2 of 2 (hidden) ---",
      "[Chart: Visitors]\n|  | Adults |\n| --- | --- |\n| May | 40 |\n| June | 90 |",
      "[← and ↑ continue a merged cell]\n| Room | Size | ← |\n| --- | --- | --- |\n" +
      "| Hall | 3 | 4 |\n| ↑ |  | 6 |",
    ]);
  });
}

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

Deno.test("a placeholder takes its numbers from the layout", async () => {
  const shape = (body: string) =>
    `<p:sp><p:nvSpPr><p:nvPr><p:ph idx="1"/></p:nvPr></p:nvSpPr><p:txBody>${body}</p:txBody></p:sp>`;
  const numbers = '<a:lvl1pPr><a:buAutoNum type="romanUcPeriod" startAt="3"/></a:lvl1pPr>';
  const parts = { "ppt/layout.xml": `<a>${shape(`<a:lstStyle>${numbers}</a:lstStyle>`)}</a>` };
  const body = paragraph("a") + paragraph("b") + paragraph("c", "<a:buNone/>");
  const links = ["1 slideLayout layout.xml"];
  assertEquals(await slide(shape(body), { links, parts }), ["III. a\nIV. b\nc"]);
});

Deno.test("a chart's values keep their format, and their place where one is missing", async () => {
  const points = (...values: string[]) =>
    values.map((value, at) => value && `<c:pt idx="${at}"><c:v>${value}</c:v></c:pt>`).join("");
  const series = (name: string, ...values: string[]) =>
    `<c:ser><c:tx><c:v>${name}</c:v></c:tx><c:cat>${points("May", "June", "July")}</c:cat>` +
    `<c:val><c:formatCode>0.0%</c:formatCode>${points(...values)}</c:val></c:ser>`;
  const chart = series("Old", "0.045", "", "1") + series("New", "", "0.5");
  const parts = { "ppt/chart.xml": `<c:chartSpace><c:chart>${chart}</c:chart></c:chartSpace>` };
  const frame = '<p:graphicFrame><c:chart r:id="1"/></p:graphicFrame>';
  assertEquals(await slide(frame, { links: ["1 chart chart.xml"], parts }), [
    "[Chart]\n|  | Old | New |\n| --- | --- | --- |\n" +
    "| May | 4.5% |  |\n| June |  | 50.0% |\n| July | 100.0% |  |",
  ]);
});

Deno.test("a comment comes with its replies", async () => {
  const said = (text: string) => `<p:txBody>${paragraph(text)}</p:txBody>`;
  const parts = {
    "ppt/authors.xml": '<a><p:author id="7" name="Clerk"/></a>',
    "ppt/comments.xml":
      `<a><p:cm authorId="7"><p:replyLst><p:reply>${said("Yes")}</p:reply></p:replyLst>` +
      `${said("Final?")}</p:cm></a>`,
  };
  assertEquals(await slide("", { links: ["1 comments comments.xml"], parts }), [
    "[Comment by Clerk: Final?]",
    "[Comment: Yes]",
  ]);
});

Deno.test("the shapes of a hidden group are marked as hidden", async () => {
  const group = '<p:grpSp><p:nvGrpSpPr><p:cNvPr hidden="1"/></p:nvGrpSpPr>' +
    `<p:sp>${paragraph("Draft")}</p:sp></p:grpSp>`;
  assertEquals(await slide(group), ["[hidden: Draft]"]);
});

Deno.test("the text of a slide's template is given once, without its prompts", async () => {
  const beside = '<a:xfrm><a:off x="-9" y="0"/><a:ext cx="5" cy="5"/></a:xfrm>';
  const prompt = `<p:sp><p:nvSpPr><p:nvPr><p:ph/></p:nvPr></p:nvSpPr>${paragraph("Click")}</p:sp>`;
  const parts = {
    "ppt/layout.xml": `<a>${prompt}<p:sp>${beside}${paragraph("Our colours")}</p:sp></a>`,
    "ppt/_rels/layout.xml.rels": relations("1 slideMaster master.xml"),
    "ppt/master.xml": `<a><p:sp>${paragraph("Draft")}</p:sp></a>`,
  };
  const links = ["1 slideLayout layout.xml"];
  assertEquals(await slide("", { links, parts }), ["[From the template: Draft]"]);

  const styles = '<a><o:master-styles><s:master-page s:name="M"><d:rect><t:p>Draft</t:p></d:rect>' +
    '<d:rect p:class="title"><t:p>Click</t:p></d:rect></s:master-page></o:master-styles></a>';
  const body = '<p:footer-decl p:name="F">Spring</p:footer-decl>' +
    '<d:page d:master-page-name="M" p:use-footer-name="F"/>'.repeat(2);
  const bytes = openDocument("presentation", body, { parts: { "styles.xml": styles } });
  assertEquals(blocks(await extract("odp", bytes)), [
    "--- Slide 1 of 2 ---",
    "[From the template: Draft]",
    "[From the template: Spring]",
    "--- Slide 2 of 2 ---",
  ]);
});
