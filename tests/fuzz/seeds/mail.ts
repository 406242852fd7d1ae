import { Buffer } from "node:buffer";
import { compound } from "../../formats/documents/compound_builder.ts";
import { bytes, PNG, utf16le } from "../../support/samples.ts";
import { ARTICLE } from "./pages.ts";

const EML = `From: =?ISO-8859-1?Q?Ren=E9?= <r@a.example>
To: "B, C" <b@a.example>,\n\tc@a.example (C)
Date: Thu, 2 May 2024 09:30:00 +0200
Subject: =?utf-8?B?Y2Fmww==?=\n =?utf-8?B?qQ==?= at 9
Content-Type: multipart/mixed; boundary="outer"

--outer
Content-Type: multipart/alternative; boundary=inner

--inner
Content-Type: text/plain; charset=latin2; format=flowed; delsp=yes
Content-Transfer-Encoding: quoted-printable

> =A3=F3d=\n=BC=20\n> at nine
--inner
Content-Type: text/html; charset="utf-8"

<table><tr><th>In</th><td colspan="2"><a href="cid:1">40</a></td></tr></table>
--inner--
--outer
Content-Type: image/png
Content-Transfer-Encoding: base64
Content-Disposition: attachment; filename*0*=utf-8''%E2%82;\n filename*1*=%AC; filename*2=".png"

${PNG.toBase64()}
--outer
Content-Type: message/rfc822; name="old.eml"

Subject: Old
Content-Type: text/plain; charset=iso-2022-jp

\x1b$BF|K\\\x1b(B
--outer--
`;

const RTF = String.raw`{\rtf1\ansi\ansicpg1252\fromhtml1{\*\htmltag64 <p>}\htmlrtf {\b\htmlrtf0 ` +
  String.raw`Caf\'e9 \u8364?\par\htmlrtf }\htmlrtf0{\*\htmltag72 </p>}}`;

const words = (...numbers) => Uint32Array.from(numbers).buffer;

/** Eight plain bytes follow each byte of flags. The last flags announce two references. */
function packedRtf(text) {
  const groups = text.padEnd(Math.ceil(text.length / 8) * 8).match(/.{8}/g);
  const data = bytes(...groups.flatMap((group) => [[0], group]), [3, 0x00, 0x14, 0xff, 0xf0]);
  return bytes(words(data.length + 12, text.length + 20), "LZFu", words(0), data);
}

/** The streams of an item's properties. A number is of fixed size, and a string is Unicode. */
function item(folder, headerBytes, properties) {
  const streams = {};
  const fixed = [Buffer.alloc(headerBytes)];
  for (const [id, value] of Object.entries(properties)) {
    const name = `${folder}__substg1.0_${Number(id).toString(16).padStart(4, "0")}`;
    if (typeof value === "number") fixed.push(words(id << 16 | 3, 0, value, 31_000_000));
    else if (typeof value === "string") streams[`${name}001F`] = utf16le(value);
    else streams[`${name}0102`] = value;
  }
  return { ...streams, [`${folder}__properties_version1.0`]: bytes(...fixed) };
}

function msg(properties) {
  const [file, mail] = [0, 1].map((at) => `__attach_version1.0_#0000000${at}/`);
  return compound({
    ...item("", 32, { 0x37: "Lunch", 0x42: "Ann", 0x39: 1, 0x3fde: 65001, ...properties }),
    ...item("__recip_version1.0_#00000000/", 8, { 0xc15: 1, 0x3001: "B", 0x39fe: "b@a.example" }),
    ...item(file, 8, { 0x3707: "dot.png", 0x3701: PNG }),
    ...item(mail, 8, { 0x3001: "Old" }),
    ...item(`${mail}__substg1.0_3701000D/`, 24, { 0x37: "Old", 0x39: 1, 0x1000: "Text" }),
    "__nameid_version1.0/__substg1.0_00030102": bytes(words(0x820d, 0)),
  });
}

export function mailSeeds() {
  return [
    { name: "mail.eml", bytes: bytes(EML.replaceAll("\n", "\r\n")), members: ["€.png", "old.eml"] },
    { name: "page.eml", bytes: bytes(`Subject: Page\nContent-Type: text/html\n\n${ARTICLE}`) },
    {
      name: "mail.msg",
      bytes: msg({ 0x1000: "At one", 0x1013: bytes("<p>At <b>one</b></p>") }),
      members: ["dot.png", "Old"],
    },
    {
      name: "date.msg",
      bytes: msg({ 0x1a: "IPM.Appointment", 0x8000: 1, 0x1009: packedRtf(RTF) }),
    },
  ];
}
