import { assert, assertEquals, assertThrows } from "@std/assert";
import { concat } from "../../lib/base/bytes.ts";
import { Failure } from "../../lib/base/failure.ts";
import {
  decode,
  detectEncoding,
  encodingNamed,
  markOf,
  nameOfLabel,
  SAMPLE_BYTES,
} from "../../lib/formats/text/encoding.ts";
import { CODE_PAGES } from "../../lib/formats/text/encodings/code_pages.ts";
import { decoderOf } from "../../lib/formats/text/encodings/decoder.ts";
import { TextStream } from "../../lib/formats/text/stream.ts";
import { encode, splice } from "../../lib/formats/text/to_bytes.ts";

const ascii = (text: string): Uint8Array => new TextEncoder().encode(text);

/** Reads bytes as the tools do: detected from their start, and decoded piece by piece. */
async function read(bytes: Uint8Array): Promise<string | undefined> {
  const encoding = await detectEncoding(bytes.subarray(0, SAMPLE_BYTES));
  if (!encoding) return undefined;
  const stream = new TextStream(
    { size: bytes.length, read: (start, length) => bytes.subarray(start, start + length) },
    { encoding },
  );
  let text = "";
  while (!stream.done) text += await stream.next();
  return text;
}

const SHORT_TEXTS: [name: string, text: string][] = [
  ["gbk", "城市,人口\n上海,24\n成都,21\n"],
  ["big5", "姓名,部門\n陳大文,會計\n林美玲,業務\n"],
  ["shift_jis", "駅,分\nしぶや,4\n新宿,9\n"],
  ["shift_jis", "id,name\n1,ﾀﾅｶ\n2,ｻﾄｳ\n"],
  ["euc-jp", "駅,分\nしぶや,4\n新宿,9\n"],
  ["euc-kr", "도시,인구\n서울,9\n부산,3\n"],
  ["windows-1250", "imię;wiek\nMałgorzata;31\nŁukasz;45\n"],
  ["iso-8859-2", "město;počet\nPlzeň;3\nŽďár;5\n"],
  ["ibm852", "imię;wiek\nMałgorzata;31\nŁukasz;45\n"],
  ["windows-1251", "id,name\n1,Иван\n2,Ольга\n"],
  ["windows-1251", "ОТЧЁТ ЗА МАРТ\n"],
  ["koi8-r", "товар;цена\nхлеб;30\nмолоко;80\n"],
  ["ibm866", "товар;цена\nхлеб;30\nмолоко;80\n"],
  ["windows-1252", "name,city\nJosé,São Paulo\nZoë,Köln\n"],
  ["windows-1252", "It’s £5 – “cheap”\n"],
  ["ibm850", "Größe;Straße\n"],
  ["ibm437", "╔════╗\n║ Go ║\n╚════╝\n"],
  ["macintosh", "São João e Conceição\n"],
  ["windows-1253", "πόλη,αριθμός\nΑθήνα,3\n"],
  ["windows-1254", "ad,şehir\nYılmaz,İzmir\n"],
  ["windows-1255", "שם,עיר\nדוד,חיפה\n"],
  ["windows-1256", "الاسم,المدينة\nمحمد,القاهرة\n"],
  ["windows-1257", "vardas;miestas\nŽydrūnas;Klaipėda\n"],
  ["windows-874", "ชื่อ,จำนวน\nมะม่วง,3\n"],
];

Deno.test("a few words are enough to guess a legacy encoding", async () => {
  for (const [name, text] of SHORT_TEXTS) assertEquals(await read(encode(text, name)), text, name);
});

Deno.test("a weak guess names the likely others, and a firm one does not", async () => {
  // As Romanian, it is "ş" in one and "ș" in the other.
  const weak = await detectEncoding(encode("oraş", "windows-1250"));
  assert([weak!.name, ...weak!.others!].includes("iso-8859-16"));
  const odd = await detectEncoding(encode("café au lait, déjà vu ƒghp", "windows-1252"));
  assert(odd!.name === "windows-1252" || odd!.others, "what spells nothing is no firm guess");
  for (const text of ["Price: £5", "café crème", "• one\n• two"]) {
    assertEquals(await detectEncoding(encode(text, "windows-1252")), {
      name: "windows-1252",
      bom: 0,
      basis: "guessed",
    });
  }
});

Deno.test("a declaration is believed", async () => {
  const declarations = [
    '<?xml version="1.0" encoding="ISO-8859-4"?>\n',
    "<!doctype html><title>x</title><meta charset=latin4>\n",
    '<html><meta http-equiv="Content-Type" content="text/html; charset=iso-8859-4">\n',
    '@charset "iso-8859-4";\n',
    "#!/usr/bin/python\n# -*- coding: iso8859_4-unix -*-\n",
    'msgid ""\nmsgstr ""\n"Content-Type: text/plain; charset=ISO-8859-4\\n"\n',
    "\\documentclass{article}\n\\usepackage[latin4]{inputenc}\n",
  ];
  for (const top of declarations) {
    assertEquals(await read(encode(`${top}ē`, "iso-8859-4")), `${top}ē`);
  }
  const late = `${declarations[0]}${"<a/>\n".repeat(SAMPLE_BYTES)}ē`;
  assertEquals((await read(encode(late, "iso-8859-4")))?.at(-1), "ē");
});

Deno.test("a declaration that is stale, quoted or commented out is not", async () => {
  for (
    const [name, text] of [
      ["utf-8", '<?xml version="1.0" encoding="windows-1251"?><a>Привет</a>'],
      ["windows-1252", '<?xml version="1.0" encoding="utf-8"?><a>café crème</a>'],
      ["windows-1252", '<?xml version="1.0" encoding="shift_jis"?><a>café crème</a>'],
      ["windows-1252", "Write <meta charset=koi8-r> at the café"],
      ["windows-1252", "<!-- <meta charset=koi8-r> --><p>café crème"],
    ]
  ) assertEquals(await read(encode(text, name)), text);
});

Deno.test("UTF-16 and UTF-32 are read with or without a mark", async () => {
  const text = "Total: 3 𝄞 мир\n";
  for (const name of ["utf-16le", "utf-16be", "utf-32le", "utf-32be"]) {
    assertEquals(await read(encode(text, name)), text, name);
    assertEquals(await read(encode(`\ufeff${text}`, name)), text, name);
  }
  const numbers = new Uint32Array(Array.from({ length: 500 }, (_, at) => 200 + at));
  assertEquals(await read(new Uint8Array(numbers.buffer)), undefined);
});

Deno.test("bytes are those of the standards", async () => {
  const spellings: [string, string, Uint8Array][] = [
    ["iso-2022-jp", "a日本\n", ascii("a\x1b$BF|K\\\x1b(B\n")],
    ["iso-2022-kr", "한\n", ascii("\x1b$)C\x0eGQ\x0f\n")],
    ["gb18030", "€😀", new Uint8Array([0xa2, 0xe3, 0x94, 0x39, 0xfc, 0x36])],
    ["ibm850", "Øß", new Uint8Array([0x9d, 0xe1])],
    ["utf-32be", "😀", new Uint8Array([0, 1, 0xf6, 0])],
  ];
  for (const [name, text, bytes] of spellings) {
    assertEquals(encode(text, name), bytes, name);
    const decoder = decoderOf(name);
    const pieces = [...bytes].map((byte) => decoder.decode(Uint8Array.of(byte), { stream: true }));
    assertEquals(pieces.join(""), text, name);
    if (name.startsWith("iso")) assertEquals(await read(bytes), text);
  }
  for (const [name, upperHalf] of CODE_PAGES) assertEquals(upperHalf.length, 128, name);
});

Deno.test("a terminal's escapes are not ISO-2022", async () => {
  const text = "\x1b[1mbold\x1b(B\x1b[m\n";
  assertEquals(await read(ascii(text)), text);
});

Deno.test("an encoding goes by any of its usual labels", () => {
  const labels = {
    "CP-1252": "windows-1252",
    "latin_1": "windows-1252",
    "437": "ibm437",
    "Shift-JIS": "shift_jis",
    "cp949": "euc-kr",
    "UTF8": "utf-8",
    "ISO_8859-15": "iso-8859-15",
    "utf-7": undefined,
    "iso-2022-cn": undefined,
    "constructor": undefined,
  };
  for (const [label, name] of Object.entries(labels)) assertEquals(nameOfLabel(label), name, label);
  assertThrows(() => encodingNamed("klingon"), Failure, '"klingon" is not supported');
});

Deno.test("a label says whether a new file has a mark, and an old file shows its own", () => {
  const marks = {
    "utf-8": [],
    "utf-8-sig": [0xef, 0xbb, 0xbf],
    "utf-16": [0xff, 0xfe],
    "utf-16be": [],
  };
  for (const [label, mark] of Object.entries(marks)) {
    assertEquals([...markOf(encodingNamed(label))], mark, label);
  }
  assertEquals(encodingNamed("utf-16", encode("\ufeffa", "utf-16be")).name, "utf-16be");
});

Deno.test("what an encoding cannot hold is refused", () => {
  assertThrows(() => encode("aŁ", "windows-1252"), Failure, 'cannot hold "Ł"');
  assertThrows(() => encode("é", "us-ascii"), Failure, 'cannot hold "é"');
  assertThrows(() => encode("\ud83d", "utf-8"), Failure, "half of a surrogate pair");
});

Deno.test("a splice keeps the bytes around it", () => {
  for (const name of ["shift_jis", "iso-2022-jp", "utf-16be", "utf-32le", "utf-8"]) {
    const body = encode("一 two 三\n四五六\n", name);
    const spliced = splice(body, { from: 9, to: 10, text: "x七", name });
    assertEquals(decode(spliced, name), "一 two 三\n四x七六\n", name);
  }
  const stray = concat([ascii("ab"), Uint8Array.of(0xff)]);
  assertEquals([...splice(stray, { from: 0, to: 1, text: "c", name: "utf-8" })], [99, 98, 0xff]);
});
