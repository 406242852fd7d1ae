import { assert, assertEquals } from "@std/assert";
import { Buffer } from "node:buffer";
import { identify } from "../../../lib/formats/identify.ts";
import { bytesSource } from "../../../lib/formats/source.ts";
import {
  assertFails,
  blocks,
  extract,
  fixture,
  numbers,
  relations,
  stored,
  xlsx,
} from "./builders.ts";
import { compound } from "./compound_builder.ts";
import { double, openDocument, xlsb, xlsRecord } from "./office_builders.ts";

const cell = (at: string, value: number) => `<c r="${at}"><v>${value}</v></c>`;

for (const kind of ["xlsx", "xls", "ods"] as const) {
  Deno.test(`prices saved as ${kind} read as they are shown, or as they are stored`, async () => {
    const bytes = fixture(`prices.${kind}`);
    assertEquals(blocks(await extract(kind, bytes)), [
      "## Prices",
      "[← and ↑ continue a merged cell]\n" +
      "| Offer | ← | [hidden column] Postcode | Due [Comment by Clerk: Check this] |\n" +
      "| --- | --- | --- | --- |\n| 4.5% | £1,219.50 | 00501 | 1 Mar 2024 |\n" +
      "| [hidden row] ~~Old~~ | m² | #DIV/0! | Łódź |",
      // LibreOffice saves no alt text in an XLS file.
      kind === "xls" ? "[Picture at A4]" : "[Picture at A4: A red door]",
      "## Notes (hidden)",
      "| 東京 |\n| --- |",
    ]);
    assertEquals((await stored(kind, bytes)).split("\n").slice(2, 5), [
      "| Offer |  | Postcode | Due |",
      "| --- | --- | --- | --- |",
      "| 0.045 | 1219.5 | 501 | 2024-03-01 |",
    ]);
  });
}

Deno.test("a binary workbook reads as the others do", async () => {
  assertEquals(blocks(await extract("xlsb", xlsb())), [
    "## Rates",
    "[← and ↑ continue a merged cell]\n| Łódź | ← | [hidden column] TRUE |\n| --- | --- | --- |\n" +
    "| [hidden row] 4.5% | 19.5 [Comment by Clerk: Net] | #DIV/0! |",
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
    ["General", Math.PI * 1e300, "3.14159265358979e+300"],
  ];
  for (const [format, value, text, from1904 = false] of cases) {
    const styles = `<numFmts><numFmt numFmtId="164" formatCode='${format}'/></numFmts>` +
      `<cellXfs><xf numFmtId="${typeof format === "number" ? format : 164}"/></cellXfs>`;
    const properties = `<workbookPr date1904="${from1904}"/>`;
    const bytes = xlsx(`<row><c><v>${value}</v></c></row>`, { styles, properties });
    assertEquals(await stored("xlsx", bytes), `## S\n\n| ${text} |\n| --- |\n`);
  }
});

Deno.test("values are displayed by their format", async () => {
  const cases: [format: string | number, value: number, text: string][] = [
    [10, 0.045, "4.50%"],
    [14, 45352, "2024-03-01"],
    [18, 0.75, "6:00 PM"],
    [12, 1.5, "1 1/2"],
    [39, -1234.5, "(1,234.50)"],
    ['_("$"* #,##0.00_)', 19.5, "$19.50"],
    ["[$€-407] 0.0,,", 2_500_000, "€ 2.5"],
    ["[$-407]#,##0.00", 1234.5, "1,234.50"],
    ["[$-407]d. mmmm", 45352, "1. März"],
    ["(000) 000-0000", 2025550143, "(202) 555-0143"],
    ["[h]:mm", 1.5, "36:00"],
    [";;;", 7, "[hidden: 7]"],
    ["0;;0", -3, "[hidden: -3]"],
    ["0.0;[Red]0.0", -8, "-8.0"],
    ['0" kg";[Red]0" kg"', -8, "-8 kg"],
    ['0" gain";0" loss"', -8, "8 loss"],
    ["0;0-", -8, "8-"],
    ["0;[Red]0", -0.1, "0"],
    ["[h]:mm", -1.5, "-36:00"],
    ["[h]:mm;[Red][h]:mm", -1.5, "-36:00"],
    ["[h]:mm;([h]:mm)", -0.25, "(6:00)"],
    ["d mmm yyyy", -1, "-1"],
  ];
  for (const [format, value, text] of cases) {
    const styles = `<numFmts><numFmt numFmtId="164" formatCode='${format}'/></numFmts>` +
      `<cellXfs><xf numFmtId="${typeof format === "number" ? format : 164}"/></cellXfs>`;
    const bytes = xlsx(`<row>${cell("A1", value)}</row>`, { styles });
    assertEquals(await extract("xlsx", bytes), `## S\n\n| ${text} |\n| --- |\n`);
  }
});

Deno.test("long runs of empty rows and columns are named, not drawn", async () => {
  const rows = `<row r="1">${cell("A1", 1)}</row><row r="3">${cell("B3", 2)}</row>` +
    `<row r="1048576">${cell("XFD1048576", 3)}</row>`;
  assertEquals(blocks(await extract("xlsx", xlsx(rows)))[1].split("\n"), [
    "| 1 |  | [columns C to XFC are empty] |  |",
    "| --- | --- | --- | --- |",
    "|  |  |  |  |",
    "|  | 2 |  |  |",
    "| [rows 4 to 1048575 are empty] |  |  |  |",
    "|  |  |  | 3 |",
  ]);
});

Deno.test("a thread of comments shows once, and a check box shows its state", async () => {
  const bytes = xlsx(`<row>${cell("A1", 1)}</row>`, {
    parts: {
      "xl/_rels/sheet.xml.rels": relations(
        "1 threadedComment threads.xml",
        "2 comments notes.xml",
        "3 vmlDrawing shapes.vml",
      ),
      "xl/threads.xml": '<a><threadedComment ref="A1"><text>Why?</text></threadedComment></a>',
      "xl/notes.xml": '<a><comment ref="A1"><text><t>A copy: Why?</t></text></comment></a>',
      "xl/shapes.vml": "<xml><v:shape><v:textbox><div>Paid<br></div></v:textbox>" +
        '<x:ClientData ObjectType="Checkbox"><x:Anchor>1, 0, 4, 0</x:Anchor>' +
        "<x:Checked>1</x:Checked></x:ClientData></v:shape></xml>",
    },
  });
  assertEquals(blocks(await extract("xlsx", bytes)).slice(1), [
    "| 1 [Comment: Why?] |\n| --- |",
    "[Choice at B5: ☒ Paid]",
  ]);
});

Deno.test("a workbook that is only protected opens, as it does in Excel", async () => {
  for (const kind of ["xls", "xlsx"] as const) {
    assert(!Buffer.from(fixture(`protected.${kind}`)).includes("xl/workbook.xml"));
    const plain = await extract(kind, fixture(`prices.${kind}`));
    assertEquals(await extract(kind, fixture(`protected.${kind}`)), plain);
  }
});

Deno.test("an XLS file with no container is read", async () => {
  const place = (column: number) => numbers([2, 0], [2, column]);
  const end = xlsRecord(0x0a);
  const excel2 = [
    xlsRecord(0x009, numbers([2, 2], [2, 0x10])),
    ...["General", "0.0%"].map((code) =>
      xlsRecord(0x1e, Buffer.from([code.length]), Buffer.from(code))
    ),
    xlsRecord(4, place(0), Buffer.from("\0\0\0\x04Caf\xe9", "latin1")),
    xlsRecord(3, place(1), Buffer.from([0, 1, 0]), double(0.045)),
    end,
  ];
  const exported = [
    xlsRecord(0x809, numbers([2, 0], [2, 0x10], [4, 0])),
    xlsRecord(0x204, place(0), numbers([2, 0], [2, 4]), Buffer.from("Caf\xe9", "latin1")),
    xlsRecord(0x203, place(1), numbers([2, 0]), double(0.045)),
    end,
  ];
  for (const [records, shown] of [[excel2, "4.5%"], [exported, "0.045"]] as const) {
    const bytes = Buffer.concat(records);
    assertEquals(await identify(bytesSource(bytes), "report"), { document: "xls" });
    assertEquals(await extract("xls", bytes), `## Sheet1\n\n| Café | ${shown} |\n| --- | --- |\n`);
    await assertFails(extract("xls", bytes.subarray(0, -4)), "cut short");
  }
});

Deno.test("a string of an XLS file goes on in the next record, at another width", async () => {
  const Workbook = Buffer.concat([
    xlsRecord(0x809, numbers([2, 0x600], [2, 0x10])),
    xlsRecord(0xfc, numbers([4, 1], [4, 1], [2, 4], [1, 0]), Buffer.from("ab")),
    xlsRecord(0x3c, numbers([1, 1]), Buffer.from("東京", "utf16le"), numbers([1, 9])),
    xlsRecord(0xfd, numbers([4, 0], [2, 0], [4, 0])),
    xlsRecord(0x0a),
  ]);
  assertEquals(blocks(await extract("xls", compound({ Workbook })))[1], "| ab東京 |\n| --- |");
});

Deno.test("the repeats of an OpenDocument sheet cost nothing if empty, and count if not", async () => {
  const sheet = (content: string) =>
    openDocument(
      "spreadsheet",
      '<t:table t:name="S"><t:table-row t:number-rows-repeated="1048576">' +
        `<t:table-cell t:number-columns-repeated="16384">${content}</t:table-cell>` +
        "</t:table-row></t:table>",
    );
  assertEquals(await extract("ods", sheet("")), "## S\n\n[This sheet has no values]\n");
  await assertFails(extract("ods", sheet("<x:p>a</x:p>")), "limits.documentBytes");
});

Deno.test("a letter in a symbol font is the tick that it draws", async () => {
  const styles = '<fonts><font><name val="Wingdings"/></font></fonts><cellXfs><xf/></cellXfs>';
  const bytes = xlsx(`<row><c t="str"><v>ü</v></c>${cell("B1", 7)}</row>`, { styles });
  assertEquals(blocks(await extract("xlsx", bytes))[1], "| ✓ | 7 |\n| --- | --- |");
  assertEquals(blocks(await stored("xlsx", bytes))[1], "| ü | 7 |\n| --- | --- |");
});

Deno.test("ODS keeps a sign that is only a colour, and marks what a format hides", async () => {
  const format = (name: string, plus: string, minus: string) =>
    `<n:number-style s:name="${name}P"><n:text>${plus}</n:text></n:number-style>` +
    `<n:number-style s:name="${name}"><n:text>${minus}</n:text>` +
    `<s:map s:condition="value()&gt;=0" s:apply-style-name="${name}P"/></n:number-style>` +
    `<s:style s:name="${name}" s:family="table-cell" s:data-style-name="${name}"/>`;
  const styles = format("A", "kg", "kg") + format("B", "gain", "loss") + format("C", "", "");
  const cells = [["A", "8 kg"], ["B", "8 loss"], ["C", "(8)"], ["C", ""], ["A", ""]].map((
    [style, text],
  ) => `<t:table-cell t:style-name="${style}" o:value="-8"><t:p>${text}</t:p></t:table-cell>`);
  const body = `<t:table t:name="S"><t:table-row>${cells.join("")}</t:table-row></t:table>`;
  const text = await extract("ods", openDocument("spreadsheet", body, { styles }));
  assertEquals(text.split("\n")[2], "| -8 kg | 8 loss | (8) | [hidden: -8] | -8 |");
});

Deno.test("a comment whose author is blank names none", async () => {
  const parts = {
    "xl/_rels/sheet.xml.rels": relations("1 comments notes.xml"),
    "xl/notes.xml": '<comments><author> </author><comment ref="A1" authorId="0">' +
      "<text><t>Paid</t></text></comment></comments>",
  };
  const text = await extract("xlsx", xlsx(`<row>${cell("A1", 1)}</row>`, { parts }));
  assertEquals(text.split("\n")[2], "| 1 [Comment: Paid] |");
});
