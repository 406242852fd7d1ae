/**
 * A signature tells that a text cannot hold a string. It has a bit for each run of four letters or
 * digits, folded, with all else left out, so one serves exact, loose and case-blind searches alike.
 */

import { foldChar } from "./fold.ts";

/** Its length is a power of two. */
export type Signature = Int32Array;

/** What a match must hold: each of these strings, and of each inner list one alternative. */
export type Need = (string | Need[])[];

const MIN_WORDS = 8;
const MAX_WORDS = 1 << 16;

/**
 * A step shifts the last four letters up by its low five bits, and puts its other bits in. Scripts
 * with short words shift twice as far, so that two of their characters make a run.
 */
const stepsByChar = new Map<number, number[]>();

function stepsOf(codePoint: number): number[] {
  let steps = stepsByChar.get(codePoint);
  if (!steps) {
    const letters = foldChar(String.fromCodePoint(codePoint)).match(/[\p{L}\p{N}]/gu) ?? [];
    steps = letters.map((letter) => {
      const code = letter.codePointAt(0)!;
      return code >= 0x2e80
        ? (code & 0xffff) << 5 | 16
        : ((code ^ code >> 3 & 0xe0) & 0xff) << 5 | 8;
    });
    if (stepsByChar.size < 50_000) stepsByChar.set(codePoint, steps);
  }
  return steps;
}

const ESCAPE = 0x1b;
const BYTE_STEPS = Int32Array.from(
  { length: 256 },
  (_, byte) => byte > 0x7f || byte === ESCAPE ? -1 : stepsOf(byte)[0] ?? 0,
);

function bitOf(run: number): number {
  const mixed = Math.imul(run, 0x9e3779b1);
  return mixed ^ mixed >>> 16;
}

const scratch = new Int32Array(MAX_WORDS);

/**
 * Signs UTF-8. Bytes straight from a file may turn out to be in another encoding, and then give
 * nothing.
 */
export function sign(bytes: Uint8Array, { isRaw }: { isRaw: boolean }): Signature | undefined {
  let words = MIN_WORDS;
  while (words < MAX_WORDS && words * 16 < bytes.length) words *= 2;
  scratch.fill(0, 0, words);
  if (!mark(bytes, words * 32 - 1, isRaw)) return undefined;
  // Text that repeats itself sets few bits, and then half as many do as well.
  while (words > MIN_WORDS && countBits(words) < words * 4) {
    words /= 2;
    for (let at = 0; at < words; at++) scratch[at] |= scratch[at + words];
  }
  return scratch.slice(0, words);
}

function mark(bytes: Uint8Array, mask: number, isRaw: boolean): boolean {
  const bits = scratch;
  let run = 0;
  for (let at = 0; at < bytes.length; at++) {
    const step = BYTE_STEPS[bytes[at]];
    if (step >= 0) {
      run = run << step ^ step >> 5;
      const bit = bitOf(run) & mask;
      bits[bit >> 5] |= 1 << bit;
      continue;
    }
    const codePoint = codePointAt(bytes, at);
    // An escape may shift to another character set.
    if (codePoint < 0 && isRaw) return false;
    if (codePoint < 0) continue;
    at += codePoint < 0x800 ? 1 : codePoint < 0x10000 ? 2 : 3;
    for (const step of stepsOf(codePoint)) {
      run = run << step ^ step >> 5;
      const bit = bitOf(run) & mask;
      bits[bit >> 5] |= 1 << bit;
    }
  }
  return true;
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

function countBits(words: number): number {
  let count = 0;
  for (let at = 0; at < words; at++) {
    const pairs = scratch[at] - (scratch[at] >>> 1 & 0x55555555);
    const fours = (pairs & 0x33333333) + (pairs >>> 2 & 0x33333333);
    count += Math.imul(fours + (fours >>> 4) & 0x0f0f0f0f, 0x01010101) >>> 24;
  }
  return count;
}

/** Returns a test of whether a text with some signature may hold what is needed. */
export function compileNeed(need: Need): (signature: Signature) => boolean {
  const bits = need.filter((one) => typeof one === "string").flatMap(bitsOf);
  const choices = need.filter((one) => typeof one !== "string").map((all) => all.map(compileNeed));
  return (signature) => {
    const mask = signature.length * 32 - 1;
    for (const bit of bits) if ((signature[(bit & mask) >> 5] & 1 << bit) === 0) return false;
    return choices.every((tests) => tests.some((test) => test(signature)));
  };
}

function bitsOf(literal: string): number[] {
  const bits: number[] = [];
  let [run, filled] = [0, 0];
  for (const step of [...literal].flatMap((char) => stepsOf(char.codePointAt(0)!))) {
    run = run << step ^ step >> 5;
    if ((filled += step & 31) >= 32) bits.push(bitOf(run));
  }
  return bits;
}
