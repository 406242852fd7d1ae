/**
 * Undoes the codings of RFC 9110, section 8.4.1. Deno's decoders refuse what follows a gzip member,
 * stop at the first zstd frame, and take a cut Brotli or zstd stream for a whole one. So members
 * and frames are walked here, and only their insides are left to the decoders.
 */

import * as zlib from "node:zlib";
import { concat } from "../../base/bytes.ts";
import { Failure } from "../../base/failure.ts";
import type { Checkpoint } from "../../base/pace.ts";
import { tooLarge } from "./response_reader.ts";

/** What a member or a frame holds, and how much of the input it took. */
interface Part {
  bytes: Uint8Array;
  used: number;
}

interface Coding {
  /** Throws if the part is damaged, or holds more than `room` bytes. */
  decode(input: Uint8Array, room: number): Part | Promise<Part>;
  /** Whether another part starts here. Anything else after a part is ignored, as by browsers. */
  continues?(input: Uint8Array): boolean;
}

const MAX_CODINGS = 3;
const [GZIP_CHECKED, GZIP_EXTRA, GZIP_NAME, GZIP_COMMENT] = [2, 4, 8, 16];

const CODINGS = new Map<string, Coding>([
  ["gzip", { decode: gzipMember, continues: isGzip }],
  ["deflate", { decode: deflateStream }],
  ["br", { decode: brotliStream }],
  ["zstd", { decode: zstdFrame, continues: (input) => isZstd(input) || isSkippable(input) }],
]);

/** `names` are in the order in which they were applied. No step may give more than `maxBytes`. */
export async function undoCodings(
  body: Uint8Array,
  { names, maxBytes, checkpoint }: { names: string[]; maxBytes: number; checkpoint: Checkpoint },
): Promise<Uint8Array> {
  // Servers also put "none" or a charset in this header, with a body that is not coded at all.
  const real = names.map((name) => name.replace(/^x-/, ""))
    .filter((name) => CODINGS.has(name) || /^(compress|dc[bz]|aes128gcm|exi)$/.test(name));
  if (real.length > MAX_CODINGS || !real.every((name) => CODINGS.has(name))) {
    throw new Failure("the server coded its answer in a way that was not asked for");
  }
  for (const name of real.reverse()) {
    const { decode, continues } = CODINGS.get(name)!;
    const parts: Uint8Array[] = [];
    let room = maxBytes;
    try {
      while (body.length > 0 && (parts.length === 0 || continues?.(body))) {
        const { bytes, used } = await decode(body, room + 1);
        if ((room -= bytes.length) < 0) throw tooLarge(maxBytes);
        // A part may be a small view of a large buffer.
        parts.push(new Uint8Array(bytes));
        body = body.subarray(used);
        await checkpoint();
      }
    } catch (error) {
      if (error instanceof Failure) throw error;
      if ((error as { code?: string }).code === "ERR_BUFFER_TOO_LARGE") throw tooLarge(maxBytes);
      throw new Failure(`the server's ${name} data is damaged or cut short; try again`);
    }
    body = concat(parts);
  }
  return body;
}

function run(decoder: typeof zlib.inflateSync, input: Uint8Array, room: number): Part {
  const { buffer, engine } = decoder(input, { maxOutputLength: room, info: true }) as unknown as {
    buffer: Uint8Array;
    engine: { bytesWritten: number };
  };
  return { bytes: buffer, used: engine.bytesWritten };
}

/** Reading past its end throws, which is how a cut is noticed. */
function viewOf({ buffer, byteOffset, length }: Uint8Array): DataView {
  return new DataView(buffer, byteOffset, length);
}

function isGzip(input: Uint8Array): boolean {
  return input[0] === 0x1f && input[1] === 0x8b;
}

// RFC 1952, section 2.3
function gzipMember(input: Uint8Array, room: number): Part {
  if (!isGzip(input)) throw new Error("no gzip header");
  const view = viewOf(input);
  const flags = view.getUint8(3);
  let at = 10;
  if (flags & GZIP_EXTRA) at += 2 + view.getUint16(at, true);
  for (const text of [GZIP_NAME, GZIP_COMMENT]) {
    if (flags & text) at = input.indexOf(0, at) + 1 || input.length;
  }
  if (flags & GZIP_CHECKED) at += 2;
  const { bytes, used } = run(zlib.inflateRawSync, input.subarray(at), room);
  if (view.getUint32(at + used, true) !== zlib.crc32(bytes)) throw new Error("wrong checksum");
  return { bytes, used: at + used + 8 };
}

/** Some servers leave out the zlib wrapper: RFC 9110, section 8.4.1.2. */
function deflateStream(input: Uint8Array, room: number): Part {
  const isWrapped = (input[0] & 0x8f) === 8 && (input[0] << 8 | input[1]) % 31 === 0;
  return run(isWrapped ? zlib.inflateSync : zlib.inflateRawSync, input, room);
}

/** The first decoder has a bound and no errors, and the second has errors and no bound. */
async function brotliStream(input: Uint8Array, room: number): Promise<Part> {
  const part = run(zlib.brotliDecompressSync, input, room);
  await ReadableStream.from([input.slice(0, part.used)])
    .pipeThrough(new DecompressionStream("brotli" as CompressionFormat))
    .pipeTo(new WritableStream());
  return part;
}

function isZstd(input: Uint8Array): boolean {
  return input.length >= 4 && viewOf(input).getUint32(0, true) === 0xfd2fb528;
}

function isSkippable(input: Uint8Array): boolean {
  return input.length >= 4 && viewOf(input).getUint32(0, true) >>> 4 === 0x184d2a5;
}

// RFC 8878, section 3.1
function zstdFrame(input: Uint8Array, room: number): Part {
  const view = viewOf(input);
  if (isSkippable(input)) return { bytes: new Uint8Array(), used: 8 + view.getUint32(4, true) };
  const flags = view.getUint8(4);
  const isOneSegment = flags >> 5 & 1;
  let at = 6 - isOneSegment + [0, 1, 2, 4][flags & 3] + [isOneSegment, 2, 4, 8][flags >> 6];
  for (let isLast = 0; !isLast;) {
    const header = view.getUint16(at, true) | view.getUint8(at + 2) << 16;
    const isOneByteRepeated = (header >> 1 & 3) === 1;
    at += 3 + (isOneByteRepeated ? 1 : header >> 3);
    isLast = header & 1;
  }
  const used = at + (flags & 4 ? 4 : 0);
  if (used > input.length) throw new Error("the frame is cut");
  return { bytes: run(zlib.zstdDecompressSync, input.subarray(0, used), room).bytes, used };
}
