import { damaged } from "../budget.ts";

const utf16 = new TextDecoder("utf-16le", { ignoreBOM: true });

/** Little-endian data. Reaching past its end means that the document is damaged. */
export class Bytes {
  readonly data: Uint8Array;
  readonly length: number;

  constructor(data: Uint8Array = new Uint8Array()) {
    this.data = data;
    this.length = data.length;
  }

  u8(at: number): number {
    this.#check(at, 1);
    return this.data[at];
  }

  u16(at: number): number {
    this.#check(at, 2);
    return this.data[at] | this.data[at + 1] << 8;
  }

  i16(at: number): number {
    return this.u16(at) << 16 >> 16;
  }

  u32(at: number): number {
    return this.u16(at) + this.u16(at + 2) * 0x10000;
  }

  f64(at: number): number {
    this.#check(at, 8);
    return new DataView(this.data.buffer, this.data.byteOffset).getFloat64(at, true);
  }

  /** A view of `length` bytes, or of the rest. */
  slice(at: number, length: number = this.length - at): Bytes {
    this.#check(at, length);
    return new Bytes(this.data.subarray(at, at + length));
  }

  /** Text of `count` UTF-16 code units. */
  utf16(at: number, count: number): string {
    return utf16.decode(this.slice(at, count * 2).data);
  }

  #check(at: number, length: number): void {
    if (!(at >= 0 && length >= 0 && at + length <= this.length)) {
      throw damaged("a record is cut short");
    }
  }
}
