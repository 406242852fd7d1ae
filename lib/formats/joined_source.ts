/** Sources made of other sources, so that a changed file need never be whole in memory. */

import { concat } from "../base/bytes.ts";
import type { Source } from "./source.ts";

const CHUNK_BYTES = 1 << 18;

export function partOf(source: Source, from: number, to: number = source.size): Source {
  const size = to - from;
  return {
    size,
    read: (at, length, spare) =>
      source.read(from + at, Math.max(0, Math.min(length, size - at)), spare),
  };
}

export function joined(parts: readonly Source[]): Source {
  let size = 0;
  const ends = parts.map((part) => size += part.size);
  function read(position: number, length: number, spare?: Uint8Array): Uint8Array {
    let [at, high] = [0, parts.length];
    while (at < high) {
      const middle = at + high >> 1;
      if (ends[middle] <= position) at = middle + 1;
      else high = middle;
    }
    if (position + length <= ends[at]) {
      return parts[at].read(position - ends[at] + parts[at].size, length, spare);
    }
    const pieces: Uint8Array[] = [];
    for (
      const end = position + length;
      at < parts.length && position < end;
      position = ends[at++]
    ) {
      pieces.push(parts[at].read(position - ends[at] + parts[at].size, end - position));
    }
    return pieces.length === 1 ? pieces[0] : concat(pieces);
  }
  return { size, read };
}

/** A chunk holds until the next. Used buffers are freed late, and would outweigh a large file. */
export function* chunksOf(source: Source): Generator<Uint8Array> {
  const spare = source.size > CHUNK_BYTES ? new Uint8Array(CHUNK_BYTES) : undefined;
  for (let at = 0; at < source.size; at += CHUNK_BYTES) yield source.read(at, CHUNK_BYTES, spare);
}
