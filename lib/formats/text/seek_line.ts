import { Failure } from "../../base/failure.ts";
import type { Checkpoint } from "../../base/pace.ts";
import type { Source } from "../source.ts";
import type { Encoding } from "./encoding.ts";

const CHUNK_BYTES = 1 << 20;

export interface SeekOptions {
  encoding: Encoding;
  /** From 1, or from -1 for the last line. */
  line: number;
  checkpoint: Checkpoint;
}

/**
 * Finds the byte at which a line starts, without decoding: in every supported encoding CR and LF
 * are never part of another character. A negative line is sought from the end, so the tail of a
 * huge log costs no more than the tail. One that lies before the start gives line 1.
 */
export async function seekLine(
  source: Source,
  { encoding, line, checkpoint }: SeekOptions,
): Promise<{ position: number; line: number }> {
  const unit = encoding.name.startsWith("utf-16") ? 2 : 1;
  // Typed arrays are little-endian on every platform that Deno runs on.
  const [lf, cr] = encoding.name === "utf-16be" ? [0x0a00, 0x0d00] : [0x0a, 0x0d];
  const step = line > 0 ? 1 : -1;
  const chunks = Math.ceil((source.size - encoding.bom) / CHUNK_BYTES);
  let left = line > 0 ? line - 1 : -line;

  for (
    let chunk = line > 0 ? 0 : chunks - 1;
    left > 0 && chunk >= 0 && chunk < chunks;
    chunk += step
  ) {
    const start = encoding.bom + chunk * CHUNK_BYTES;
    // One unit of overlap, since a line start is judged by the units on both sides of it.
    const bytes = source.read(start, CHUNK_BYTES + unit);
    const units = unit === 1 ? bytes : new Uint16Array(bytes.slice(0, bytes.length & ~1).buffer);
    for (let at = line > 0 ? 1 : units.length - 1; at > 0 && at < units.length; at += step) {
      const before = units[at - 1];
      if ((before === lf || before === cr && units[at] !== lf) && --left === 0) {
        return { position: start + at * unit, line };
      }
    }
    await checkpoint();
  }
  if (line < 0 || left === 0) return { position: encoding.bom, line: 1 };
  const lines = chunks === 0 ? 0 : line - left;
  throw new Failure(
    `offset ${line} is past its end; it has ${lines} line${lines === 1 ? "" : "s"}`,
  );
}
