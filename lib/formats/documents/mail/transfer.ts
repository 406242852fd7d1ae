/** The ways in which mail spells bytes as text (RFC 2045). What is malformed is passed over. */

import { concat } from "../../../base/bytes.ts";

export function fromBase64(text: string): Uint8Array {
  // Some programs pad each piece that they write.
  return concat(
    text.split(/=+/).map((piece) => {
      const digits = piece.replace(/[^A-Za-z0-9+/]+/g, "");
      return Uint8Array.fromBase64(digits.length % 4 === 1 ? digits.slice(0, -1) : digits);
    }),
  );
}

/** Older mail programs' forerunner of Base64. A line's first character gives its count of bytes. */
export function fromUuencode(text: string): Uint8Array {
  const lines = text.split(/\r?\n/).filter((line) => /^[!-M][ -`]*$/.test(line));
  return concat(lines.map((line) => {
    const sixBits = (at: number): number => (line.charCodeAt(at) || 32) - 32 & 63;
    return Uint8Array.from({ length: sixBits(0) }, (_, byte) => {
      const at = 1 + Math.floor(byte * 4 / 3);
      return (sixBits(at) << 6 | sixBits(at + 1)) >> 4 - byte % 3 * 2;
    });
  }));
}

/** Reads two hexadecimal digits after `mark` as a byte, and joins a line that ends in it. */
export function fromEscapes(text: string | Uint8Array, mark: "=" | "%"): Uint8Array {
  const bytes = typeof text === "string" ? new TextEncoder().encode(text) : text;
  const plain = new Uint8Array(bytes.length);
  let length = 0;
  for (let at = 0; at < bytes.length; at++) {
    if (bytes[at] !== mark.charCodeAt(0)) {
      plain[length++] = bytes[at];
      continue;
    }
    const value = digit(bytes[at + 1]) * 16 + digit(bytes[at + 2]);
    let end = at + 1;
    while (bytes[end] === 0x20 || bytes[end] === 0x09 || bytes[end] === 0x0d) end++;
    if (value >= 0) [plain[length++], at] = [value, at + 2];
    else if (bytes[end] === 0x0a) at = end;
    else plain[length++] = bytes[at];
  }
  return plain.subarray(0, length);
}

function digit(byte: number): number {
  return parseInt(String.fromCharCode(byte), 16);
}
