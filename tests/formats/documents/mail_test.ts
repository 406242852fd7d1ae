import { assert, assertEquals, assertMatch } from "@std/assert";
import { Buffer } from "node:buffer";
import { Failure } from "../../../lib/base/failure.ts";
import { mail } from "./plain_builders.ts";
import { reader } from "../../support/reading.ts";
import { bytes, latin1, utf16le } from "../../support/samples.ts";
import { test } from "../../support/scene.ts";
import { assertFails, extract } from "./builders.ts";
import { compound } from "./compound_builder.ts";

const eml = (text) => extract("eml", latin1(text));
const alternative = (plain, html) =>
  eml(
    `Content-Type: multipart/alternative; boundary="a b"\n\n--a b\n\n${plain}\n` +
      `--a b\nContent-Type: text/html\n\n${html}\n--a b--\n`,
  );

Deno.test("a mail's headers are unfolded and decoded, and cannot forge another", async () => {
  const text = await eml(
    "Received: by a relay\r\nFrom: =?ISO-8859-1?Q?Ren=E9_B?= <r@a.example>\r\n" +
      "To: one@a.example,\r\n\ttwo@a.example\r\nDate: Thu, 2 May 2024 09:30:00 +0200\r\n" +
      "Subject: =?utf-8?B?Y2Fmww==?=\r\n =?utf-8?B?qQ==?= now=?utf-8?q?=0ABcc:_x?=\r\n\r\nBody\r\n",
  );
  assertEquals(
    text,
    "From: René B <r@a.example>\nTo: one@a.example, two@a.example\n" +
      "Date: Thu, 2 May 2024 09:30:00 +0200\nSubject: café now Bcc: x\n\nBody\n",
  );
});

Deno.test("a body is decoded by its labels, or by its bytes where they are wrong", async () => {
  const body = (type, transfer, text) =>
    eml(`Content-Type: text/plain; ${type}\nContent-Transfer-Encoding: ${transfer}\n\n${text}`);
  assertEquals(
    await body("charset=latin2", "Quoted-Printable", "=A3=F3d=\r\n=BC = 1"),
    "Łódź = 1\n",
  );
  assertEquals(await body('charset="utf-8"', "base64", "w6k=\nw6k"), "éé\n");
  assertEquals(await body("", "x-uuencode", "begin 644 a\n%2&5L;&\\\n`\nend\n"), "Hello\n");
  assertEquals(await body("charset=us-ascii", "8bit", "caf\xc3\xa9"), "café\n");
  assertEquals(await body("charset=utf-8", "8bit", "Un caf\xe9 tr\xe8s bon"), "Un café très bon\n");
  assertEquals(await body("charset=iso-2022-jp", "7bit", "\x1b$BF|K\\\x1b(B"), "日本\n");
  assertEquals(
    await body("format=flowed", "7bit", "> a \n> b\nc \nd\n-- \ne"),
    "> a b\nc d\n-- \ne\n",
  );
});

Deno.test("the plain version of a body is shown, unless it would lose something", async () => {
  assertEquals(await alternative("Lunch at one", "<b>Lunch</b> at one"), "Lunch at one\n");
  assertMatch(await alternative("See HTML", "<p>The invoice is due on Friday</p>"), /Friday/);
  const table = "<table><tr><th>In<th>Out<tr><td><td>40</table>";
  assertMatch(await alternative("In\nOut\n40", table), /^\| +\| 40 \|$/m);
});

Deno.test("attachments are listed under their decoded names", async () => {
  const parts = [
    "Content-Disposition: attachment; filename*0*=utf-8''%E2%82;\n filename*1*=%AC; filename*2=\".txt\"",
    'Content-Type: image/png; name="=?utf-8?q?=C3=A9?= \\"a\\";.png"',
    "Content-Type: message/rfc822",
  ].map((headers) => `--B\n${headers}\n\nx\n`).join("");
  const start = "Content-Type: multipart/mixed; boundary=B\n\n--B\n\nText\n--Bnot a boundary\n";
  assertEquals(
    await eml(`${start}${parts}--B--\n`),
    'Text\n--Bnot a boundary\n\n[3 attachments]\n€.txt (1 B)\né "a";.png (1 B)\nunnamed.eml (1 B)\n',
  );
  assertMatch(await eml(start), /\[The mail is cut short/);
  assertMatch(await eml("Content-Type: application/pkcs7-mime\n\nx"), /^\[The body is encrypted/);
  const nested = Array.from(
    { length: 99 },
    (_, at) => `Content-Type: multipart/mixed; boundary=${at}\n\n--${at}\n`,
  );
  await assertFails(eml(nested.join("")), "nested too deeply");
});

/** The streams of an Outlook item. A number is a fixed property, and a string a Unicode one. */
function item(properties, { folder = "", header = 32 } = {}) {
  const streams = {};
  const records = [Buffer.alloc(header)];
  for (const [id, value] of Object.entries(properties)) {
    if (typeof value === "bigint") {
      records.push(
        bytes(
          [0, 0],
          Buffer.from(id, "hex").reverse(),
          [0, 0, 0, 0],
          BigUint64Array.of(value).buffer,
        ),
      );
    } else if (typeof value === "string") {
      streams[`${folder}__substg1.0_${id}001F`] = utf16le(value);
    } else streams[`${folder}__substg1.0_${id}`] = value;
  }
  return { ...streams, [`${folder}__properties_version1.0`]: Buffer.concat(records) };
}

const child = (kind, number, properties) =>
  item(properties, { folder: `__${kind}_version1.0_#0000000${number}/`, header: 8 });

const MSG = compound({
  ...item({
    "0C1A": "Shop",
    "5D01": "shop@a.example",
    "0039": BigInt(Date.UTC(2024, 4, 2, 9, 30) - Date.UTC(1601, 0)) * 10_000n,
    "3FFD": 1251n,
    "0037001E": bytes([0xd1, 0xf7, 0xb8, 0xf2, 0]),
    "1000": "It is due.\r\n",
  }),
  ...child("recip", 0, { "3001": "Office", "3003": "/O=EXCHANGE/CN=1", "0C15": 1n }),
  ...child("recip", 1, { "3001": "Desk", "39FE": "desk@a.example", "0C15": 2n }),
  ...child("attach", 0, { "3707": "sum.csv", "37010102": bytes("1,2\n") }),
  ...child("attach", 1, { "3001": "Earlier" }),
  ...item({ "0037": "First", "1000": "Please pay.", "0017": 1n }, {
    folder: "__attach_version1.0_#00000001/__substg1.0_3701000D/",
    header: 24,
  }),
});

test("an Outlook mail shows its fields, body and attachments, whatever its name", async (scene) => {
  const { read } = await reader(scene, { a: MSG });
  assertEquals(
    await read("a"),
    "From: Shop <shop@a.example>\nTo: Office\nCc: Desk <desk@a.example>\n" +
      "Date: 2024-05-02 09:30 UTC\nSubject: Счёт\n\nIt is due.\n\n" +
      "[2 attachments; read one with member]\nsum.csv (4 B)\nEarlier (an attached item)\n",
  );
  assertEquals(await read("a", { member: "sum.csv" }), "1,2\n");
  assertEquals(await read("a", { member: "Earlier" }), "Subject: First\n\nPlease pay.\n");
});

Deno.test("an Outlook body in packed RTF is read, and so is the HTML inside one", async () => {
  const body = (kind, data) =>
    extract(
      "msg",
      compound(item({ "10090102": bytes([0, 0, 0, 0, 255, 0, 0, 0], kind, [0, 0, 0, 0], data) })),
    );
  // The first 11 bytes of the prelude, " ab", four bytes from two back, "}" and the end.
  const packed = bytes([0b1010001, 0, 9], " ab", [0x0d, 0xb2], "}", [0x0e, 0x20]);
  assertEquals(await body("LZFu", packed), "ababab\n");
  const html = String.raw`{\rtf1\ansicpg1251\fromhtml1{\fonttbl{\f0 Arial;}}{\*\htmltag <h1>}` +
    String.raw`\htmlrtf not this\htmlrtf0 \'c4\'e0 \u8364?5{\*\htmltag </h1>}}`;
  assertEquals(await body("MELA", html), "# Да €5\n");
});

Deno.test("a corrupted mail gives text or a failure, never another error", async () => {
  let seed = 1;
  const random = (bound) => (seed = seed * 48271 % 2147483647) % bound;
  for (
    const [kind, whole] of [["msg", MSG], ["eml", bytes(mail("=?utf-8?b?w6k=?=", { a: "b" }))]]
  ) {
    for (let round = 0; round < 150; round++) {
      const copy = new Uint8Array(whole);
      for (let hits = 1 + random(20); hits > 0; hits--) copy[random(copy.length)] = random(256);
      await extract(kind, copy).catch((error) => assert(error instanceof Failure, error.stack));
    }
  }
});
