/** The filters of section 7.4 of ISO 32000, other than deflate, as far as counting needs them. */

import { Buffer } from "node:buffer";
import type { Budget } from "../budget.ts";

/** Counts what some data unpacks to, and gives that if another filter may follow. */
type Filter = (data: Uint8Array, budget: Budget) => Uint8Array | void;

export const FILTERS: Record<string, Filter | undefined> = {
  ASCII85Decode: fromAscii85,
  ASCIIHexDecode: (data) => Buffer.from(latin1(data).replace(/\s+/g, ""), "hex"),
  LZWDecode: countLzw,
  RunLengthDecode: countRuns,
};

const [CLEAR, END] = [256, 257];

function latin1({ buffer, byteOffset, length }: Uint8Array): string {
  return Buffer.from(buffer, byteOffset, length).toString("latin1");
}

function fromAscii85(data: Uint8Array, budget: Budget): Uint8Array {
  const digits = latin1(data).split("~>", 1)[0].replace(/[^!-uz]+/g, "").replaceAll("z", () => {
    budget.unpack(4);
    return "!!!!!";
  });
  const bytes = new DataView(new ArrayBuffer(Math.ceil(digits.length / 5) * 4));
  for (let at = 0; at < digits.length; at += 5) {
    let value = 0;
    for (let digit = at; digit < at + 5; digit++) {
      value = value * 85 + (digit < digits.length ? digits.charCodeAt(digit) - 33 : 84);
    }
    bytes.setUint32(at / 5 * 4, value);
  }
  return new Uint8Array(bytes.buffer);
}

/** Each code stands for an earlier string and one byte more, so their lengths are all it takes. */
function countLzw(data: Uint8Array, budget: Budget): void {
  const lengths = new Uint16Array(4096).fill(1, 0, CLEAR);
  let [next, previous, held, bits] = [END + 1, 0, 0, 0];
  for (const byte of data) {
    held = (held << 8 | byte) & 0xffffff;
    const width = Math.min(12, 32 - Math.clz32(next + 1));
    if ((bits += 8) < width) continue;
    const code = held >> (bits -= width) & (1 << width) - 1;
    if (code === END) return;
    if (code === CLEAR) next = END + 1;
    else if (previous > 0 && next < lengths.length) lengths[next++] = previous + 1;
    budget.unpack(previous = lengths[code]);
  }
}

function countRuns(data: Uint8Array, budget: Budget): void {
  for (let at = 0; at < data.length && data[at] !== 128; at += data[at] < 128 ? data[at] + 2 : 2) {
    budget.unpack(data[at] < 128 ? data[at] + 1 : 257 - data[at]);
  }
}
