/** Bytes that can be read at any position: an open file, or a document's extracted text. */
export interface Source {
  readonly size: number;
  /** Returns fewer bytes only at the end. It may put them in `spare`, which is long enough. */
  read(position: number, length: number, spare?: Uint8Array): Uint8Array;
}

export function bytesSource(bytes: Uint8Array): Source {
  return { size: bytes.length, read: (at, length) => bytes.subarray(at, at + length) };
}
