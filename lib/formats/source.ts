/** Bytes that can be read at any position: an open file, or a document's extracted text. */
export interface Source {
  readonly size: number;
  /** Returns fewer bytes only at the end. */
  read(position: number, length: number): Uint8Array;
}

/** Awaited between pieces of long work. It lets other calls run, and throws on cancellation. */
export type Checkpoint = () => Promise<void> | undefined;

export function bytesSource(bytes: Uint8Array): Source {
  return { size: bytes.length, read: (at, length) => bytes.subarray(at, at + length) };
}

export function concat(parts: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  const whole = new Uint8Array(parts.reduce((length, part) => length + part.length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}

/** A size as people read it: `512 B`, `1.5 KiB`. */
export function formatSize(bytes: number): string {
  const units = ["B", "KiB", "MiB", "GiB", "TiB"];
  const power = Math.min(4, Math.floor(Math.log2(Math.max(bytes, 1)) / 10));
  return `${Number((bytes / 1024 ** power).toFixed(1))} ${units[power]}`;
}
