/**
 * A signature tells that a text cannot hold a string. It has a bit for each run of four letters or
 * digits, folded, with all else left out, so one serves exact, loose and case-blind searches alike.
 */

import type { Source } from "../../formats/source.ts";
import type { Need } from "./need.ts";
import { hashesOf, marker } from "./runs.ts";

/** A power of two words for a short text. A long one has `PART_WORDS` for each of its parts. */
export type Signature = Int32Array;

const MIN_WORDS = 8;
/** As many bits as runs.wat has flags. */
const PART_WORDS = 4096;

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

export function countParts(bytes: number): number {
  return Math.max(1, Math.ceil((bytes - OVERLAP_BYTES) / STRIDE_BYTES));
}

/**
 * Signs UTF-8. Bytes straight from a file may turn out to be in another encoding, and then give
 * nothing. The source may reuse one buffer.
 */
export function sign(source: Source, { isRaw }: { isRaw: boolean }): Signature | undefined {
  if (!marker) return undefined;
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
    const into = parts > 1 ? signature.subarray(part * words, (part + 1) * words) : signature;
    const isSound = marker.mark(bytes, { into, from, to });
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
      const bit = hashes[set] >>> shift;
      if ((signature[start + (bit >> 5)] & 1 << bit) === 0) break;
    }
    if (set === hashes.length) return true;
  }
  return false;
}
