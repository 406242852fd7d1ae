/**
 * Walks an image file from end to end without decoding it, to learn its size and that it is whole.
 * Deno's decoders trust some fields, and a wrong one there ends the process, so those are checked too.
 */

import { crc32 } from "node:zlib";
import { Failure } from "../../base/failure.ts";
import { sniffType } from "../media.ts";

export interface ImageFacts {
  mimeType: string;
  /** As stored, before any turn. */
  width: number;
  height: number;
  /** Whether a channel takes 16 bits. */
  isDeep?: boolean;
  isAnimated?: boolean;
  /** The EXIF orientation, and the byte that holds it. */
  orientation?: { value: number; at: number };
  /** Spans of bytes between the segments of a JPEG, which belong to none. */
  strays?: [from: number, to: number][];
}

type Inspector = (bytes: Uint8Array, view: DataView) => Omit<ImageFacts, "mimeType">;

const INSPECTORS: Record<string, Inspector> = {
  "image/png": png,
  "image/jpeg": jpeg,
  "image/gif": gif,
  "image/webp": webp,
  "image/bmp": bmp,
};

export function damagedImage(detail: string): Failure {
  return new Failure(`it is a damaged image (${detail}); restore it, or download or save it again`);
}

/** @throws {Failure} If the image is cut short or its structure is broken. */
export function inspectImage(bytes: Uint8Array): ImageFacts {
  const mimeType = sniffType(bytes) ?? "";
  const inspect = INSPECTORS[mimeType];
  if (!inspect) throw new Failure("it is not a PNG, JPEG, GIF, WebP or BMP image");
  try {
    const facts = inspect(bytes, new DataView(bytes.buffer, bytes.byteOffset, bytes.length));
    if (!(facts.width > 0 && facts.height > 0)) throw damagedImage("it holds no picture");
    return { mimeType, ...facts };
  } catch (error) {
    // A view throws when it is read past its end.
    throw error instanceof RangeError ? damagedImage("it is cut short") : error;
  }
}

function tagAt(bytes: Uint8Array, at: number): string {
  return String.fromCharCode(...bytes.subarray(at, at + 4));
}

function png(bytes: Uint8Array, view: DataView): ReturnType<Inspector> {
  const seen = new Set<string>();
  let orientation: ImageFacts["orientation"];
  for (let at = 8; !seen.has("IEND");) {
    const end = at + 8 + view.getUint32(at);
    const tag = tagAt(bytes, at + 4);
    if (view.getUint32(end) !== crc32(bytes.subarray(at + 4, end))) {
      throw damagedImage("a checksum is wrong");
    }
    if (tag === "CgBI") {
      throw new Failure("it is Apple's own variant of PNG; export it from Preview as a PNG");
    }
    if (seen.size === 0 && tag !== "IHDR") throw damagedImage("it has no header");
    const colors = (end - at - 8) / 3;
    if (tag === "PLTE" && !(Number.isInteger(colors) && colors >= 1 && colors <= 256)) {
      throw damagedImage("its palette has a wrong length");
    }
    if (tag === "eXIf") orientation = orientationIn(view, at + 8);
    seen.add(tag);
    at = end + 4;
  }
  if (!seen.has("IDAT")) throw damagedImage("it holds no picture");
  const [width, height] = [view.getUint32(16), view.getUint32(20)];
  return { width, height, orientation, isDeep: bytes[24] === 16, isAnimated: seen.has("acTL") };
}

function jpeg(bytes: Uint8Array, view: DataView): ReturnType<Inspector> {
  const facts: ReturnType<Inspector> = { width: 0, height: 0 };
  let hasScan = false;
  for (let at = 2;;) {
    // Coded data holds 0xff only before a zero or a restart marker, so it is passed over here too.
    const from = at;
    at = bytes.indexOf(0xff, at);
    if (!hasScan && at > from) (facts.strays ??= []).push([from, at]);
    const marker = view.getUint8(at < 0 ? bytes.length : ++at);
    if (marker === 0xd9) break;
    if (marker <= 1 || marker === 0xff || marker >= 0xd0 && marker <= 0xd8) continue;
    if (marker >> 4 === 0xc && ![0xc4, 0xc8, 0xcc].includes(marker)) {
      if (marker > 0xc2 || view.getUint8(at + 3) !== 8 || !hasUsualSampling(view, at + 8)) {
        throw new Failure("it is a rare kind of JPEG that models cannot open; save it as a PNG");
      }
      facts.height = Math.max(facts.height, view.getUint16(at + 4));
      facts.width = Math.max(facts.width, view.getUint16(at + 6));
    }
    if (marker === 0xe1 && tagAt(bytes, at + 3) === "Exif") {
      facts.orientation ??= orientationIn(view, at + 9);
    }
    hasScan ||= marker === 0xda;
    at += 1 + view.getUint16(at + 1);
  }
  if (!hasScan) throw damagedImage("it holds no picture");
  return facts;
}

/** Whether no component has more samples than the first, which is the brightness. */
function hasUsualSampling(view: DataView, at: number): boolean {
  const [first, ...others] = Array.from(
    { length: view.getUint8(at) },
    (_, component) => view.getUint8(at + 2 + 3 * component),
  );
  return others.every((one) => one >> 4 <= first >> 4 && (one & 15) <= (first & 15));
}

function gif(bytes: Uint8Array, view: DataView): ReturnType<Inspector> {
  const palette = (flags: number): number => flags & 0x80 ? 6 << (flags & 7) : 0;
  let [width, height] = [view.getUint16(6, true), view.getUint16(8, true)];
  let frames = 0;
  for (let at = 13 + palette(view.getUint8(10)); view.getUint8(at) !== 0x3b; at++) {
    if (bytes[at] === 0x2c) {
      frames++;
      width = Math.max(width, view.getUint16(at + 5, true));
      height = Math.max(height, view.getUint16(at + 7, true));
      at += 11 + palette(view.getUint8(at + 9));
    } else if (bytes[at] === 0x21) at += 2;
    else throw damagedImage("a block is of no known kind");
    while (view.getUint8(at) > 0) at += bytes[at] + 1;
  }
  return { width: frames && width, height, isAnimated: frames > 1 };
}

interface Chunk {
  tag: string;
  /** Where its data starts and ends. */
  start: number;
  end: number;
}

function* chunksIn(bytes: Uint8Array, view: DataView, whole: Omit<Chunk, "tag">): Generator<Chunk> {
  for (let at = whole.start; at < whole.end;) {
    const [start, length] = [at + 8, view.getUint32(at + 4, true)];
    if (start + length > bytes.length) throw damagedImage("it is cut short");
    yield { tag: tagAt(bytes, at), start, end: start + length };
    at = start + length + length % 2;
  }
}

/** Two numbers of three bytes, each one less than a side. */
function sidesAt(view: DataView, at: number): number[] {
  return [at, at + 3].map((side) => (view.getUint32(side - 1, true) >>> 8) + 1);
}

/** The sides of a chunk that holds a picture. A lossy one that is no key frame has none. */
function sidesOf(view: DataView, { tag, start }: Chunk): number[] | undefined {
  if (tag !== "VP8L" && tag !== "VP8 ") return undefined;
  const bits = view.getUint32(start + (tag === "VP8L" ? 1 : 6), true);
  if (tag === "VP8L") return [(bits & 0x3fff) + 1, (bits >> 14 & 0x3fff) + 1];
  return view.getUint8(start) & 1 ? [0, 0] : [bits & 0x3fff, bits >> 16 & 0x3fff];
}

function webp(bytes: Uint8Array, view: DataView): ReturnType<Inspector> {
  const facts: ReturnType<Inspector> = { width: 0, height: 0 };
  const grow = ([width, height] = [0, 0] as number[]): void => {
    facts.width = Math.max(facts.width, width);
    facts.height = Math.max(facts.height, height);
  };
  let needsFrames = false;
  for (const chunk of chunksIn(bytes, view, { start: 12, end: 8 + view.getUint32(4, true) })) {
    const { tag, start, end } = chunk;
    grow(tag === "VP8X" ? sidesAt(view, start + 4) : sidesOf(view, chunk));
    needsFrames ||= tag === "VP8X" && (bytes[start] & 2) !== 0;
    if (tag === "ANMF") {
      const [first, second] = chunksIn(bytes, view, { start: start + 16, end });
      const picture = first?.tag === "ALPH" ? second?.tag === "VP8 " && second : first;
      if (!picture || `${sidesOf(view, picture)}` !== `${sidesAt(view, start + 6)}`) {
        throw damagedImage("a frame does not fit its picture");
      }
      facts.isAnimated = true;
    }
    if (tag === "EXIF") {
      facts.orientation = orientationIn(view, start + (tagAt(bytes, start) === "Exif" ? 6 : 0));
    }
  }
  if (needsFrames && !facts.isAnimated) throw damagedImage("it holds no picture");
  return facts;
}

function bmp(_: Uint8Array, view: DataView): ReturnType<Inspector> {
  return view.getUint32(14, true) === 12
    ? { width: view.getUint16(18, true), height: view.getUint16(20, true) }
    : { width: view.getInt32(18, true), height: Math.abs(view.getInt32(22, true)) };
}

/** Looks in the first directory of EXIF data. Broken data leaves a picture as it is stored. */
function orientationIn(view: DataView, start: number): ImageFacts["orientation"] {
  if (start + 8 > view.byteLength) return undefined;
  const little = view.getUint8(start) === 0x49;
  const directory = start + view.getUint32(start + 4, little);
  const count = directory + 2 > view.byteLength ? 0 : view.getUint16(directory, little);
  const end = Math.min(directory + 2 + 12 * count, view.byteLength);
  for (let entry = directory + 2; entry + 12 <= end; entry += 12) {
    if (view.getUint16(entry, little) !== 0x112) continue;
    const value = view.getUint16(entry + 8, little);
    return value > 1 && value <= 8 ? { value, at: entry + (little ? 8 : 9) } : undefined;
  }
}
