/** Splits RTF into groups, control words and bytes of text (RTF 1.9.1, "RTF Syntax"). */

import type { Checkpoint } from "../../../base/pace.ts";

export interface Listener {
  open(): void;
  close(): void;
  /** A control word, or a control symbol such as `~`. */
  word(name: string, value: number | undefined): void;
  /** A byte of text. */
  byte(code: number): void;
  /** Whether text is of no use at present, as in the data of a picture. */
  readonly ignoresText: boolean;
}

const [OPEN, CLOSE, ESCAPE, QUOTE, MINUS, SPACE] = Array.from(
  "{}\\'- ",
  (sign) => sign.charCodeAt(0),
);
const MAX_NAME = 32;
const STEP_BYTES = 64 * 1024;

export async function tokenize(
  bytes: Uint8Array,
  listener: Listener,
  checkpoint: Checkpoint,
): Promise<void> {
  for (let at = 0; at < bytes.length;) {
    await checkpoint();
    const stop = Math.min(at + STEP_BYTES, bytes.length);
    while (at < stop) {
      const code = bytes[at++];
      if (code === OPEN) listener.open();
      else if (code === CLOSE) listener.close();
      else if (code === ESCAPE) at = control(bytes, at, listener);
      else if (listener.ignoresText) { while (at < stop && !isSpecial(bytes[at])) at++; }
      // Line ends only wrap the source.
      else if (code >= SPACE || code === 9) listener.byte(code);
    }
  }
}

/** Reads what follows a backslash, and tells where that ends. */
function control(bytes: Uint8Array, at: number, listener: Listener): number {
  const first = bytes[at];
  if (!isLetter(first)) {
    if (first === QUOTE) {
      const code = parseInt(String.fromCharCode(bytes[at + 1], bytes[at + 2]), 16);
      if (!(code >= 0)) return at + 1;
      listener.byte(code);
      return at + 3;
    }
    const symbol = first === 10 || first === 13 ? "par" : String.fromCharCode(first);
    if (isSpecial(first)) listener.byte(first);
    else listener.word(symbol, undefined);
    return at + 1;
  }
  let name = "";
  while (isLetter(bytes[at]) && name.length < MAX_NAME) name += String.fromCharCode(bytes[at++]);
  const sign = bytes[at] === MINUS && isDigit(bytes[at + 1]) ? (at++, -1) : 1;
  let value: number | undefined;
  while (isDigit(bytes[at])) value = Math.min((value ?? 0) * 10 + bytes[at++] - 48, 2 ** 31);
  if (bytes[at] === SPACE) at++;
  if (name === "bin") return at + (value ?? 0);
  listener.word(name, value && value * sign);
  return at;
}

function isSpecial(code: number): boolean {
  return code === OPEN || code === CLOSE || code === ESCAPE;
}

function isLetter(code: number): boolean {
  return (code | 32) >= 97 && (code | 32) <= 122;
}

function isDigit(code: number): boolean {
  return code >= 48 && code <= 57;
}
