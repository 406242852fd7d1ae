/** Small, valid image files of each format that is read. */

import { Buffer } from "node:buffer";
import { crc32, deflateSync } from "node:zlib";
import { toJpeg } from "../../../lib/formats/images/to_jpeg.ts";

type Size = [width: number, height: number];

const hex = (text: string) => Buffer.from(text, "hex");
const little = (width: number, ...values: number[]) =>
  Buffer.concat(values.map((value) => Buffer.from(Uint32Array.of(value).buffer, 0, width)));
const big = (width: number, ...values: number[]) =>
  Buffer.concat(values.map((value) => little(width, value).reverse()));
const shades = (length: number) => Uint8Array.from({ length }, (_, at) => at * 7 % 251);

/** Packs [value, bits] pairs from the lowest bit up. */
function packed(fields: [number, number][]) {
  const bits = fields.flatMap(([value, length]) =>
    Array.from({ length }, (_, at) => value >> at & 1)
  );
  const bytes = Buffer.alloc(Math.ceil(bits.length / 8));
  bits.forEach((bit, at) => bytes[at >> 3] |= bit << at % 8);
  return bytes;
}

export function exif(orientation: number) {
  return Buffer.concat([hex("4d4d002a00000008"), big(2, 1, 0x112, 3, 0, 1, orientation, 0, 0, 0)]);
}

/** `type` is PNG's colour type, and `chunks` go before the pixels. */
export function png([width, height]: Size, { type = 2, depth = 8, chunks = {} } = {}) {
  const row = 1 + Math.ceil(width * [1, 0, 3, 1, 2, 0, 4][type] * depth / 8);
  const all: Record<string, Uint8Array> = {
    IHDR: Buffer.concat([big(4, width, height), big(1, depth, type, 0, 0, 0)]),
    ...type === 3 && { PLTE: shades(3 << depth) },
    ...chunks,
    IDAT: deflateSync(shades(row * height).map((byte, at) => at % row === 0 ? byte % 5 : byte)),
    IEND: hex(""),
  };
  return Buffer.concat([
    hex("89504e470d0a1a0a"),
    ...Object.entries(all).flatMap(([tag, data]) => {
      const body = Buffer.concat([Buffer.from(tag), data]);
      return [big(4, data.length), body, big(4, crc32(body))];
    }),
  ]);
}

export async function jpeg([width, height]: Size, { orientation = 1 } = {}) {
  const pixels = { width, height, channels: 3 as const, data: shades(width * height * 3) };
  const file = await toJpeg(pixels, { maxBytes: 1 << 20, checkpoint: () => undefined });
  const data = Buffer.concat([Buffer.from("Exif\0\0"), exif(orientation)]);
  return Buffer.concat([hex("ffd8ffe1"), big(2, data.length + 2), data, file.subarray(2)]);
}

/** The table of codes is cleared before each pixel, so nothing is compressed. */
export function gif([width, height]: Size, { frames = 1 } = {}) {
  const codes = [...shades(width * height)].flatMap((shade) => [4, shade % 4]);
  const data = packed([...codes, 5].map((code) => [code, 3]));
  const frame = [hex("21f904000a0000002c"), little(2, 0, 0, width, height), hex("0002")];
  for (let at = 0; at < data.length; at += 255) {
    frame.push(big(1, Math.min(255, data.length - at)), data.subarray(at, at + 255));
  }
  return Buffer.concat([
    ...[Buffer.from("GIF89a"), little(2, width, height), hex("810000"), shades(12)],
    ...Array(frames).fill(Buffer.concat([...frame, hex("00")])),
    hex("3b"),
  ]);
}

function chunk(tag: string, ...parts: Uint8Array[]) {
  const data = Buffer.concat(parts);
  const padding = Buffer.alloc(data.length % 2);
  return Buffer.concat([Buffer.from(tag), little(4, data.length), data, padding]);
}

/** A lossless one of one colour: each of its five codes has one symbol, so a pixel takes no bit. */
export function webp([width, height]: Size, { orientation = 1 } = {}) {
  const codes = [90, 40, 200, 255, 0].map((symbol): [number, number] => [symbol << 3 | 5, 11]);
  const head: [number, number][] = [[0x2f, 8], [width - 1, 14], [height - 1, 14], [0, 7]];
  return chunk(
    "RIFF",
    Buffer.from("WEBP"),
    chunk("VP8X", little(4, 8), little(3, width - 1, height - 1)),
    chunk("VP8L", packed([...head, ...codes, [0, 16]])),
    chunk("EXIF", exif(orientation)),
  );
}

/** A lossy one with transparency and one frame. Coded zeros stand for a flat picture. */
export function animatedWebp([width, height]: Size) {
  const sides = little(3, width - 1, height - 1);
  const lossy = [little(3, 400 << 5 | 16), hex("9d012a"), little(2, width, height)];
  return chunk(
    "RIFF",
    Buffer.from("WEBP"),
    chunk("VP8X", little(4, 0x12), sides),
    chunk("ANIM", Buffer.alloc(6)),
    chunk(
      "ANMF",
      ...[Buffer.alloc(6), sides, Buffer.alloc(4), chunk("ALPH", shades(1 + width * height))],
      chunk("VP8 ", ...lossy, Buffer.alloc(500)),
    ),
  );
}

export function bmp([width, height]: Size) {
  const data = shades(Math.ceil(width * 3 / 4) * 4 * height);
  const header = little(
    4,
    54 + data.length,
    0,
    54,
    40,
    width,
    height,
    24 << 16 | 1,
    0,
    0,
    0,
    0,
    0,
    0,
  );
  return Buffer.concat([Buffer.from("BM"), header, data]);
}
