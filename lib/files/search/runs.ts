/**
 * The runs of four letters or digits in a text, folded, with all else left out. Most of a first
 * search is spent here.
 */

import { foldChar } from "./fold.ts";

/** A byte for each hash of a run, as setting a byte needs no read. */
const marks = new Uint8Array(1 << 17);

/** V8 takes a binding for a constant only if it is not exported. */
export const flags: Uint8Array = marks;

/** The flag of a run is the top of its product with this. */
const MIXER = 0x9e3779b1 | 0;

/**
 * A step shifts the last four letters up by its low five bits, and puts its other bits in. Scripts
 * with short words shift twice as far, so that two of their characters make a run.
 */
function stepsOf(codePoint: number): number[] {
  const letters = foldChar(String.fromCodePoint(codePoint)).match(/[\p{L}\p{N}]/gu) ?? [];
  return letters.map((letter) => stepOf(letter.codePointAt(0)!));
}

function stepOf(letter: number): number {
  return letter >= 0x2e80
    ? (letter & 0xffff) << 5 | 16
    : ((letter ^ letter >> 3 & 0xe0) & 0xff) << 5 | 8;
}

/** What `stepsOf` gives, without the cost of its expressions at the start. */
function asciiStep(byte: number): number {
  const lower = byte >= 0x41 && byte <= 0x5a ? byte | 0x20 : byte;
  return lower >= 0x61 && lower <= 0x7a || lower >= 0x30 && lower <= 0x39 ? lower << 5 | 8 : 0;
}

/** An escape or a zero counts as a fault, as the sign of another encoding. */
const BYTE_STEPS = Int32Array.from(
  { length: 256 },
  (_, byte) => byte > 0x7f || byte === 0x1b || byte === 0 ? -1 : asciiStep(byte),
);

/**
 * The steps of the other characters that have come up. For each, `spans` has where they start, times
 * 32, plus their number. All of Unicode fits, and only the pages in use take memory.
 */
const spans = new Int32Array(0x110000);
const wideSteps = new Int32Array(1 << 19);
let stepCount = 1;

const ROUND_BYTES = 8;
const IDEOGRAPHS = { first: 0x4e00, last: 0x9fff };

/** The latest run, and the character that stopped `markKnown`, or -1 for a fault. */
const state = new Int32Array(2);

/** The hashes of the runs in a literal. Their top bits are their flags. */
export function hashesOf(chars: string[]): number[] {
  const hashes: number[] = [];
  let [run, filled] = [0, 0];
  for (const char of chars) {
    const codePoint = char.codePointAt(0)!;
    for (const step of codePoint < 0x80 ? [asciiStep(codePoint)] : stepsOf(codePoint)) {
      run = run << step ^ step >> 5;
      if (step !== 0 && (filled += step & 31) >= 32) hashes.push(Math.imul(run, MIXER));
    }
  }
  return hashes;
}

/**
 * Sets the flag of each run, which is its hash without the low `shift` bits. Returns whether all
 * that lies between `from` and `to` is UTF-8.
 */
export function markRuns(
  bytes: Uint8Array,
  { shift, from, to }: { shift: number; from: number; to: number },
): boolean {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let isSound = true;
  state[0] = 0;
  for (let at = 0; (at = markKnown(view, at, shift)) < bytes.length;) {
    const codePoint = state[1];
    if (codePoint >= IDEOGRAPHS.first && codePoint <= IDEOGRAPHS.last) learnIdeographs();
    else if (codePoint >= 0) learn(codePoint);
    else {
      isSound &&= at < from || at >= to;
      at++;
    }
  }
  return isSound;
}

function learn(codePoint: number): void {
  const steps = stepsOf(codePoint);
  spans[codePoint] = stepCount << 5 | steps.length;
  wideSteps.set(steps, stepCount);
  stepCount += steps.length;
}

/** There are thousands, and none folds. */
function learnIdeographs(): void {
  for (let codePoint = IDEOGRAPHS.first; codePoint <= IDEOGRAPHS.last; codePoint++) {
    spans[codePoint] = stepCount << 5 | 1;
    wideSteps[stepCount++] = stepOf(codePoint);
  }
}

/**
 * Returns where it meets a fault or a new character. It leaves `learn` to its caller, as V8 would
 * inline that, and then spend longer on compiling this than it runs.
 */
function markKnown(view: DataView, start: number, shift: number): number {
  const mask = maskOf(shift);
  const end = view.byteLength;
  let run = state[0];
  let at = start;
  let stop = -1;
  for (let plain = ROUND_BYTES; at < end;) {
    if (plain === ROUND_BYTES) {
      state[0] = run;
      at = markAscii(view, at, shift);
      run = state[0];
      plain = 0;
      continue;
    }
    const lead = view.getUint8(at);
    const step = BYTE_STEPS[lead];
    if (step >= 0) {
      marks[Math.imul(run = run << step ^ step >> 5, MIXER) >> shift & mask] = 1;
      plain++;
      at++;
      continue;
    }
    const length = Math.clz32(~lead << 24);
    if (length < 2 || length > 4 || at + length > end) break;
    let codePoint = lead & 0x7f >> length;
    let strays = 0;
    for (let next = at + 1; next < at + length; next++) {
      const byte = view.getUint8(next);
      strays |= byte >> 6 ^ 2;
      codePoint = codePoint << 6 | byte & 0x3f;
    }
    const isTooLong = codePoint < 0x80 || codePoint >> 5 * length - 4 === 0;
    if (strays !== 0 || isTooLong || codePoint > 0x10ffff || codePoint >> 11 === 0x1b) break;
    const span = spans[codePoint];
    if (span === 0) {
      stop = codePoint;
      break;
    }
    for (let next = span >> 5, last = next + (span & 31); next < last; next++) {
      const step = wideSteps[next];
      marks[Math.imul(run = run << step ^ step >> 5, MIXER) >> shift & mask] = 1;
    }
    plain = 0;
    at += length;
  }
  state[0] = run;
  state[1] = stop;
  return at;
}

/** Goes on for as many rounds as are all ASCII. Reading before any writing makes it twice as fast. */
function markAscii(view: DataView, start: number, shift: number): number {
  const steps = BYTE_STEPS;
  const mask = maskOf(shift);
  const last = view.byteLength - ROUND_BYTES | 0;
  let run = state[0];
  let at = start | 0;
  for (; at <= last; at += ROUND_BYTES) {
    const low = view.getInt32(at, true);
    const high = view.getInt32(at + 4, true);
    const a = steps[low & 0xff];
    const b = steps[low >> 8 & 0xff];
    const c = steps[low >> 16 & 0xff];
    const d = steps[low >> 24 & 0xff];
    const e = steps[high & 0xff];
    const f = steps[high >> 8 & 0xff];
    const g = steps[high >> 16 & 0xff];
    const h = steps[high >> 24 & 0xff];
    if ((a | b | c | d | e | f | g | h) < 0) break;
    marks[Math.imul(run = run << a ^ a >> 5, MIXER) >> shift & mask] = 1;
    marks[Math.imul(run = run << b ^ b >> 5, MIXER) >> shift & mask] = 1;
    marks[Math.imul(run = run << c ^ c >> 5, MIXER) >> shift & mask] = 1;
    marks[Math.imul(run = run << d ^ d >> 5, MIXER) >> shift & mask] = 1;
    marks[Math.imul(run = run << e ^ e >> 5, MIXER) >> shift & mask] = 1;
    marks[Math.imul(run = run << f ^ f >> 5, MIXER) >> shift & mask] = 1;
    marks[Math.imul(run = run << g ^ g >> 5, MIXER) >> shift & mask] = 1;
    marks[Math.imul(run = run << h ^ h >> 5, MIXER) >> shift & mask] = 1;
  }
  state[0] = run;
  return at;
}

/** The constant shows V8 that no flag is out of bounds. */
function maskOf(shift: number): number {
  return (1 << 32 - shift) - 1 & 0x1ffff;
}
