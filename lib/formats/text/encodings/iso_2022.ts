// deno-lint-ignore-file no-control-regex -- these encodings are made of control characters
/**
 * ISO-2022-JP (RFC 1468) and ISO-2022-KR (RFC 1557) spell the characters of EUC in seven bits, and
 * shift in and out of ASCII. Both require that a line ends in ASCII. Decoding holds them to that,
 * unlike the platform's, so that a page may start at any line.
 */

import { concat } from "../../../base/bytes.ts";

/** A set of characters: how many bytes each has, and the byte that EUC puts before them. */
interface CharacterSet {
  width: number;
  prefix?: number;
}

const ASCII: CharacterSet = { width: 0 };
const DOUBLE: CharacterSet = { width: 2 };
const KATAKANA: CharacterSet = { width: 1, prefix: 0x8e };
const SUPPLEMENT: CharacterSet = { width: 2, prefix: 0x8f };

const KOREAN_HEADER = "\x1b$)C";

/** For each encoding, its EUC and its shifts. The first shift to a set is the one to write. */
const VARIANTS: Record<string, { euc: string; shifts: [string, CharacterSet][] }> = {
  "iso-2022-jp": {
    euc: "euc-jp",
    shifts: [
      ["\x1b(B", ASCII],
      ["\x1b(J", ASCII],
      ["\x1b$B", DOUBLE],
      ["\x1b$@", DOUBLE],
      ["\x1b(I", KATAKANA],
      ["\x1b$(D", SUPPLEMENT],
    ],
  },
  "iso-2022-kr": {
    euc: "euc-kr",
    shifts: [["\x0f", ASCII], [KOREAN_HEADER, ASCII], ["\x0e", DOUBLE]],
  },
};

/** A byte that no EUC accepts, and that so becomes U+FFFD. */
const INVALID = 0xff;

/** Whether the meaning of a byte depends on shifts earlier in its line. */
export function isShifting(name: string): boolean {
  return Object.hasOwn(VARIANTS, name);
}

/** The encoding that ASCII text announces with an escape. A terminal's escapes have no `$`. */
export function announcedShifting(text: string): string | undefined {
  if (!text.includes("\x1b$")) return undefined;
  if (text.includes(KOREAN_HEADER)) return "iso-2022-kr";
  return /\x1b\$(?:[@B]|\(D)/.test(text) ? "iso-2022-jp" : undefined;
}

export class Iso2022Decoder {
  readonly #variant: typeof VARIANTS[string];
  #set = ASCII;
  #held: Uint8Array = new Uint8Array();

  constructor(name: string) {
    this.#variant = VARIANTS[name];
  }

  decode(next: Uint8Array, { stream = false } = {}): string {
    const bytes = this.#held.length > 0 ? concat([this.#held, next]) : next;
    const euc = new Uint8Array(bytes.length * 2);
    let length = 0;
    let at = 0;
    while (at < bytes.length) {
      const byte = bytes[at];
      const { width, prefix } = this.#set;
      if (isGraphic(byte) && width > 0) {
        if (stream && at + width > bytes.length) break;
        const isWhole = width === 1 || isGraphic(bytes[at + 1]);
        if (isWhole && prefix) euc[length++] = prefix;
        if (isWhole) {
          for (let left = width; left > 0; left--) euc[length++] = bytes[at++] | 0x80;
        } else [euc[length++], at] = [INVALID, at + 1];
      } else if (byte === 0x1b || byte === 0x0e || byte === 0x0f) {
        const ahead = String.fromCharCode(...bytes.subarray(at, at + 4));
        const shift = this.#variant.shifts.find(([spelling]) => ahead.startsWith(spelling));
        if (!shift && stream && /^\x1b[ -/]{0,2}$/.test(ahead)) break;
        if (shift) this.#set = shift[1];
        else euc[length++] = byte;
        at += shift?.[0].length ?? 1;
      } else {
        if (byte === 0x0a || byte === 0x0d) this.#set = ASCII;
        euc[length++] = byte > 0x7f ? INVALID : byte;
        at++;
      }
    }
    this.#held = bytes.slice(at);
    if (!stream) this.#set = ASCII;
    return new TextDecoder(this.#variant.euc).decode(euc.subarray(0, length));
  }
}

/** The EUC whose characters a shifting encoding spells. */
export function eucOf(name: string): string {
  return VARIANTS[name].euc;
}

/** Spells EUC in seven bits. It starts and ends in ASCII, so it can be put between any lines. */
export function shiftEuc(euc: Uint8Array, name: string): Uint8Array {
  const { shifts } = VARIANTS[name];
  const shiftTo = (set: CharacterSet): string => shifts.find(([, one]) => one === set)![0];
  let spelled = name === "iso-2022-kr" && euc.some((byte) => byte > 0x7f) ? KOREAN_HEADER : "";
  let current = ASCII;
  for (let at = 0; at < euc.length;) {
    const prefixed = [KATAKANA, SUPPLEMENT].find(({ prefix }) => prefix === euc[at]);
    const set = prefixed ?? (euc[at] > 0x7f ? DOUBLE : ASCII);
    if (set !== current) spelled += shiftTo(current = set);
    if (prefixed) at++;
    for (let left = set.width || 1; left > 0; left--) {
      spelled += String.fromCharCode(euc[at++] & 0x7f);
    }
  }
  return new TextEncoder().encode(current === ASCII ? spelled : spelled + shiftTo(ASCII));
}

function isGraphic(byte: number): boolean {
  return byte > 0x20 && byte < 0x7f;
}
