/** Reads zip archives, by section 4.3 of PKWARE's APPNOTE. Only what is asked for is unpacked. */

import { Failure, quote } from "../../base/failure.ts";
import type { Source } from "../source.ts";
import { type Budget, damaged, encrypted } from "./budget.ts";

export interface ZipEntry {
  /** Taken as UTF-8, with "/" between folders. */
  name: string;
  /** The name's own bytes, unless the archive vouches that they are UTF-8. */
  legacyName?: Uint8Array;
  size: number;
  /** In the format of MS-DOS: the date in the upper half, and the time in the lower. */
  time: number;
  isLocked: boolean;
  isLink: boolean;
  method: number;
  checksum: number;
  packedSize: number;
  /** Where its local header starts. */
  position: number;
}

const METHODS: Record<number, string> = { 9: "Deflate64", 12: "bzip2", 14: "LZMA", 93: "zstd" };
/** The record that ends an archive, the longest comment after it, and the zip64 records before. */
const TAIL_BYTES = 22 + 0xffff + 76;
/** What an entry takes in memory. */
const ENTRY_BYTES = 128;
const utf8 = new TextDecoder();

/** The entries of an archive. Only its directory is read, so it may be of any size. */
export function listZip(source: Source, budget: Budget): ZipEntry[] {
  try {
    const { start, length, shift } = findDirectory(source);
    if (length > budget.maxBytes) throw budget.exceeded("its list of entries is longer than");
    return readDirectory(source.read(start, length), { shift, budget });
  } catch (error) {
    // A view throws when it is read past its end.
    throw error instanceof RangeError ? damaged("its zip directory is missing or broken") : error;
  }
}

export async function unpack(source: Source, entry: ZipEntry, budget: Budget): Promise<Uint8Array> {
  const { name, method, packedSize, position } = entry;
  if (entry.isLocked) throw encrypted();
  if (method !== 0 && method !== 8) {
    throw new Failure(
      `${quote(name)} is packed with ${METHODS[method] ?? `method ${method}`}, ` +
        "which cannot be read; unpack the archive first",
    );
  }
  if (Math.max(entry.size, packedSize) > budget.maxBytes) budget.unpack(Infinity);
  const header = position < source.size ? source.read(position, 30) : new Uint8Array();
  if (header.length < 30) throw damaged(`${quote(name)} is missing`);
  const { u16 } = numbersOf(header);
  const packed = source.read(position + 30 + u16(26) + u16(28), packedSize);
  if (method === 0) budget.unpack(packed.length);
  const data = method === 0 ? packed : await budget.inflate(packed);
  const { crc32 } = await import("node:zlib");
  if (!data || crc32(data) !== entry.checksum) throw damaged(`${quote(name)} is corrupt`);
  return data;
}

function numbersOf(bytes: Uint8Array): Record<"u16" | "u32" | "u64", (at: number) => number> {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  return {
    u16: (at) => view.getUint16(at, true),
    u32: (at) => view.getUint32(at, true),
    u64: (at) => Number(view.getBigUint64(at, true)),
  };
}

/** `shift` is how far the archive lies behind where it says, as after something was put in front. */
function findDirectory(source: Source): { start: number; length: number; shift: number } {
  const from = Math.max(0, source.size - TAIL_BYTES);
  const tail = source.read(from, TAIL_BYTES);
  const { u32, u64 } = numbersOf(tail);
  let end = tail.length - 22;
  while (u32(end) !== 0x06054b50) end--;
  const isWide = end >= 76 && u32(end - 20) === 0x07064b50;
  const [length, stated] = isWide ? [u64(end - 36), u64(end - 28)] : [u32(end + 12), u32(end + 16)];
  const start = from + end - (isWide ? 76 : 0) - length;
  if (start < stated) throw new RangeError("The directory lies outside the archive");
  const isAsStated = length === 0 || numbersOf(source.read(stated, 4)).u32(0) === 0x02014b50;
  return isAsStated
    ? { start: stated, length, shift: 0 }
    : { start, length, shift: start - stated };
}

function readDirectory(
  bytes: Uint8Array,
  { shift, budget }: { shift: number; budget: Budget },
): ZipEntry[] {
  const { u16, u32, u64 } = numbersOf(bytes);
  const entries: ZipEntry[] = [];
  for (let at = 0; at < bytes.length;) {
    if (u32(at) !== 0x02014b50) throw new RangeError("An entry is of no known kind");
    if (entries.length * ENTRY_BYTES > budget.maxBytes) {
      throw budget.exceeded("its list of entries is longer than");
    }
    const extras = at + 46 + u16(at + 28);
    const extrasEnd = extras + u16(at + 30);
    const extra = (id: number): number | undefined => {
      for (let field = extras; field + 4 <= extrasEnd; field += 4 + u16(field + 2)) {
        if (u16(field) === id) return field + 4;
      }
    };
    // Values too large for their field follow one another in the zip64 extra field.
    let wide = (extra(1) ?? bytes.length) - 8;
    const [size, packedSize, position] = [24, 20, 42].map((field) =>
      u32(at + field) === 0xffffffff ? u64(wide += 8) : u32(at + field)
    );
    const unicode = extra(0x7075);
    const name = unicode === undefined
      ? bytes.subarray(at + 46, extras)
      : bytes.subarray(unicode + 5, unicode + u16(unicode - 2));
    entries.push({
      name: utf8.decode(name).replaceAll("\\", "/"),
      legacyName: unicode === undefined && !(u16(at + 8) & 0x800) ? name : undefined,
      size,
      time: u32(at + 12),
      isLocked: (u16(at + 8) & 1) === 1,
      isLink: u16(at + 40) >> 12 === 0xa,
      method: u16(at + 10),
      checksum: u32(at + 16),
      packedSize,
      position: position + shift,
    });
    at = extrasEnd + u16(at + 32);
  }
  return entries;
}
