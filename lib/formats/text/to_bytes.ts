import { Failure } from "../../base/failure.ts";

/** For each legacy encoding in use, the bytes of each character. */
const tables = new Map<string, Map<string, number[]>>();

/** Encodes text, or throws a `Failure` that names the first character the encoding cannot hold. */
export function encode(text: string, name: string): Uint8Array {
  if (!text.isWellFormed()) {
    throw new Failure("the text holds half of a surrogate pair; send whole characters");
  }
  if (name === "utf-8") return new TextEncoder().encode(text);
  if (name.startsWith("utf-16")) {
    const view = new DataView(new ArrayBuffer(text.length * 2));
    for (let at = 0; at < text.length; at++) {
      view.setUint16(at * 2, text.charCodeAt(at), name === "utf-16le");
    }
    return new Uint8Array(view.buffer);
  }
  const table = tableOf(name);
  const bytes = new Uint8Array(text.length * 2);
  let length = 0;
  for (const char of text) {
    const spelling = table.get(char);
    if (!spelling) {
      throw new Failure(
        `its encoding, ${name}, cannot hold ${
          JSON.stringify(char)
        }; leave that out, or write a new file`,
      );
    }
    for (const byte of spelling) bytes[length++] = byte;
  }
  return bytes.subarray(0, length);
}

/** The platform only decodes legacy encodings, so its decoder is asked what each spelling means. */
function tableOf(name: string): Map<string, number[]> {
  const known = tables.get(name);
  if (known) return known;
  const table = new Map<string, number[]>();
  const decoder = new TextDecoder(name);
  function learn(bytes: number[]): boolean {
    const char = decoder.decode(new Uint8Array(bytes));
    if (char === "\ufffd" || [...char].length !== 1) return false;
    if (!table.has(char)) table.set(char, bytes);
    return true;
  }
  for (let lead = 0; lead < 256; lead++) {
    if (learn([lead])) continue;
    for (let trail = 0x40; trail < 256; trail++) learn([lead, trail]);
  }
  tables.set(name, table);
  return table;
}
