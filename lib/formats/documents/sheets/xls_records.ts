/** The records and strings of Excel 5 to 2003 (MS-XLS). */

import { Bytes } from "../binary/bytes.ts";
import { decodePage } from "../binary/code_page.ts";
import { damaged } from "../budget.ts";

/** A record, and the parts that continue it where it is too long for one. */
export interface XlsRecord {
  type: number;
  data: Bytes;
  /** The continuing records, with their headers. */
  more: Bytes;
}

export const BEGIN = 0x809;
export const END = 0x0a;

const CONTINUE = 0x3c;
const NOTHING = new Bytes();

export function* recordsFrom(stream: Bytes, start: number): Generator<XlsRecord> {
  for (let at = start; at + 4 <= stream.length;) {
    const type = stream.u16(at);
    const data = stream.slice(at + 4, stream.u16(at + 2));
    const end = at += 4 + data.length;
    while (at + 4 <= stream.length && stream.u16(at) === CONTINUE) at += 4 + stream.u16(at + 2);
    yield { type, data, more: at === end ? NOTHING : stream.slice(end, at - end) };
  }
}

/** Reads on through a record and its continuations. */
export class RecordReader {
  #data: Bytes;
  #more: Bytes;
  #at: number;

  constructor({ data, more }: XlsRecord, at: number) {
    this.#data = data;
    this.#more = more;
    this.#at = at;
  }

  get isDone(): boolean {
    return this.#at >= this.#data.length && this.#more.length === 0;
  }

  /** An unsigned number of some bytes. */
  number(size: number): number {
    let value = 0;
    for (let index = 0; index < size; index++) {
      while (this.#at >= this.#data.length) this.#advance();
      value += this.#data.u8(this.#at++) * 256 ** index;
    }
    return value;
  }

  bytes(length: number): Bytes {
    if (length === 0) return NOTHING;
    if (length > this.#data.length + this.#more.length) throw damaged("a record is cut short");
    return new Bytes(Uint8Array.from({ length }, () => this.number(1)));
  }

  /** A string after its length. Before Excel 97 it is in a code page, which is then given. */
  string(length: number, codePage?: number): { text: string; runs: Bytes } {
    if (codePage) return { text: decodePage(this.bytes(length).data, codePage), runs: NOTHING };
    if (length === 0 && this.isDone) return { text: "", runs: NOTHING };
    let flags = this.number(1);
    const runCount = flags & 8 ? this.number(2) : 0;
    const phoneticBytes = flags & 4 ? this.number(4) : 0;
    let text = "";
    while (text.length < length) {
      // Each continuation says anew whether its characters take one byte or two.
      if (this.#at + (flags & 1) >= this.#data.length) {
        this.#at = this.#data.length;
        flags = this.number(1);
      }
      const width = flags & 1 ? 2 : 1;
      const count = Math.min(length - text.length, (this.#data.length - this.#at) >> (flags & 1));
      const units = new Array<number>(count);
      for (let index = 0; index < count; index++, this.#at += width) {
        units[index] = width === 2 ? this.#data.u16(this.#at) : this.#data.u8(this.#at);
      }
      text += String.fromCharCode(...units);
    }
    const runs = this.bytes(runCount * 4);
    this.bytes(phoneticBytes);
    return { text, runs };
  }

  #advance(): void {
    this.#data = this.#more.slice(4, this.#more.u16(2));
    this.#more = this.#more.slice(4 + this.#data.length);
    this.#at = 0;
  }
}
