import { Failure } from "../../base/failure.ts";
import type { Checkpoint } from "../../base/pace.ts";
import type { Source } from "../source.ts";
import type { Encoding } from "./encoding.ts";
import { TextStream } from "./stream.ts";

const CHUNK_BYTES = 1 << 16;
const spare = new Uint8Array(CHUNK_BYTES + 4);

type Units = Uint8Array | Uint16Array | Uint32Array;

interface LineEnds {
  lf: number;
  cr: number;
}

/** A place in a line from which decoding can start. */
interface Stop {
  position: number;
  column: number;
  encoding: Encoding;
}

/** What seeks have learnt of one text. It holds only while neither bytes nor encoding change. */
export class Landmarks {
  /** How many lines start within the first 0, 1, 2… chunks. */
  readonly forward: number[] = [0];
  /** The same for the last chunks. */
  readonly backward: number[] = [0];
  /** Stops along the latest long line. The first is its start. */
  stops: Stop[] = [];
}

export interface SeekOptions {
  encoding: Encoding;
  /** Without these, a seek passes through all that lies before its goal. */
  landmarks?: Landmarks;
  checkpoint: Checkpoint;
}

/**
 * Finds the byte at which a line starts, without decoding: in every supported encoding CR and LF
 * are never part of another character. A negative line is sought from the end, so the tail of a
 * huge log costs no more than the tail. One that lies before the start gives line 1.
 */
export async function seekLine(
  source: Source,
  { encoding, line, landmarks = new Landmarks(), checkpoint }: SeekOptions & { line: number },
): Promise<{ position: number; line: number }> {
  const { width, lf, cr } = unitOf(encoding);
  const [step, wanted, counts] = line > 0
    ? [1, line - 1, landmarks.forward]
    : [-1, -line, landmarks.backward];
  if (wanted === 0) return { position: encoding.bom, line: 1 };
  const chunks = Math.ceil((source.size - encoding.bom) / CHUNK_BYTES);

  for (let passed = counts.findLastIndex((count) => count < wanted); passed < chunks; passed++) {
    const start = encoding.bom + (line > 0 ? passed : chunks - 1 - passed) * CHUNK_BYTES;
    const units = chunkAt(source, { start, width });
    counts[passed + 1] ??= counts[passed] + countStarts(units, { lf, cr });
    if (counts[passed + 1] >= wanted) {
      let at = line > 0 ? 0 : units.length;
      for (let count = counts[passed]; count < wanted && at >= 0 && at <= units.length;) {
        if (isStart(units, at += step, { lf, cr })) count++;
      }
      return { position: start + at * width, line };
    }
    await checkpoint();
  }
  if (line < 0) return { position: encoding.bom, line: 1 };
  const lines = chunks === 0 ? 0 : counts[chunks] + 1;
  throw new Failure(
    `offset ${line} is past its end; it has ${lines} line${lines === 1 ? "" : "s"}`,
  );
}

/** Two lines between which some bytes lie. They may be up to a chunk further apart on each side. */
export async function linesAround(
  source: Source,
  { encoding, from, to, landmarks = new Landmarks(), checkpoint }:
    & SeekOptions
    & { from: number; to: number },
): Promise<[first: number, last: number]> {
  const { width, ...ends } = unitOf(encoding);
  const { forward } = landmarks;
  const [first, last] = [from, to].map((position) =>
    Math.max(0, Math.min(position, source.size) - encoding.bom) / CHUNK_BYTES
  );
  while (forward.length <= Math.ceil(last)) {
    const start = encoding.bom + (forward.length - 1) * CHUNK_BYTES;
    forward.push(forward.at(-1)! + countStarts(chunkAt(source, { start, width }), ends));
    await checkpoint();
  }
  return [forward[Math.floor(first)] + 1, forward[Math.ceil(last)] + 1];
}

/** With one unit of overlap, since a line start is judged by the units on both sides of it. */
function chunkAt(source: Source, { start, width }: { start: number; width: number }): Units {
  return unitsOf(source.read(start, CHUNK_BYTES + width, spare), width);
}

function isStart(units: Units, at: number, { lf, cr }: LineEnds): boolean {
  const before = units[at - 1];
  return (before === lf || before === cr && units[at] !== lf) && at < units.length;
}

function countStarts(units: Units, ends: LineEnds): number {
  const fours = units.BYTES_PER_ELEMENT === 1 ? Math.max(0, units.length - 1) & ~3 : 0;
  let count = 0;
  const view = new DataView(units.buffer, units.byteOffset, units.byteLength);
  // Short runs let V8 compile the count once, and not again in the middle of its loop.
  for (let at = 0; at < fours; at += 1024) count += countEnds(view, at, Math.min(at + 1024, fours));
  for (let at = fours + 1; at < units.length; at++) if (isStart(units, at, ends)) count++;
  return count;
}

/** Counts the line ends among bytes, four at a time. It looks at one more, for the LF after a CR. */
function countEnds(view: DataView, from: number, to: number): number {
  let count = 0;
  for (let at = from; at < to; at += 4) {
    const word = view.getInt32(at, true);
    const crs = zeroBytes(word ^ 0x0d0d0d0d);
    const lone = crs && crs & ~zeroBytes(view.getInt32(at + 1, true) ^ 0x0a0a0a0a);
    count += Math.imul(zeroBytes(word ^ 0x0a0a0a0a) | lone, 0x01010101) >> 24;
  }
  return count;
}

/** Makes each zero byte of a word 1, and every other 0. */
function zeroBytes(word: number): number {
  return ~((word & 0x7f7f7f7f) + 0x7f7f7f7f | word) >> 7 & 0x01010101;
}

/** The last stop at or before a column of the line that starts at `position`. */
export async function seekColumn(
  source: Source,
  options: SeekOptions & { position: number; column: number },
): Promise<Stop> {
  const { encoding, position, column, landmarks = new Landmarks(), checkpoint } = options;
  if (landmarks.stops[0]?.position !== position) {
    landmarks.stops = [{ position, column: 1, encoding }];
  }
  const { stops } = landmarks;
  let at = stops.findLastIndex((stop) => stop.column <= column);
  for (; column - stops[at].column > CHUNK_BYTES; at++) {
    const stop = stops[at];
    const length = wholeCharacters(source.read(stop.position, CHUNK_BYTES), stop.encoding);
    const size = stop.position + length;
    const stream = new TextStream({
      size,
      read: (from, most) => source.read(from, Math.min(most, size - from)),
    }, stop);
    let text = "";
    while (!stream.done) text += await stream.next();
    if (length === 0 || text.includes("\n")) break;
    stops[at + 1] = {
      position: size,
      column: stop.column + text.length,
      encoding: stream.encoding,
    };
    await checkpoint();
  }
  return stops[at];
}

/** How many of some bytes are sure to end with a whole character. It may be none. */
function wholeCharacters(bytes: Uint8Array, encoding: Encoding): number {
  if (encoding.name.startsWith("iso-2022")) return 0;
  const { width, lf } = unitOf(encoding);
  const units = unitsOf(bytes, width);
  const starts = (unit: number): boolean => {
    if (width === 4) return true;
    if (width === 2) return ((lf === 0x0a ? unit >> 8 : unit) & 0xfc) !== 0xdc;
    if (encoding.name === "utf-8" && encoding.basis !== "ascii") return (unit & 0xc0) !== 0x80;
    // No legacy encoding has the bytes below the digits inside a character.
    return unit < 0x30 || /^(?:windows|iso-8859|koi8)/.test(encoding.name);
  };
  const last = units.findLastIndex(starts);
  const isAscii = last < 0 && width === 1 && bytes.every((byte) => byte < 0x80);
  return isAscii ? bytes.length : Math.max(0, last) * width;
}

/** The bytes in a code unit, and the line ends as a little-endian typed array shows them. */
function unitOf({ name }: Encoding): LineEnds & { width: number } {
  const width = name.startsWith("utf-32") ? 4 : name.startsWith("utf-16") ? 2 : 1;
  const shift = name.endsWith("be") ? 8 * (width - 1) : 0;
  return { width, lf: 0x0a << shift, cr: 0x0d << shift };
}

function unitsOf(bytes: Uint8Array, width: number): Units {
  if (width === 1) return bytes;
  const { buffer } = new Uint8Array(bytes.subarray(0, bytes.length - bytes.length % width));
  return width === 2 ? new Uint16Array(buffer) : new Uint32Array(buffer);
}
