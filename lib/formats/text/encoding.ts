/** Finds out how bytes spell text, from their content alone. */

import { Failure, quote } from "../../base/failure.ts";
import { declaredEncoding } from "./encodings/declared.ts";
import { decode, decoderOf, unitBytes } from "./encodings/decoder.ts";
import { announcedShifting, isShifting } from "./encodings/iso_2022.ts";
import { nameOfLabel } from "./encodings/labels.ts";
import { controlShare, count, MARKS, unmarkedWide } from "./encodings/unicode.ts";

export { decode, nameOfLabel, unitBytes };

export interface Encoding {
  /** What `decode` and `encode` know it as. `TextDecoder` knows only some. */
  name: string;
  /** The length of the byte-order mark. */
  bom: number;
  /**
   * `ascii`: nothing but ASCII was seen so far, and `name` is what the file declares, or UTF-8.
   * `guessed`: it was inferred, and could be wrong.
   */
  basis: "certain" | "ascii" | "guessed";
  /**
   * Present if the guess is weak: those that fit nearly as well and give other text, best first.
   * It is empty if nothing fits well.
   */
  others?: string[];
}

/** How much of a file is looked at. */
export const SAMPLE_BYTES = 65_536;

export const UTF8: Encoding = { name: "utf-8", bom: 0, basis: "certain" };
const ASCII: Encoding = { ...UTF8, basis: "ascii" };

export function encodingFromBom(bytes: Uint8Array): Encoding | undefined {
  for (const [name, mark] of MARKS) {
    if (mark.every((byte, at) => bytes[at] === byte)) {
      return { name, bom: mark.length, basis: "certain" };
    }
  }
}

/** The bytes that a file in this encoding starts with. */
export function markOf({ name, bom }: Encoding): Uint8Array {
  return new Uint8Array(bom > 0 ? MARKS.get(name)! : []);
}

/**
 * The encoding that a caller names. `head` is the start of the file to read, which tells whether it
 * has a mark, and the byte order if the label does not. Without it the file is yet to be written,
 * and gets a mark if the label is like "utf-16" or "utf-8-bom".
 */
export function encodingNamed(label: string, head?: Uint8Array): Encoding {
  const named = nameOfLabel(label);
  if (!named) {
    throw new Failure(
      `the encoding ${quote(label)} is not supported; name one like utf-8, utf-16, ` +
        "windows-1252, iso-8859-2, cp850, koi8-r, shift_jis, gbk, big5 or euc-kr",
    );
  }
  const anyOrder = unitBytes(named) > 1 && !/[lb]e|endian|120[01]/i.test(label);
  if (!head) {
    const marked = anyOrder || /sig|(?<!no.?)bom/i.test(label);
    return { name: named, bom: marked ? MARKS.get(named)?.length ?? 0 : 0, basis: "certain" };
  }
  const marked = encodingFromBom(head);
  const seen = anyOrder ? marked?.name ?? unmarkedWide(head) : undefined;
  const name = seen && unitBytes(seen) === unitBytes(named) ? seen : named;
  return marked?.name === name ? marked : { name, bom: 0, basis: "certain" };
}

/** The encoding of a file from its first bytes, or `undefined` if it is not text. */
export async function detectEncoding(sample: Uint8Array): Promise<Encoding | undefined> {
  const marked = encodingFromBom(sample);
  if (marked) return marked;
  const text = decode(sample, "utf-8");
  if (text.includes("\0") && !hasStrayZeros(text)) {
    const name = unmarkedWide(sample);
    return name ? { name, bom: 0, basis: "guessed" } : undefined;
  }
  if (text.includes("\ufffd")) {
    if (controlShare(text) > 0.03) return undefined;
    return await guessEncoding(sample, declaredEncoding(text));
  }
  // Editors save as UTF-8 and leave an old declaration in place, so valid UTF-8 overrules one.
  if (text.length !== sample.length) return UTF8;
  const shifting = announcedShifting(text);
  if (shifting) return { name: shifting, bom: 0, basis: "certain" };
  const declared = declaredEncoding(text);
  return declared ? { ...ASCII, name: declared } : ASCII;
}

/** The encoding of text that is known to have no mark and to agree with ASCII. */
export async function guessEncoding(sample: Uint8Array, declared?: string): Promise<Encoding> {
  const asUtf8 = tally(sample, "utf-8");
  if (asUtf8.broken === 0) return UTF8;
  // Well-formed sequences are rare by chance, so a large majority of them means damaged UTF-8.
  if (asUtf8.whole > asUtf8.broken * 4) return { ...UTF8, basis: "guessed" };
  if (declared && declared !== "utf-8" && !isShifting(declared)) {
    const { whole, broken } = tally(sample, declared);
    if (broken * 20 <= whole) return { name: declared, bom: 0, basis: "certain" };
  }
  const { likeliestEncoding } = await import("./encodings/guess.ts");
  return { ...likeliestEncoding(sample), bom: 0, basis: "guessed" };
}

/** Decodes a configuration file without guessing: UTF-8, UTF-16 or UTF-32, or else `undefined`. */
export function decodeSetting(bytes: Uint8Array): string | undefined {
  const marked = encodingFromBom(bytes);
  const text = decode(bytes.subarray(marked?.bom), marked?.name ?? unmarkedWide(bytes) ?? "utf-8");
  return /[\0\ufffd]/.test(text) ? undefined : text;
}

/** Exports leave the odd zero byte in text. An archive of texts has hundreds in each header. */
function hasStrayZeros(text: string): boolean {
  return !text.includes("\ufffd") && count(text, /\0/g) <= 16 && controlShare(text) < 0.02;
}

/** Counts the characters beyond ASCII that an encoding can and cannot read. */
function tally(sample: Uint8Array, name: string): { whole: number; broken: number } {
  // A full sample may end in the middle of a character.
  const text = decoderOf(name).decode(sample, { stream: sample.length >= 2048 });
  const spelledOut = name === "utf-8" ? count(decode(sample, "latin1"), /ï¿½/g) : 0;
  const broken = count(text, /\ufffd/g) - spelledOut;
  return { whole: count(text, /[^\0-\x7f]/g) - broken, broken };
}
