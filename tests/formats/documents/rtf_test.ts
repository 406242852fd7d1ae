import { assertEquals } from "@std/assert";
import { Buffer } from "node:buffer";
import { assertFails, blocks, extract } from "./builders.ts";

const read = (source: string) => extract("rtf", Buffer.from(source, "latin1"));
const rtf = async (body: string) => blocks(await read(`{\\rtf1${body}}`));

Deno.test("RTF's bytes are decoded by the font, else by the file's code page", async () => {
  const fonts = "{\\fonttbl{\\f0 Arial;}{\\f1\\fcharset128 Gothic;}{\\f2\\fcharset2 Symbol;}}";
  const text = "\\'e4\\'e0 {\\f1 \\'93\\'8c\\'8b\\'9e} {\\f2 m}";
  assertEquals(await rtf(`\\ansicpg1251${fonts}${text}`), ["да 東京 μ"]);
});

Deno.test("a Unicode character of RTF replaces what stands in for it", async () => {
  assertEquals(await rtf(" \\u321?{\\uc2\\u26481\\'93\\'8c}{\\uc0\\u-10179\\u-8704}!"), ["Ł東😀!"]);
});

Deno.test("RTF's data and unknown groups show nothing", async () => {
  const body = "{\\info{\\title No}}{\\*\\later No}a\\{{\\pict\\bin2 }}0f}\\}{\\object\\objemb" +
    "{\\*\\objclass Excel.Sheet}{\\*\\objdata 00}{\\result{\\pict 00}}}";
  assertEquals(await rtf(body), ["a{[Picture]}[Embedded object: Excel.Sheet]"]);
});

Deno.test("a wide cell of an RTF table keeps the columns in place", async () => {
  const row = (edges: number[], ...cells: string[]) =>
    `\\trowd${edges.map((edge) => `\\cellx${edge}`).join("")}\\intbl ` +
    `${cells.map((text) => `${text}\\cell `).join("")}\\row`;
  assertEquals(await rtf(row([2000, 3000], "a", "b") + row([1000, 2000, 3000], "1", "", "3")), [
    "[← and ↑ continue a merged cell]\n| a | ← | b |\n| --- | --- | --- |\n| 1 |  | 3 |",
  ]);
});

Deno.test("RTF keeps the list numbers that its writer showed, and joins a drop cap", async () => {
  const list = "{\\pntext (b)\\tab}Two\\par{\\pntext\\'b7\\tab}Point\\par";
  assertEquals(await rtf(`${list}{\\dropcapt1\\dn11 O\\par}nce`), ["(b) Two", "- Point", "Once"]);
});

Deno.test("RTF that is cut short says so", async () => {
  assertEquals(blocks(await read("{\\rtf1 Half")), [
    "Half",
    "[The file ends here, before the document does]",
  ]);
  await assertFails(read("{\\rtf1{\\fonttbl"), "cut short");
  await assertFails(read(`{\\rtf1${"{".repeat(9999)}`), "nested too deeply");
});

Deno.test("the fonts of a Mac's RTF have no groups of their own", async () => {
  const fonts = "{\\fonttbl\\f0\\fcharset78 Hira;\\f1\\fcharset2 Symbol;\\f2\\fcharset0 Times;}";
  assertEquals(await rtf(`\\mac${fonts}\\f0\\'93\\'8c\\f1 m\\f2\\'e9`), ["東μé"]);
});

Deno.test("RTF's text that is both moved and smaller is raised or lowered", async () => {
  const body = " NH{\\dn2\\fs16 3} SO{{\\*\\updnprop7000}\\dn1 2} A{\\dn2 4}";
  assertEquals(await rtf(body), ["NH₃ SO₂ A4"]);
});
