import { assertEquals } from "@std/assert";
import { assertFails, blocks, extract } from "./builders.ts";
import { openDocument } from "./office_builders.ts";

const odt = async (body: string, options = {}) =>
  blocks(await extract("odt", openDocument("text", body, options)));

Deno.test("an equation of OpenDocument stands in its line", async () => {
  const math = "<math><semantics><mfrac><mn>1</mn><mn>2</mn></mfrac>" +
    "<annotation>1 over 2</annotation></semantics></math>";
  const body = '<t:p>Add <d:frame><d:object x:href="./Object 1"/><d:image/></d:frame> cup</t:p>';
  const parts = { "Object 1/content.xml": math };
  assertEquals(await odt(body, { parts }), ["Add $\\frac{1}{2}$ cup"]);
});

Deno.test("OpenDocument's spaces collapse unless they are spelled out", async () => {
  const body = '<t:p>\n  a\n  b<t:s t:c="2"/>c<t:tab/>d<t:line-break/>e</t:p>';
  assertEquals(await odt(body), ["a b  c\td\ne"]);
});

Deno.test("an OpenDocument list restarts, goes on, or takes a number out of turn", async () => {
  const styles = '<t:list-style s:name="L">' +
    '<t:list-level-style-number t:level="1" s:num-format="A" s:num-suffix=")"/></t:list-style>';
  const list = (own = "", item = "") =>
    `<t:list t:style-name="L" ${own}><t:list-item ${item}><t:p>x</t:p></t:list-item></t:list>`;
  const body = list() + list('t:continue-numbering="true"') + list() +
    list("", 't:start-value="4"');
  assertEquals(await odt(body, { styles }), ["A) x", "B) x", "A) x", "D) x"]);
});

Deno.test("a hidden section is marked, and a body of another kind is refused", async () => {
  assertEquals(await odt('<t:section t:display="none"><t:p>a</t:p></t:section>'), ["[hidden: a]"]);
  await assertFails(extract("odt", openDocument("chart", "")), "another kind");
});

Deno.test("the lists of a shape on a slide count on from each other", async () => {
  const style = (name: string, format: string) =>
    `<t:list-style s:name="${name}"><t:list-level-style-number s:num-format="${format}"/></t:list-style>`;
  const list = (name: string) =>
    `<t:list t:style-name="${name}"><t:list-item><t:p>x</t:p></t:list-item></t:list>`;
  const shape = `<d:rect>${list("A")}${list("B")}${list("C")}<t:p>y</t:p>${list("C")}</d:rect>`;
  const styles = style("A", "1") + style("B", "1") + style("C", "a");
  const bytes = openDocument("presentation", `<d:page>${shape}</d:page>`, { styles });
  assertEquals(blocks(await extract("odp", bytes))[1], "1 x\n2 x\na x\ny\na x");
});

Deno.test("each way in which OpenDocument strikes, raises or lowers text is read", async () => {
  const cases = {
    's:text-line-through-type="double"': "x~~3~~",
    's:text-line-through-style="solid"': "x~~3~~",
    's:text-line-through-style="none" s:text-line-through-type="single"': "x3",
    's:text-position="-6% 70%"': "x₃",
    's:text-position="5% 70%"': "x³",
    's:text-position="-6% 100%" f:font-size="8pt"': "x₃",
    's:text-position="-6% 100%"': "x3",
    's:text-position="0% 70%"': "x3",
  };
  for (const [properties, text] of Object.entries(cases)) {
    const styles =
      '<s:style s:name="P" s:family="paragraph"><s:text-properties f:font-size="12pt"/>' +
      `</s:style><s:style s:name="T" s:family="text"><s:text-properties ${properties}/></s:style>`;
    const body = '<t:p t:style-name="P">x<t:span t:style-name="T">3</t:span></t:p>';
    assertEquals(await odt(body, { styles }), [text], properties);
  }
});
