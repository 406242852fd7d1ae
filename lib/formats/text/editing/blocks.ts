/** A text in small blocks that decode by themselves, so that an edit costs the same in any file. */

import type { Checkpoint } from "../../../base/pace.ts";
import { joined, partOf } from "../../joined_source.ts";
import { bytesSource, type Source } from "../../source.ts";
import { decode, type Encoding, unitBytes } from "../encoding.ts";
import { isShifting } from "../encodings/iso_2022.ts";
import { normalizeNewlines } from "../stream.ts";
import { encode, splice } from "../to_bytes.ts";
import { usualNewline, withNewline } from "./newlines.ts";

export class Block {
  /** Where it lies in the file, before any edit. */
  readonly start: number;
  readonly end: number;
  bytes: Source;
  /** That of its text now. */
  length: number;
  /** Which runs of four characters it may hold. An edit drops it. */
  signature: Uint8Array | undefined;
  readonly #recall: (block: Block) => string;
  #before: string | undefined;
  #after: string | undefined;

  constructor(
    source: Source,
    { start, end, text, recall }: {
      start: number;
      end: number;
      text: string;
      recall(block: Block): string;
    },
  ) {
    [this.start, this.end, this.length] = [start, end, text.length];
    this.bytes = partOf(source, start, end);
    this.#recall = recall;
    if (source.size <= MAX_HELD_BYTES) this.#before = text;
  }

  /** Its text before any edit. Lines end in "\n". */
  get before(): string {
    return this.#before ?? this.#recall(this);
  }

  get after(): string {
    return this.#after ?? this.before;
  }

  get isEdited(): boolean {
    return this.#after !== undefined;
  }

  edit(bytes: Uint8Array, text: string): void {
    this.#before = this.before;
    [this.bytes, this.#after, this.length] = [bytesSource(bytes), text, text.length];
  }
}

/** Indexes into a block's text. */
export interface Replacement {
  from: number;
  to: number;
  text: string;
}

const BLOCK_BYTES = 4096;
const READ_BYTES = 1 << 18;
/** A larger file's text is decoded again when needed. Holding it would cost four times its size. */
const MAX_HELD_BYTES = 4 << 20;

export async function blocksOf(
  source: Source,
  { encoding, checkpoint }: { encoding: Encoding; checkpoint: Checkpoint },
): Promise<Block[]> {
  const blocks: Block[] = [];
  const textOf = (bytes: Uint8Array): string => normalizeNewlines(decode(bytes, encoding.name));
  let latest: { block: Block; text: string } | undefined;
  function recall(block: Block): string {
    if (latest?.block !== block) {
      latest = { block, text: textOf(block.bytes.read(0, block.bytes.size)) };
    }
    return latest.text;
  }
  const spare = source.size > READ_BYTES ? new Uint8Array(READ_BYTES) : undefined;
  for (let start = encoding.bom, length = READ_BYTES; start < source.size;) {
    const bytes = source.read(start, length, length === READ_BYTES ? spare : undefined);
    const isLast = bytes.length < length || start + length === source.size;
    let at = 0;
    while (at < bytes.length) {
      const end = endOfBlock(bytes, { from: at, name: encoding.name }) ??
        (isLast ? bytes.length : undefined);
      if (end === undefined) break;
      const text = textOf(bytes.subarray(at, end));
      blocks.push(new Block(source, { start: start + at, end: start + end, text, recall }));
      at = end;
    }
    if (isLast) break;
    start += at;
    length = at === 0 ? length * 4 : READ_BYTES;
    await checkpoint();
  }
  return blocks;
}

/** A block ends with a line, or in a long line after a character that is never part of another. */
function endOfBlock(
  bytes: Uint8Array,
  { from, name }: { from: number; name: string },
): number | undefined {
  if (isShifting(name)) return undefined;
  const unit = unitBytes(name);
  const lowest = name.endsWith("be") ? unit - 1 : 0;
  const limit = unit > 1 || name === "utf-8" ? 0x80 : 0x30;
  for (let at = from + BLOCK_BYTES; at + unit <= bytes.length; at += unit) {
    const code = bytes[at + lowest];
    const isEnd = code === 0x0a || at >= from + BLOCK_BYTES * 2 && code < limit && code !== 0x0d;
    if (isEnd && bytes.subarray(at, at + unit).every((byte, i) => i === lowest || byte === 0)) {
      return at + unit;
    }
  }
}

/** Replaces spans, given in order. Every other byte stays, even one that the decoder cannot read. */
export function replaceIn(
  block: Block,
  replacements: readonly Replacement[],
  { name, newline }: { name: string; newline: string | undefined },
): void {
  let bytes = block.bytes.read(0, block.bytes.size);
  const raw = decode(bytes, name);
  const hasReturns = raw.includes("\r");
  const inRaw = replacements.map((one): Replacement => {
    const [from, to] = hasReturns
      ? [rawIndex(raw, one.from), rawIndex(raw, one.to)]
      : [one.from, one.to];
    const own = one.text.includes("\n")
      ? /\r\n?|\n/.exec(raw.slice(from))?.[0] ?? usualNewline(raw) ?? newline
      : undefined;
    return { from, to, text: withNewline(one.text, own) };
  });
  if (name === "utf-8" && !raw.includes("\ufffd")) bytes = encode(replaced(raw, inRaw), name);
  else for (const one of inRaw.toReversed()) bytes = splice(bytes, { ...one, name });
  block.edit(bytes, replaced(block.after, replacements));
}

/** The file with its edited blocks in the place of what they were. */
export function withBlocks(source: Source, blocks: readonly Block[]): Source {
  const edited = blocks.filter(({ isEdited }) => isEdited);
  const parts = edited.flatMap((
    { start, bytes },
    at,
  ) => [partOf(source, edited[at - 1]?.end ?? 0, start), bytes]);
  return joined([...parts, partOf(source, edited.at(-1)?.end ?? 0)]);
}

function replaced(text: string, replacements: readonly Replacement[]): string {
  const parts = replacements.flatMap((one, at) => [
    text.slice(replacements[at - 1]?.to ?? 0, one.from),
    one.text,
  ]);
  return [...parts, text.slice(replacements.at(-1)!.to)].join("");
}

/** Maps an index in the normalised text to the text with its CRLFs. */
function rawIndex(raw: string, index: number): number {
  for (let at = raw.indexOf("\r\n"); at !== -1 && at < index; at = raw.indexOf("\r\n", at + 2)) {
    index++;
  }
  return index;
}

/** The text of one side from an index in a block on, across the blocks that follow. */
export function textFrom(
  blocks: readonly Pick<Block, "before" | "after">[],
  { block, index = 0, length, side = "after" }: {
    block: number;
    index?: number;
    length: number;
    side?: "before" | "after";
  },
): string {
  let text = blocks[block]?.[side].slice(index, index + length) ?? "";
  while (text.length < length && ++block < blocks.length) {
    text += blocks[block][side].slice(0, length - text.length);
  }
  return text;
}
