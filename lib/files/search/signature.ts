/**
 * A signature tells that a text cannot hold a string. It has a bit for each run of four letters or
 * digits, folded, with all else left out, so one serves exact, loose and case-blind searches alike.
 */

import type { Source } from "../../formats/source.ts";
import { foldChar } from "./fold.ts";
import type { Need } from "./need.ts";

/** A power of two words for a short text. A long one has `PART_WORDS` for each of its parts. */
export type Signature = Int32Array;

const MIN_WORDS = 8;
const PART_WORDS = 4096;

/** A long text holds nearly every run somewhere, so it is signed in parts. */
export const PART_BYTES = 1 << 18;
/** Parts overlap by this much, so that one of them holds the whole of a match. */
export const OVERLAP_BYTES = 16_384;
/** So much of a literal fits in the overlap, in any form. */
const MAX_LITERAL_CHARS = 200;

/**
 * A step shifts the last four letters up by its low five bits, and puts its other bits in. Scripts
 * with short words shift twice as far, so that two of their characters make a run.
 */
const stepsByChar: (number[] | undefined)[] = new Array(0x10000);

function stepsOf(codePoint: number): number[] {
  let steps = stepsByChar[codePoint];
  if (!steps) {
    const char = String.fromCodePoint(codePoint);
    // There are thousands of ideographs, and none folds.
    const isIdeograph = codePoint >= 0x4e00 && codePoint <= 0x9fff;
    const letters = isIdeograph ? [char] : foldChar(char).match(/[\p{L}\p{N}]/gu) ?? [];
    steps = letters.map((letter) => {
      const code = letter.codePointAt(0)!;
      return code >= 0x2e80
        ? (code & 0xffff) << 5 | 16
        : ((code ^ code >> 3 & 0xe0) & 0xff) << 5 | 8;
    });
    if (codePoint < stepsByChar.length) stepsByChar[codePoint] = steps;
  }
  return steps;
}

/** What `stepsOf` gives, without the cost of its expressions at the start. */
function asciiStep(byte: number): number {
  const lower = byte >= 0x41 && byte <= 0x5a ? byte | 0x20 : byte;
  return lower >= 0x61 && lower <= 0x7a || lower >= 0x30 && lower <= 0x39 ? lower << 5 | 8 : 0;
}

const ESCAPE = 0x1b;
const BYTE_STEPS = Int32Array.from(
  { length: 256 },
  (_, byte) => byte > 0x7f || byte === ESCAPE || byte === 0 ? -1 : asciiStep(byte),
);

/** The flag of a run is the top of its product with this. */
const MIXER = 0x9e3779b1 | 0;

/** A byte for each bit, as setting a byte needs no read. */
const flags = new Uint8Array(PART_WORDS * 32);
const flagWords = new Int32Array(flags.buffer);

/**
 * Signs UTF-8. Bytes straight from a file may turn out to be in another encoding, and then give
 * nothing. The source may reuse one buffer.
 */
export function sign(source: Source, { isRaw }: { isRaw: boolean }): Signature | undefined {
  const stride = PART_BYTES - OVERLAP_BYTES;
  const parts = Math.max(1, Math.ceil((source.size - OVERLAP_BYTES) / stride));
  let words = MIN_WORDS;
  // Longer texts repeat themselves more, so they need fewer bits a byte.
  while (words < PART_WORDS && words < (source.size / 2) ** 0.75 / 2) words *= 2;
  if (parts > 1) words = PART_WORDS;
  const signature = new Int32Array(parts * words);
  for (let part = 0; part < parts; part++) {
    const bytes = source.read(part * stride, PART_BYTES);
    // The edges of a part may cut a character in two.
    const [from, to] = [part > 0 ? 3 : 0, bytes.length - (part < parts - 1 ? 3 : 0)];
    const isSound = mark(bytes, { shift: Math.clz32(words * 32 - 1), from, to });
    for (let word = 0; word < words; word++) signature[part * words + word] = pack(word * 8);
    flags.fill(0, 0, words * 32);
    if (isRaw && !isSound) return undefined;
  }
  return signature;
}

/** Sets the flag of each run. Returns whether all that lies between `from` and `to` is UTF-8. */
function mark(
  bytes: Uint8Array,
  { shift, from, to }: { shift: number; from: number; to: number },
): boolean {
  const mask = -1 >>> shift;
  let isSound = true;
  state[0] = 0;
  for (let at = 0; at < bytes.length;) {
    if (BYTE_STEPS[bytes[at]] >= 0) {
      at = markAscii(bytes, at, shift);
      continue;
    }
    // An escape or a zero counts as a fault too, as the sign of another encoding.
    const codePoint = codePointAt(bytes, at);
    if (codePoint < 0) {
      isSound &&= at < from || at >= to;
      at++;
      continue;
    }
    at += codePoint < 0x800 ? 2 : codePoint < 0x10000 ? 3 : 4;
    const steps = stepsOf(codePoint);
    for (let next = 0; next < steps.length; next++) {
      state[0] = state[0] << steps[next] ^ steps[next] >> 5;
      flags[Math.imul(state[0], MIXER) >> shift & mask] = 1;
    }
  }
  return isSound;
}

/** The latest run. */
const state = new Int32Array(1);

/**
 * Returns where the ASCII ends. Most of a first search is spent here, and V8 makes it several times
 * as fast while it is a function of its own that knows only signed integers.
 */
function markAscii(bytes: Uint8Array, start: number, shift: number): number {
  const steps = BYTE_STEPS;
  const marks = flags;
  const mask = (1 << 32 - shift) - 1;
  const end = bytes.length | 0;
  let run = state[0];
  let at = start | 0;
  for (; at < end; at++) {
    const step = steps[bytes[at]];
    if (step < 0) break;
    run = run << step ^ step >> 5;
    marks[Math.imul(run, MIXER) >> shift & mask] = 1;
  }
  state[0] = run;
  return at;
}

/** Makes one word of 32 flags. Flag `n` becomes bit `8 * (n % 4) + (n >> 2)`. */
function pack(start: number): number {
  let word = 0;
  for (let at = 0; at < 8; at++) word |= flagWords[start + at] << at;
  return word;
}

const LEAST_OF_LENGTH = [0, 0, 0x80, 0x800, 0x10000];

/** The character of several bytes that starts here, or -1. */
function codePointAt(bytes: Uint8Array, at: number): number {
  const length = Math.clz32(~bytes[at] << 24);
  if (length < 2 || length > 4) return -1;
  let codePoint = bytes[at] & 0x7f >> length;
  for (let next = at + 1; next < at + length; next++) {
    if (bytes[next] >> 6 !== 2) return -1;
    codePoint = codePoint << 6 | bytes[next] & 0x3f;
  }
  const isSurrogate = codePoint >> 11 === 0x1b;
  return codePoint < LEAST_OF_LENGTH[length] || codePoint > 0x10ffff || isSurrogate
    ? -1
    : codePoint;
}

/** Returns a test of whether a text with some signature may hold what is needed. */
export function compileNeed(need: Need): (signature: Signature) => boolean {
  const literals = need.filter((one) => typeof one === "string").map(hashesOf);
  const choices = need.filter((one) => typeof one !== "string").map((all) => all.map(compileNeed));
  return (signature) =>
    literals.every((hashes) => holds(signature, hashes)) &&
    choices.every((tests) => tests.some((test) => test(signature)));
}

function holds(signature: Signature, hashes: number[]): boolean {
  const words = Math.min(signature.length, PART_WORDS);
  const shift = Math.clz32(words * 32 - 1);
  for (let start = 0; start < signature.length; start += words) {
    const isSet = (hash: number): boolean => {
      const flag = hash >>> shift;
      return (signature[start + (flag >> 5)] & 1 << 8 * (flag & 3) + (flag >> 2 & 7)) !== 0;
    };
    if (hashes.every(isSet)) return true;
  }
  return false;
}

function hashesOf(literal: string): number[] {
  const hashes: number[] = [];
  const chars = [...literal].slice(0, MAX_LITERAL_CHARS);
  let [run, filled] = [0, 0];
  for (const step of chars.flatMap((char) => stepsOf(char.codePointAt(0)!))) {
    run = run << step ^ step >> 5;
    if ((filled += step & 31) >= 32) hashes.push(Math.imul(run, MIXER));
  }
  return hashes;
}
