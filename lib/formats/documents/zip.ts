import { Failure, quote } from "../../base/failure.ts";
import { type Budget, damaged, encrypted } from "./budget.ts";

/** Unpacks the entry with a name, whatever its case. Gives nothing if there is none. */
export type Unzip = (name: string) => Promise<Uint8Array | undefined>;

interface Entry {
  flags: number;
  method: number;
  checksum: number;
  packed: Uint8Array;
}

/** Opens the zip archive of an Office file. Only entries that are asked for get unpacked. */
export function openZip(bytes: Uint8Array, budget: Budget): Unzip {
  if (bytes[0] === 0xd0 && bytes[1] === 0xcf) throw oleFailure(bytes);
  let entries: Map<string, Entry>;
  try {
    entries = readDirectory(bytes);
  } catch (error) {
    throw error instanceof RangeError ? damaged("its zip directory is missing or broken") : error;
  }
  return async (name) => {
    const entry = entries.get(name.toLowerCase());
    if (!entry) return undefined;
    if (entry.flags & 1) throw encrypted();
    if (entry.method === 0) budget.unpack(entry.packed.length);
    const data = entry.method === 0 ? entry.packed : await budget.inflate(entry.packed);
    const { crc32 } = await import("node:zlib");
    if (!data || crc32(data) !== entry.checksum) throw damaged(`${quote(name)} is corrupt`);
    return data;
  };
}

/** An OLE container is either an encrypted package or a pre-2007 file under a newer name. */
function oleFailure(bytes: Uint8Array): Failure {
  const decoder = new TextDecoder("utf-16le");
  // Stream names open the directory's records, which are aligned to 128 bytes.
  for (let at = 512; at < bytes.length; at += 128) {
    if (bytes[at] !== 0x45) continue;
    if (decoder.decode(bytes.subarray(at, at + 32)) === "EncryptedPackage") return encrypted();
  }
  return new Failure(
    "it is in the binary format of Office 97-2003; save it in the current format and read that",
  );
}

/** Follows section 4.3 of PKWARE's APPNOTE. Throws a RangeError where that leads nowhere. */
function readDirectory(bytes: Uint8Array): Map<string, Entry> {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const u16 = (at: number): number => view.getUint16(at, true);
  const u32 = (at: number): number => view.getUint32(at, true);
  const u64 = (at: number): number => Number(view.getBigUint64(at, true));

  let end = bytes.length - 22;
  while (u32(end) !== 0x06054b50) end--;
  const zip64 = end >= 20 && u32(end - 20) === 0x07064b50;
  let at = zip64 ? u64(u64(end - 12) + 48) : u32(end + 16);

  const entries = new Map<string, Entry>();
  const decoder = new TextDecoder();
  while (u32(at) === 0x02014b50) {
    const extras = at + 46 + u16(at + 28);
    const extrasEnd = extras + u16(at + 30);
    // Values too large for their field follow one another in the zip64 extra field.
    let wide = extras;
    while (wide < extrasEnd && u16(wide) !== 1) wide += 4 + u16(wide + 2);
    const [, size, header] = [24, 20, 42].map((field) => {
      if (u32(at + field) !== 0xffffffff) return u32(at + field);
      wide += 8;
      return u64(wide - 4);
    });
    const start = header + 30 + u16(header + 26) + u16(header + 28);
    const name = decoder.decode(bytes.subarray(at + 46, extras));
    entries.set(name.replaceAll("\\", "/").toLowerCase(), {
      flags: u16(at + 8),
      method: u16(at + 10),
      checksum: u32(at + 16),
      packed: bytes.subarray(start, start + size),
    });
    at = extrasEnd + u16(at + 32);
  }
  return entries;
}
