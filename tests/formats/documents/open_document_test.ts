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
