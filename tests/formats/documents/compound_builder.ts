/** Writes the container of Office 97-2003 and Outlook files, as MS-CFB specifies it. */

import { Buffer } from "node:buffer";

const [END, TABLE] = [0xfffffffe, 0xfffffffd];
const [STORAGE, STREAM, ROOT] = [1, 2, 5];

const words = (numbers: number[]) => Buffer.from(Uint32Array.from(numbers).buffer);

/** Sectors of one size, and the table that chains them. */
function volume(size: number) {
  const sectors: Buffer[] = [];
  const next: number[] = [];
  /** Returns the first sector. */
  function add(data: Uint8Array, padding = 0): number {
    const [first, count] = [next.length, Math.ceil(data.length / size)];
    for (let at = 1; at <= count; at++) next.push(at < count ? first + at : END);
    sectors.push(Buffer.concat([data, Buffer.alloc(count * size - data.length, padding)]));
    return count > 0 ? first : END;
  }
  return { sectors, next, add };
}

/** From streams by path, with "/" after each storage. It holds up to 6 MB. */
export function compound(streams: Record<string, Uint8Array>): Uint8Array {
  const [large, small] = [volume(512), volume(64)];
  const entries = new Map<string, Buffer>();

  /** Each entry becomes its storage's first child, with the earlier ones to its right. */
  function enter(path: string, type: number): Buffer {
    if (entries.has(path)) return entries.get(path)!;
    const cut = path.lastIndexOf("/");
    const entry = Buffer.alloc(128).fill(0xff, 68, 80);
    entry.writeUInt16LE(entry.write(path.slice(cut + 1) || "Root Entry", 0, 62, "utf16le") + 2, 64);
    entry[66] = type;
    if (type !== ROOT) {
      const parent = enter(path.slice(0, Math.max(0, cut)), STORAGE);
      entry.writeUInt32LE(parent.readUInt32LE(76), 72);
      parent.writeUInt32LE(entries.size, 76);
    }
    entries.set(path, entry);
    return entry;
  }

  const root = enter("", ROOT);
  for (const [path, data] of Object.entries(streams)) {
    const first = (data.length < 4096 ? small : large).add(data);
    enter(path, STREAM).set(words([first, data.length]), 116);
  }
  const smallData = Buffer.concat(small.sectors);
  root.set(words([large.add(smallData), smallData.length]), 116);
  const smallTable = large.add(words(small.next), 0xff);
  const directory = large.add(Buffer.concat([...entries.values()]));

  // The table chains its own sectors too.
  const count = Math.ceil(large.next.length / 127);
  const places = Array.from({ length: count }, (_, at) => large.next.length + at);
  const table = Buffer.alloc(count * 512, 0xff);
  table.set(words([...large.next, ...places.map(() => TABLE)]));
  const header = Buffer.alloc(512).fill(0xff, 0x4c);
  header.write("d0cf11e0a1b11ae1", "hex");
  header.write("3e000300feff09000600", 0x18, "hex");
  const smallCount = Math.ceil(small.next.length / 128);
  header.set(words([count, directory, 0, 4096, smallTable, smallCount, END, 0, ...places]), 0x2c);
  return Buffer.concat([header, ...large.sectors, table]);
}
