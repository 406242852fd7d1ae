/** What a reader adds to a text, or leaves out of it, causes no silent miss. */

import { assert, assertEquals, assertMatch } from "@std/assert";
import { docxParts, zip } from "../../formats/documents/builders.ts";
import { docxOf, hitsOf, pdfOf, serve, settle } from "../../support/finding.ts";
import { SECRET } from "../../support/samples.ts";
import { test } from "../../support/scene.ts";

const run = (text, look = "") =>
  `<w:r><w:rPr>${look}</w:rPr><w:t xml:space="preserve">${text}</w:t></w:r>`;
const raised = (text) => run(text, '<w:vertAlign w:val="superscript"/>');
const link = (text) =>
  `<w:fldSimple w:instr='HYPERLINK "https://example.com/a_(b)"'>${run(text)}</w:fldSimple>`;
const note = '<w:r><w:footnoteReference w:id="2"/></w:r>';
const line = (...runs) => `<w:p>${runs.join("")}</w:p>`;
const row = (...cells) =>
  `<w:tbl><w:tr>${cells.map((one) => `<w:tc>${line(run(one))}</w:tc>`).join("")}</w:tr></w:tbl>`;

/** What a person would type, the body that shows it, and a part of the hit. */
const CASES = [
  ["3rd of June", line(run("by 3"), raised("rd"), run(" of June")), "3^(rd) of"],
  ["house rules apply", line(link("house rules"), run(" apply")), "rules](https:"],
  ["boiler was serviced", line(run("boiler"), raised("4"), run(" was serviced")), "boiler⁴ was"],
  ["meter is read", line(run("meter"), note, run(" is read")), "meter[^1] is"],
  ["40 m² in all", line(run("40 m"), raised("2"), note, run(" in all")), "m²[^1] in"],
  ["敷金は返す", line(run("敷金"), note, run("は返す")), "敷金[^1]は"],
  ["pay 80 now", line(run("pay "), run("80", "<w:strike/>"), run(" now")), "~~80~~"],
  ["key under mat", line(run("key "), run("under", "<w:vanish/>"), run(" mat")), "[hidden: "],
  ["gas|water", row("gas|water", "x"), "gas\\|water"],
  ["Total 48210", row("Total", "48,210.75"), "| 48,210.75"],
  [
    "far end of it",
    line(`${link("to")}${run(", ")}`.repeat(40), link("far end"), run(" of it")),
    "[far end]",
  ],
];

test("a loose search finds a document's text as the page shows it", async (scene) => {
  const files = CASES.map(([, body], at) => [`${at}.docx`, zip(docxParts(body))]);
  const client = await serve(scene, { read: [scene.folder(Object.fromEntries(files))] });
  await settle();
  for (const [at, [pattern, , shown]] of CASES.entries()) {
    const text = await client.text("search_text", { pattern });
    assertMatch(text, new RegExp(`^\\[No exact match.*\\]\\n${at}\\.docx:\\d+:.*$`), pattern);
    assert(text.includes(shown), text);
  }
  for (const [query, name] of [["3rd", "0"], ["boiler", "2"], ["48210", "9"]]) {
    assertMatch(await client.text("find_passages", { query }), new RegExp(`^${name}\\.docx:`));
  }
});

test("a word is found with or without the hyphen at which a line broke", async (scene) => {
  const root = scene.folder({
    "a.pdf": pdfOf("the co-", "tenant pays"),
    "b.docx": docxOf("sub-let"),
  });
  const client = await serve(scene, { read: [root] });
  for (const [word, found] of [["co-tenant", /a\.pdf:[^]*cotenant/], ["sublet", /b\.docx:/]]) {
    assertMatch(await client.text("search_text", { pattern: word }), found);
    assertMatch(await client.text("find_passages", { query: word }), found);
  }
});

test("overlooking marks and hyphens tells nothing of a secret", async (scene) => {
  const root = scene.folder({ "a.txt": SECRET, "b.docx": zip(docxParts(line(link(SECRET)))) });
  const client = await serve(scene, { read: [root] });
  await settle();
  const search = (pattern) => client.text("search_text", { pattern });
  assertEquals(await search("Zq8-Zq8"), await search("Zq8-Zq9"));
  assertEquals(hitsOf(await search("mas-ked")).map((hit) => hit[0]), ["a", "b"]);
});

test("an empty result says what of mails and RTF was not searched", async (scene) => {
  const mail = "From: a@example.com\nMessage-ID: <ticket-5150@example.com>\nX-Batch: heron\n" +
    `Content-Transfer-Encoding: base64\n\n${btoa("plover")}\n`;
  const root = scene.folder({
    "a.eml": mail,
    "b.rtf": "{\\rtf1{\\info{\\author heron}}Text}",
    "c.txt": "From here on: plain text",
    "d.zip": zip({ "in.eml": mail }),
    "Inbox": `From a@example.com Mon Jan  1 00:00:00 2024\n${mail.replace("heron", "")}`,
  });
  await settle();
  const kept = { state: scene.path("state"), keepIndex: true };
  for (const policy of [{}, kept, kept]) {
    const client = await serve(scene, { read: [root], ...policy });
    const search = (pattern, path) => client.text("search_text", { pattern, path });
    assertMatch(await search("ticket-5150", "a.eml"), /^a\.eml:2:Message-ID: <ticket-5150@\S+$/);
    assertMatch(await search("plover", "Inbox"), /^\[No matches\][^]*\(Inbox\) in part.*Base64/);
    const text = await search("heron");
    assertMatch(text, /\(a\.eml, d\.zip\) in part.* without most headers; read_file with raw/);
    assertMatch(text, /\(b\.rtf\) in part.* without their source; read_file with raw/);
    assertMatch(text, /1 file \(Inbox\) in part/);
    for (const path of ["a.eml", "b.rtf"]) {
      assertMatch(await client.text("read_file", { path, raw: true }), /heron/);
    }
  }
});
