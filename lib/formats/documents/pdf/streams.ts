/** Unpacks a file's streams against a budget beforehand, because pdf.js has no limit of its own. */

import { Buffer } from "node:buffer";
import type { Budget } from "../budget.ts";
import { FILTERS } from "./filters.ts";

export interface Streams {
  /** pdf.js takes a corrupt stream for an empty page. */
  areIntact: boolean;
  /** The data of each picture, and whatever follows it in the file. */
  pictures: Uint8Array[];
}

const MAX_DICTIONARY_BYTES = 4096;
const MAX_FILTERS = 8;

/** Pictures and attachments are passed over: they are often huge, and text never needs them. */
export async function checkStreams(bytes: Uint8Array, budget: Budget): Promise<Streams> {
  const file = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const pictures: Uint8Array[] = [];
  let areIntact = true;
  let previous = 0;
  for (let at = file.indexOf("stream"); at >= 0; at = file.indexOf("stream", at + 6)) {
    const keyword = /^(?!end)...stream[ \t]*(?:\r\n?|\n)/s.exec(
      file.toString("latin1", at - 3, at + 24),
    );
    if (!keyword) continue;
    const before = file.toString("latin1", Math.max(previous, at - MAX_DICTIONARY_BYTES), at);
    const dictionary = before.slice(before.lastIndexOf("endobj") + 1);
    previous = at - 3 + keyword[0].length;
    const data = bytes.subarray(previous);
    if (/\/Subtype\s*\/Image\b/.test(dictionary)) pictures.push(data);
    else if (!/\/Type\s*\/EmbeddedFile\b/.test(dictionary)) {
      if (!await unpacks(data, { dictionary, budget })) areIntact = false;
    }
  }
  // Encrypted streams can look like corrupt ones by chance.
  return { areIntact: areIntact || file.includes("/Encrypt"), pictures };
}

/** Counts what a stream unpacks to, and tells whether it is sound. */
export async function unpacks(
  stream: Uint8Array,
  { dictionary = "", budget }: { dictionary?: string; budget: Budget },
): Promise<boolean> {
  await budget.checkpoint();
  const filters = dictionary.match(/(?<=\/)\w+Decode\b/g)?.map((name) => FILTERS[name]) ?? [];
  let data: Uint8Array | void = filters.some(Boolean) ? untilKeyword(stream) : stream;
  // Deflate is known by its header, even where it is named indirectly, and marks its own end.
  for (let layer = 0; layer < MAX_FILTERS && data; layer++) {
    const filter = filters[layer];
    if (filter) data = filter(data, budget);
    else if (!hasZlibHeader(data)) break;
    else if (!(data = await budget.inflate(data.subarray(2))) && layer === 0) return false;
  }
  return true;
}

function untilKeyword(data: Uint8Array): Uint8Array {
  const end = Buffer.from(data.buffer, data.byteOffset, data.length).indexOf("stream");
  return end < 0 ? data : data.subarray(0, end);
}

function hasZlibHeader(data: Uint8Array): boolean {
  return (data[0] & 0x0f) === 8 && (data[0] * 256 + data[1]) % 31 === 0;
}
