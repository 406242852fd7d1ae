/** Inflates a file's streams against a budget beforehand, because pdf.js has no limit of its own. */

import { Buffer } from "node:buffer";
import type { Budget } from "../budget.ts";

export interface Streams {
  /** pdf.js takes a corrupt stream for an empty page. */
  areIntact: boolean;
  /** The data of each picture, and whatever follows it in the file. */
  pictures: Uint8Array[];
}

const MAX_DICTIONARY_BYTES = 4096;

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
    else if (!/\/Type\s*\/EmbeddedFile\b/.test(dictionary) && !await inflates(data, budget)) {
      areIntact = false;
    }
  }
  // Encrypted streams can look like corrupt ones by chance.
  return { areIntact: areIntact || file.includes("/Encrypt"), pictures };
}

/** Counts what a stream unpacks to, and tells whether it is sound. */
export async function inflates(stream: Uint8Array, budget: Budget): Promise<boolean> {
  await budget.checkpoint();
  // A deflate stream marks its own end, and filters can be stacked.
  let data: Uint8Array | undefined = stream;
  for (let layer = 0; layer < 8 && data && hasZlibHeader(data); layer++) {
    data = await budget.inflate(data.subarray(2));
    if (!data && layer === 0) return false;
  }
  return true;
}

function hasZlibHeader(data: Uint8Array): boolean {
  return (data[0] & 0x0f) === 8 && (data[0] * 256 + data[1]) % 31 === 0;
}
