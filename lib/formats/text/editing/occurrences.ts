/** Finds a text among blocks. With many edits, a signature spares searching most blocks for each. */

import { type Block, textFrom } from "./blocks.ts";

export interface Occurrence {
  block: number;
  /** In that block. */
  index: number;
  /** In the whole text. */
  start: number;
}

/** How much of the start of a text is sought. A block's signature reaches as far past its end. */
const PROBE_CHARS = 256;
const SIGNATURE_BITS = 13;

/** Every place where `text` starts, overlapping ones too. */
export function* occurrences(
  blocks: Block[],
  { text, signed }: { text: string; signed: boolean },
): Generator<Occurrence> {
  const probe = text.slice(0, PROBE_CHARS);
  const wanted = signed ? [...new Set(hashesOf(probe))] : [];
  let offset = 0;
  for (let block = 0; block < blocks.length; offset += blocks[block++].length) {
    const { length } = blocks[block];
    if (signed) {
      const bits = blocks[block].signature ??= signatureOf(
        textFrom(blocks, { block, length: length + PROBE_CHARS }),
      );
      if (!wanted.every((hash) => bits[hash >> 3] & 1 << (hash & 7))) continue;
    }
    const reach = textFrom(blocks, { block, length: length + probe.length - 1 });
    for (let index = reach.indexOf(probe); index !== -1; index = reach.indexOf(probe, index + 1)) {
      if (probe === text || textFrom(blocks, { block, index, length: text.length }) === text) {
        yield { block, index, start: offset + index };
      }
    }
  }
}

/** Drops the signatures that reach into a block which has changed. */
export function unsign(blocks: Block[], block: number): void {
  blocks[block].signature = undefined;
  for (let between = 0; --block >= 0 && between < PROBE_CHARS;) {
    blocks[block].signature = undefined;
    between += blocks[block].length;
  }
}

function signatureOf(text: string): Uint8Array {
  const bits = new Uint8Array(1 << SIGNATURE_BITS - 3);
  for (const hash of hashesOf(text)) bits[hash >> 3] |= 1 << (hash & 7);
  return bits;
}

/** One for each run of four characters. */
function hashesOf(text: string): Uint16Array {
  const hashes = new Uint16Array(Math.max(0, text.length - 3));
  for (let at = 0, run = 0; at < text.length; at++) {
    run = run << 8 | text.charCodeAt(at) & 0xff;
    if (at >= 3) hashes[at - 3] = Math.imul(run, 0x9e3779b1) >>> 32 - SIGNATURE_BITS;
  }
  return hashes;
}
