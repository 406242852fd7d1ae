import { concat } from "../../base/bytes.ts";
import { Failure } from "../../base/failure.ts";
import { decode, decoderOf, unitBytes } from "./encodings/decoder.ts";
import { eucOf, isShifting, shiftEuc } from "./encodings/iso_2022.ts";

/** For each legacy encoding in use, the bytes of each character. */
const tables = new Map<string, Map<string, number[]>>();

/** First bytes of vendors' additions, which repeat characters that have a standard spelling. */
const SECOND_CHOICE: Record<string, (lead: number) => boolean> = {
  "big5": (lead) => lead > 0x7f && lead < 0xa1,
  "gb18030": (lead) => lead === 0x80,
  "shift_jis": (lead) => lead === 0xed || lead === 0xee,
};

/** Encodes text, or throws a `Failure` that names the first character the encoding cannot hold. */
export function encode(text: string, name: string): Uint8Array {
  if (!text.isWellFormed()) {
    throw new Failure("the text holds half of a surrogate pair; send whole characters");
  }
  if (name === "utf-8") return new TextEncoder().encode(text);
  if (unitBytes(name) > 1) return encodeWide(text, name);
  const table = tableOf(name);
  const bytes = new Uint8Array(text.length * 4);
  let length = 0;
  for (const char of text) {
    const spelling = table.get(char) ?? (name === "gb18030" ? fourBytesOf(char) : undefined);
    if (!spelling) {
      throw new Failure(
        `its encoding, ${name}, cannot hold ${
          JSON.stringify(char)
        }; leave that out, or overwrite the file with encoding "utf-8"`,
      );
    }
    for (const byte of spelling) bytes[length++] = byte;
  }
  return isShifting(name) ? shiftEuc(bytes.subarray(0, length), name) : bytes.subarray(0, length);
}

/** What to replace: indexes into the decoded text, with its line endings as they are. */
export interface Splice {
  from: number;
  to: number;
  text: string;
  /** The encoding's name. */
  name: string;
}

/** Replaces a span of encoded text, and keeps the bytes around it, even those that are invalid. */
export function splice(body: Uint8Array, { from, to, text, name }: Splice): Uint8Array {
  let start = byteLength(body, from, name);
  let end: number;
  if (isShifting(name)) {
    // Only the start of a line is in a known state, so whole lines are spelled again.
    const isLineEnd = (byte: number): boolean => byte === 0x0a || byte === 0x0d;
    const old = decode(body, name);
    start = body.subarray(0, start).findLastIndex(isLineEnd) + 1;
    end = byteLength(body, to, name);
    while (end < body.length && !isLineEnd(body[end])) end++;
    const [first, last] = [start, end].map((at) => decode(body.subarray(0, at), name).length);
    text = old.slice(first, from) + text + old.slice(to, last);
  } else end = start + byteLength(body.subarray(start), to - from, name);
  return concat([body.subarray(0, start), encode(text, name), body.subarray(end)]);
}

/** How many bytes spell the first `chars` characters. A cut character decodes as one more. */
function byteLength(bytes: Uint8Array, chars: number, name: string): number {
  let low = Math.min(chars, bytes.length);
  let high = isShifting(name) ? bytes.length : Math.min(chars * 4, bytes.length);
  const fits = (length: number): boolean => decode(bytes.subarray(0, length), name).length <= chars;
  // In ASCII the answer is `low`, so that is tried before the search.
  if (low < high && !isShifting(name) && !fits(low + 1)) return low;
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (fits(middle)) low = middle;
    else high = middle - 1;
  }
  return low;
}

function encodeWide(text: string, name: string): Uint8Array {
  const unit = unitBytes(name);
  const littleEndian = name.endsWith("le");
  const view = new DataView(new ArrayBuffer(text.length * unit));
  let length = 0;
  for (let at = 0; at < text.length; at++, length += unit) {
    const point = text.codePointAt(at)!;
    if (unit === 2) view.setUint16(length, text.charCodeAt(at), littleEndian);
    else view.setUint32(length, point, littleEndian);
    if (unit === 4 && point > 0xffff) at++;
  }
  return new Uint8Array(view.buffer, 0, length);
}

/** The platform only decodes legacy encodings, so its decoder is asked what each spelling means. */
function tableOf(name: string): Map<string, number[]> {
  const known = tables.get(name);
  if (known) return known;
  const table = new Map<string, number[]>();
  const decoder = decoderOf(isShifting(name) ? eucOf(name) : name);
  function learn(...bytes: number[]): boolean {
    const char = decoder.decode(new Uint8Array(bytes));
    if (char === "\ufffd" || [...char].length !== 1) return false;
    if (!table.has(char)) table.set(char, bytes);
    return true;
  }
  const all = Array.from({ length: 256 }, (_, byte) => byte);
  const high = all.slice(0xa1, 0xff);
  // Seven bits cannot spell what Windows added to EUC-KR.
  const isStrict = name === "iso-2022-kr";
  const isLate = SECOND_CHOICE[name] ?? (() => false);
  for (const lead of [...all.filter((byte) => !isLate(byte)), ...all.filter(isLate)]) {
    if (learn(lead) || (isStrict && lead < 0xa1)) continue;
    for (const trail of isStrict ? high : all.slice(0x40)) learn(lead, trail);
  }
  if (name.endsWith("-jp")) {
    for (const lead of high) for (const trail of high) learn(0x8f, lead, trail);
  }
  if (name === "gb18030") {
    for (let index = 0; index < 39_420; index++) {
      learn(...fourBytes(index));
    }
  }
  // In the text, these would shift what follows them.
  if (isShifting(name)) { for (const control of "\x0e\x0f\x1b") table.delete(control); }
  tables.set(name, table);
  return table;
}

/** GB 18030 spells the planes beyond the first in their order. */
function fourBytesOf(char: string): number[] | undefined {
  return char.length === 2 ? fourBytes(189_000 + char.codePointAt(0)! - 0x10000) : undefined;
}

function fourBytes(index: number): number[] {
  const digit = (weight: number, base: number): number => Math.floor(index / weight) % base;
  return [
    0x81 + digit(12_600, 126),
    0x30 + digit(1260, 10),
    0x81 + digit(10, 126),
    0x30 + index % 10,
  ];
}
