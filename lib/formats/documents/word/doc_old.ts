/** The text of Word 6 and Word 95, without the properties, which they code in another way. */

import { decode, guessEncoding, SAMPLE_BYTES } from "../../text/encoding.ts";
import type { Bytes } from "../binary/bytes.ts";
import type { Budget } from "../budget.ts";
import { readPieces } from "./doc_file.ts";
import { FieldLine } from "../flow/fields.ts";

const [FAST_SAVED, EAST_ASIAN] = [4, 0x1000];
const MAC = 0x100;

export async function oldDocBlocks(main: Bytes, budget: Budget): Promise<string[]> {
  const bytes = await textBytes(main, budget);
  const name = main.u16(0x14) === MAC ? "macintosh" : await encodingOf(bytes);
  const blocks = [
    `[Word 6 or 95: only its text is read, as ${name}. List numbers, strike-through, tracked ` +
    "changes and pictures are not marked, and notes follow the body]",
  ];
  const line = new FieldLine(budget);
  // A row ends with the mark of a cell too.
  const text = decode(bytes, name).replaceAll("\x07\x07", "\r").replaceAll("\x07", "\t");
  let count = 0;
  for (const [piece] of text.matchAll(/[\t\P{Cc}]+|[^]/gu)) {
    if (count++ % 1024 === 0) await budget.checkpoint();
    if (piece !== "\r" && piece !== "\f") line.addCoded(piece);
    else if (!line.isEmpty) blocks.push(line.take().trimEnd());
  }
  return [...blocks, line.take().trimEnd()];
}

async function textBytes(main: Bytes, budget: Budget): Promise<Uint8Array> {
  const flags = main.u16(0x0a);
  const width = flags & EAST_ASIAN ? 2 : 1;
  const stretches = flags & FAST_SAVED
    ? readPieces(main.slice(main.u32(0x160), main.u32(0x164)), budget, true)[0]
      .map(({ start, end, offset }) => main.slice(offset, (end - start) * width).data)
    : [main.slice(main.u32(0x18), main.u32(0x1c) - main.u32(0x18)).data];
  const bytes = await new Blob(stretches as Uint8Array<ArrayBuffer>[]).bytes();
  // Each character is then a number of 16 bits, which holds its one or two bytes.
  return width === 1 ? bytes : bytes.map((_, at) => bytes[at ^ 1]).filter((code) => code > 0);
}

/** A few quotation marks in a long text are too little to guess from, and are Western as a rule. */
async function encodingOf(bytes: Uint8Array): Promise<string> {
  const sample = bytes.subarray(0, SAMPLE_BYTES).map((code) => Math.max(code, 32));
  const isWestern = sample.filter((code) => code > 127).length * 100 < sample.length;
  return isWestern ? "windows-1252" : (await guessEncoding(sample)).name;
}
