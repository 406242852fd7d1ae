import { concat } from "../base/bytes.ts";
import { type Decoded, decodeMessage, EDGE_BYTES, oversized } from "../protocol/decode.ts";
import type { Engine } from "../protocol/engine.ts";

/** Gathers one message from pieces. Past the limit it keeps only the two ends, to find the id. */
export class MessageBuffer {
  readonly #engine: Pick<Engine, "limits">;
  #parts: Uint8Array[] = [];
  #size = 0;
  #ends: { head: Uint8Array; tail: Uint8Array } | undefined;

  constructor(engine: Pick<Engine, "limits">) {
    this.#engine = engine;
  }

  get isOversized(): boolean {
    return this.#ends !== undefined;
  }

  /** The caller may reuse `piece` afterwards. */
  add(piece: Uint8Array): void {
    this.#size += piece.length;
    if (!this.#ends && this.#size <= this.#engine.limits.messageBytes) {
      return void this.#parts.push(piece.slice());
    }
    const parts = [...this.#parts.splice(0), piece];
    const head = this.#ends?.head ??
      concat(parts.slice(0, EDGE_BYTES).map((part) => part.subarray(0, EDGE_BYTES)));
    const tails = [this.#ends?.tail ?? new Uint8Array(), ...parts.slice(-EDGE_BYTES)];
    const tail = concat(tails.map((part) => part.subarray(-EDGE_BYTES))).slice(-EDGE_BYTES);
    this.#ends = { head: head.subarray(0, EDGE_BYTES), tail };
  }

  /** Ends the message with `last`, and starts the next. A blank one gives `undefined`. */
  finish(last: Uint8Array): Decoded | undefined {
    const { messageBytes, messageDepth } = this.#engine.limits;
    let whole = last;
    if (this.#size > 0 || last.length > messageBytes) {
      this.add(last);
      const ends = this.#ends;
      whole = concat(this.#parts.splice(0));
      this.#size = 0;
      this.#ends = undefined;
      if (ends) return oversized(messageBytes, ends);
    }
    return whole.every(isSpace) ? undefined : decodeMessage(whole, messageDepth);
  }
}

function isSpace(byte: number): boolean {
  return byte === 0x20 || byte === 0x09 || byte === 0x0d || byte === 0x0a;
}
