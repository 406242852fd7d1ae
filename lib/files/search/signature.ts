/**
 * A signature tells that a text cannot hold a string. It has a bit for each run of four letters or
 * digits, folded, with all else left out, so one serves exact, loose and case-blind searches alike.
 */

import type { Source } from "../../formats/source.ts";
import type { Need } from "./need.ts";
import { flags, hashesOf, markRuns } from "./runs.ts";

/** A power of two words for a short text. A long one has `PART_WORDS` for each of its parts. */
export type Signature = Int32Array;

const MIN_WORDS = 8;
const PART_WORDS = flags.length / 32;

/** A longer text is often a log that is about to change. */
export const MAX_SIGNED_BYTES = 16 << 20;
/** A long text holds nearly every run somewhere, so it is signed in parts. */
export const PART_BYTES = 1 << 18;
/** Parts overlap by this much, so that one of them holds the whole of a match. */
const OVERLAP_BYTES = 16_384;
/** How far apart they start. */
export const STRIDE_BYTES = PART_BYTES - OVERLAP_BYTES;
/** So much of a literal fits in the overlap, in any form. */
const MAX_LITERAL_CHARS = 200;

const flagWords = new Int32Array(flags.buffer);

export function countParts(bytes: number): number {
  return Math.max(1, Math.ceil((bytes - OVERLAP_BYTES) / STRIDE_BYTES));
}

/**
 * Signs UTF-8. Bytes straight from a file may turn out to be in another encoding, and then give
 * nothing. The source may reuse one buffer.
 */
export function sign(source: Source, { isRaw }: { isRaw: boolean }): Signature | undefined {
  const parts = countParts(source.size);
  let words = MIN_WORDS;
  // Longer texts repeat themselves more, so they need fewer bits a byte.
  const wanted = (source.size / 2) ** 0.75 / 2;
  while (words < PART_WORDS && words < wanted) words *= 2;
  if (parts > 1) words = PART_WORDS;
  const signature = allot(parts * words);
  for (let part = 0; part < parts; part++) {
    const bytes = source.read(part * STRIDE_BYTES, PART_BYTES);
    // The edges of a part may cut a character in two.
    const [from, to] = [part > 0 ? 3 : 0, bytes.length - (part < parts - 1 ? 3 : 0)];
    const isSound = markRuns(bytes, { shift: Math.clz32(words * 32 - 1), from, to });
    pack(signature, part * words, words);
    flags.fill(0, 0, words * 32);
    if (isRaw && !isSound) return undefined;
  }
  return signature;
}

const SLAB_WORDS = 2048;
let slab = new Int32Array(SLAB_WORDS);
let slabUsed = 0;

/** Short signatures share their memory, as getting it for each takes as long as signing. */
function allot(words: number): Signature {
  if (words > SLAB_WORDS / 8) return new Int32Array(words);
  if (slabUsed + words > SLAB_WORDS) [slab, slabUsed] = [new Int32Array(SLAB_WORDS), 0];
  return slab.subarray(slabUsed, slabUsed += words);
}

/** Makes a word of each 32 flags. Flag `n` becomes bit `8 * (n % 4) + (n >> 2)`. */
function pack(signature: Signature, start: number, words: number): void {
  const all = flagWords;
  for (let word = 0, at = 0; word < words; word++, at += 8) {
    signature[start + word] = all[at] | all[at + 1] << 1 | all[at + 2] << 2 | all[at + 3] << 3 |
      all[at + 4] << 4 | all[at + 5] << 5 | all[at + 6] << 6 | all[at + 7] << 7;
  }
}

/** Returns a test of whether a text with some signature may hold what is needed. */
export function compileNeed(need: Need): (signature: Signature) => boolean {
  const literals = need.filter((one) => typeof one === "string")
    .map((literal) => hashesOf([...literal].slice(0, MAX_LITERAL_CHARS)));
  const choices = need.filter((one) => typeof one !== "string").map((all) => all.map(compileNeed));
  return (signature) =>
    literals.every((hashes) => holds(signature, hashes)) &&
    choices.every((tests) => tests.some((test) => test(signature)));
}

/** The signature of each part of a text. */
export function partsOf(signature: Signature): Signature[] {
  return Array.from(
    { length: Math.ceil(signature.length / PART_WORDS) },
    (_, part) => signature.subarray(part * PART_WORDS, (part + 1) * PART_WORDS),
  );
}

function holds(signature: Signature, hashes: number[]): boolean {
  const words = Math.min(signature.length, PART_WORDS);
  const shift = Math.clz32(words * 32 - 1);
  for (let start = 0; start < signature.length; start += words) {
    let set = 0;
    for (; set < hashes.length; set++) {
      const flag = hashes[set] >>> shift;
      if ((signature[start + (flag >> 5)] & 1 << 8 * (flag & 3) + (flag >> 2 & 7)) === 0) break;
    }
    if (set === hashes.length) return true;
  }
  return false;
}
