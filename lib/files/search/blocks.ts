/** A file's text in pieces, masked as `read_file` masks it. */

import type { Checkpoint } from "../../base/pace.ts";
import { decode } from "../../formats/text/encoding.ts";
import { normalizeNewlines, TextStream } from "../../formats/text/stream.ts";
import { MASK_MARGIN, maskBetween } from "../../secrets/find.ts";
import type { Reading } from "../reading.ts";

export type Text = Pick<Reading, "source" | "encoding">;

/** How far past its block a match that spans lines can reach. */
const AHEAD_CHARS = 8192;

export interface Block {
  raw: string;
  /** The start of the next block. */
  rawAhead: string;
  /** All of it by default. */
  masked(from?: number, to?: number): string;
  maskedAhead(): string;
  isLast: boolean;
}

export interface BlockOptions {
  chars: number;
  mask: boolean;
  /** The byte to start at, where a line starts. */
  position?: number;
}

/** Text in blocks of whole lines. Only a line longer than a block is cut. */
export async function* blocks(
  { source, encoding }: Text,
  { chars, mask, position = encoding.bom }: BlockOptions,
): AsyncGenerator<Block> {
  const behind = Math.max(encoding.bom, position - 4 * MASK_MARGIN);
  let before = position > behind
    ? normalizeNewlines(decode(source.read(behind, position - behind), encoding.name))
    : "";
  const stream = new TextStream(source, { encoding, position });
  let pending = "";
  do {
    while (!stream.done && pending.length < chars + AHEAD_CHARS + MASK_MARGIN) {
      pending += await stream.next();
    }
    const end = stream.done ? pending.length : cutAt(pending, { from: 0, chars });
    const far = stream.done ? end : cutAt(pending, { from: end, chars: AHEAD_CHARS });
    const show = (from: number, to: number): string => {
      if (!mask || from === to) return pending.slice(from, to);
      const lead = from > MASK_MARGIN ? "" : before;
      const start = Math.max(0, from - MASK_MARGIN);
      const around = lead + pending.slice(start, to + MASK_MARGIN);
      return maskBetween(around, lead.length + from - start, lead.length + to - start);
    };
    const raw = pending.slice(0, end);
    yield {
      raw,
      rawAhead: pending.slice(end, far),
      masked: (from = 0, to = end) => show(from, to),
      maskedAhead: () => show(end, far),
      isLast: stream.done,
    };
    before = (before + raw.slice(-MASK_MARGIN)).slice(-MASK_MARGIN);
    pending = pending.slice(end);
  } while (!stream.done);
}

function cutAt(text: string, { from, chars }: { from: number; chars: number }): number {
  const lineEnd = text.lastIndexOf("\n", from + chars) + 1;
  if (lineEnd > from) return lineEnd;
  return from + chars + (/[\udc00-\udfff]/.test(text[from + chars]) ? 1 : 0);
}

export function countLines(text: string): number {
  let lines = 0;
  for (let at = 0; at < text.length; at = text.indexOf("\n", at) + 1 || text.length) lines++;
  return lines;
}

export async function wholeText(
  text: Text,
  { mask, checkpoint }: { mask: boolean; checkpoint: Checkpoint },
): Promise<string> {
  let whole = "";
  for await (const { masked } of blocks(text, { chars: 1 << 19, mask })) {
    whole += masked();
    await checkpoint();
  }
  return whole;
}
