/**
 * The runs of four letters or digits in a text, folded, with all else left out. A letter counts as
 * one byte, or as two in the scripts with short words, so that two of their characters make a run.
 * The loop over a text is in runs.wat, since JavaScript cannot look at sixteen bytes at once.
 */

import { attempt } from "../../base/attempt.ts";
import { foldChar } from "./fold.ts";
import { CODE } from "./runs_code.ts";

/** The bit of a run is the top of its product with this. */
const MIXER = 0x9e3779b1 | 0;
const SPELLING_BYTES = 16;

interface Exports extends Record<"text" | "bits" | "spellings", WebAssembly.Global> {
  memory: WebAssembly.Memory;
  sign(length: number, from: number, to: number, shift: number): number;
}

interface Marker {
  /** The memory that `mark` works in. What is read into its start needs no copying. */
  text: Uint8Array;
  /**
   * Fills `into`, a power of two words, with a bit for each run in at most 256 KiB. Returns whether
   * all between `from` and `to` is UTF-8. A zero or an escape is the sign of another encoding.
   */
  mark(bytes: Uint8Array, options: { into: Int32Array; from: number; to: number }): boolean;
}

/** Absent if the runtime has no WebAssembly, as with V8's `--jitless`. */
export const marker: Marker | undefined = attempt(loadMarker);

function loadMarker(): Marker {
  const instance = new WebAssembly.Instance(new WebAssembly.Module(CODE), { host: { learn } });
  const { sign, memory: { buffer }, ...places } = instance.exports as unknown as Exports;
  const text = new Uint8Array(buffer, places.text.value);
  const bits = new Int32Array(buffer, places.bits.value);
  const spellings = new Uint8Array(buffer, places.spellings.value);

  function learn(codePoint: number): void {
    const letters = lettersOf(String.fromCodePoint(codePoint));
    spellings[codePoint * SPELLING_BYTES] = letters.length + 1;
    spellings.set(letters, codePoint * SPELLING_BYTES + 1);
  }

  const mark: Marker["mark"] = (bytes, { into, from, to }) => {
    text.set(bytes);
    const isSound = sign(bytes.length, from, to, Math.clz32(into.length * 32 - 1));
    into.set(bits.subarray(0, into.length));
    return isSound === 1;
  };
  return { text, mark };
}

/** The bytes that a character counts as. None has more than 15. */
export function lettersOf(char: string): number[] {
  // This spares most searches the cost of compiling the other expressions.
  if (char < "\x80") return /[a-z\d]/i.test(char) ? [char.charCodeAt(0) | 0x20] : [];
  const bytes: number[] = [];
  for (const letter of foldChar(char).match(/[\p{L}\p{N}]/gu) ?? []) {
    const code = letter.codePointAt(0)!;
    if (code >= 0x2e80) bytes.push(code & 0xff, code >> 8 & 0xff);
    else bytes.push((code ^ code >> 3 & 0xe0) & 0xff);
  }
  return bytes;
}

/** The hashes of the runs in a literal. The top of each says which bit it sets. */
export function hashesOf(chars: string[]): number[] {
  let run = 0;
  return chars.flatMap(lettersOf)
    .map((letter) => Math.imul(run = run >>> 8 | letter << 24, MIXER)).slice(3);
}
