/** Decodes every supported encoding, with the platform's decoder where it has one. */

import { concat } from "../../../base/bytes.ts";
import { CODE_PAGES } from "./code_pages.ts";
import { Iso2022Decoder, isShifting } from "./iso_2022.ts";

/** The part of `TextDecoder` that all encodings offer. */
export interface Decoder {
  /** With `stream`, a character that is cut short waits for the next call. */
  decode(bytes: Uint8Array, options?: { stream?: boolean }): string;
}

const utf8 = new TextDecoder("utf-8", { ignoreBOM: true });

/** Decodes bytes that start after any byte-order mark. Invalid ones become U+FFFD. */
export function decode(bytes: Uint8Array, name: string): string {
  return (name === "utf-8" ? utf8 : decoderOf(name)).decode(bytes);
}

/** @throws {RangeError} If `name` is neither an encoding's name nor a label of the platform's. */
export function decoderOf(name: string): Decoder {
  const upperHalf = CODE_PAGES.get(name);
  if (upperHalf) return { decode: (bytes) => decodeCodePage(bytes, upperHalf) };
  if (name === "utf-32le" || name === "utf-32be") return new Utf32Decoder(name === "utf-32le");
  if (isShifting(name)) return new Iso2022Decoder(name);
  return new TextDecoder(name, { ignoreBOM: true });
}

/** How many bytes spell an ASCII character, and so a line end. */
export function unitBytes(name: string): 1 | 2 | 4 {
  return name.startsWith("utf-32") ? 4 : name.startsWith("utf-16") ? 2 : 1;
}

function decodeCodePage(bytes: Uint8Array, upperHalf: string): string {
  const units = new Uint16Array(bytes);
  for (let at = 0; at < units.length; at++) {
    if (units[at] > 0x7f) units[at] = upperHalf.charCodeAt(units[at] - 0x80);
  }
  return fromUnits(units);
}

class Utf32Decoder implements Decoder {
  readonly #littleEndian: boolean;
  #held: Uint8Array = new Uint8Array();

  constructor(littleEndian: boolean) {
    this.#littleEndian = littleEndian;
  }

  decode(next: Uint8Array, { stream = false } = {}): string {
    const bytes = this.#held.length > 0 ? concat([this.#held, next]) : next;
    const whole = bytes.length - bytes.length % 4;
    this.#held = bytes.slice(stream ? whole : bytes.length);
    const view = new DataView(bytes.buffer, bytes.byteOffset, whole);
    const units = new Uint16Array(whole / 2);
    let length = 0;
    for (let at = 0; at < whole; at += 4) {
      const point = view.getUint32(at, this.#littleEndian);
      if (point > 0x10ffff || (point >= 0xd800 && point < 0xe000)) units[length++] = 0xfffd;
      else if (point < 0x10000) units[length++] = point;
      else {
        units[length++] = 0xd7c0 + (point >> 10);
        units[length++] = 0xdc00 + (point & 0x3ff);
      }
    }
    return fromUnits(units.subarray(0, length)) +
      (stream || whole === bytes.length ? "" : "\ufffd");
  }
}

/** Typed arrays are little-endian on every platform that Deno runs on. */
function fromUnits(units: Uint16Array): string {
  return new TextDecoder("utf-16le", { ignoreBOM: true }).decode(units);
}
