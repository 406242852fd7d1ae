/** The container of Office 97-2003 and Outlook files: a small file system, specified in MS-CFB. */

import { Bytes } from "./binary/bytes.ts";
import { type Budget, damaged, encrypted } from "./budget.ts";

export interface Compound {
  /** Of every stream, with "/" after each storage. */
  paths: string[];
  /** The content of a stream, whatever the case of its path. */
  stream(path: string): Uint8Array | undefined;
}

/** Sectors of one size, and the table that chains them. */
interface Volume {
  sectors: Bytes;
  size: number;
  next: Bytes;
}

/** Numbers from here on end a chain, or mean "none". */
const SPECIAL = 0xfffffffa;
const ENTRY_BYTES = 128;
const SMALL_STREAM = 4096;
const MAX_PATH = 512;

export function openCompound(bytes: Uint8Array, budget: Budget): Compound {
  const file = new Bytes(bytes);
  if (bytes.length < 512 || file.u32(0) !== 0xe011cfd0) throw damaged("its header is missing");
  const size = file.u16(0x1e) === 12 ? 4096 : 512;
  const sectors = file.slice(size);
  const large = { sectors, size, next: readAllocation(file, { sectors, size }) };
  const directory = follow(large, file.u32(0x30));
  const streams = listStreams(directory);
  const byPath = new Map(streams.map(({ path, entry }) => [path.toLowerCase(), entry]));
  let small: Volume | undefined;
  return {
    paths: streams.map(({ path }) => path),
    stream(path: string): Uint8Array | undefined {
      const entry = byPath.get(path.toLowerCase());
      if (!entry) return undefined;
      const length = entry.u32(120);
      if (length > bytes.length) throw damaged("it is cut short");
      budget.unpack(length);
      if (length >= SMALL_STREAM) return follow(large, entry.u32(116), length).data;
      small ??= {
        sectors: follow(large, directory.u32(116)),
        size: 64,
        next: follow(large, file.u32(0x3c)),
      };
      return follow(small, entry.u32(116), length).data;
    },
  };
}

/** Opens the file of a Word or Excel document, and refuses one that only wraps a locked one. */
export function openUnlocked(bytes: Uint8Array, budget: Budget): Compound {
  const compound = openCompound(bytes, budget);
  if (compound.paths.some((path) => /^(EncryptedPackage|\tDRMContent)$/i.test(path))) {
    throw encrypted();
  }
  return compound;
}

/** The header lists the table's first sectors, and a chain of its own lists the rest. */
function readAllocation(file: Bytes, { sectors, size }: Omit<Volume, "next">): Bytes {
  const count = file.u32(0x2c);
  if (count * size > file.length) throw damaged("it is cut short");
  const table = new Uint8Array(count * size).fill(0xff);
  let list = file.slice(0x4c, 109 * 4);
  let more = file.u32(0x44);
  for (let index = 0, at = 0; index < count; index++, at += 4) {
    if (at === list.length) {
      list = sectors.slice(more * size, size - 4);
      more = sectors.u32((more + 1) * size - 4);
      at = 0;
    }
    const start = list.u32(at) * size;
    table.set(sectors.data.subarray(start, start + size), index * size);
  }
  return new Bytes(table);
}

/** The content of a chain of sectors, up to `length` if that is known. */
function follow({ sectors, size, next }: Volume, first: number, length?: number): Bytes {
  const chain: number[] = [];
  for (let at = first; at < SPECIAL && chain.length * size < (length ?? Infinity);) {
    if (at * size >= sectors.length) throw damaged("it is cut short");
    if (chain.push(at) * size > sectors.length + size) throw damaged("its sectors form a loop");
    at = next.u32(at * 4);
  }
  const content = new Uint8Array(chain.length * size);
  for (const [index, at] of chain.entries()) {
    content.set(sectors.data.subarray(at * size, (at + 1) * size), index * size);
  }
  return new Bytes(content).slice(0, length);
}

/** Each storage's entries form a binary tree. */
function listStreams(directory: Bytes): { path: string; entry: Bytes }[] {
  const streams: { path: string; entry: Bytes }[] = [];
  const seen = new Set<number>();
  const pending: [id: number, folder: string][] = [[directory.u32(76), ""]];
  while (pending.length > 0) {
    const [id, folder] = pending.pop()!;
    if (id >= SPECIAL || seen.has(id) || folder.length > MAX_PATH) continue;
    seen.add(id);
    const entry = directory.slice(id * ENTRY_BYTES, ENTRY_BYTES);
    const path = folder + entry.utf16(0, 32).split("\0")[0];
    pending.push([entry.u32(68), folder], [entry.u32(72), folder]);
    if (entry.u8(66) === 1) pending.push([entry.u32(76), `${path}/`]);
    else if (entry.u8(66) === 2) streams.push({ path, entry });
  }
  return streams;
}
