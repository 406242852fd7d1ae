// deno-lint-ignore-file no-control-regex -- control characters are what tells text from binary
/** Finds out how bytes spell text. */

export interface Encoding {
  /** A label that `TextDecoder` knows. */
  name: string;
  /** The length of the byte-order mark. */
  bom: number;
  /** `ascii`: nothing but ASCII was seen so far. `guessed`: it was inferred, and could be wrong. */
  basis: "certain" | "ascii" | "guessed";
}

/** How much of a file is looked at. */
export const SAMPLE_BYTES = 65_536;

export const UTF8: Encoding = { name: "utf-8", bom: 0, basis: "certain" };
const ASCII: Encoding = { ...UTF8, basis: "ascii" };

const lossyUtf8 = new TextDecoder("utf-8", { ignoreBOM: true });

/** Decodes bytes that start after any byte-order mark. Invalid ones become U+FFFD. */
export function decode(bytes: Uint8Array, name: string): string {
  return (name === "utf-8" ? lossyUtf8 : new TextDecoder(name, { ignoreBOM: true })).decode(bytes);
}

export function encodingFromBom(bytes: Uint8Array): Encoding | undefined {
  const marked = (name: string, bom: number): Encoding => ({ name, bom, basis: "certain" });
  if (bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf) return marked("utf-8", 3);
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return marked("utf-16be", 2);
  // With two more zero bytes it is the mark of UTF-32.
  if (bytes[0] === 0xff && bytes[1] === 0xfe && (bytes[2] !== 0 || bytes[3] !== 0)) {
    return marked("utf-16le", 2);
  }
}

/** The encoding of a file from its first bytes, or `undefined` if it is not text. */
export async function detectEncoding(sample: Uint8Array): Promise<Encoding | undefined> {
  const marked = encodingFromBom(sample);
  if (marked) return marked;
  const text = lossyUtf8.decode(sample);
  if (text.includes("\0") && !hasStrayZeros(text)) return unmarkedUtf16(sample);
  if (text.includes("\ufffd")) {
    return controlShare(text) > 0.03 ? undefined : await guessEncoding(sample);
  }
  return text.length === sample.length ? ASCII : UTF8;
}

/** The encoding of text that is known to have no mark and to agree with ASCII. */
export async function guessEncoding(sample: Uint8Array): Promise<Encoding> {
  if (decodes(sample, "utf-8")) return UTF8;
  const guess = (name: string): Encoding => ({ name, bom: 0, basis: "guessed" });
  const lossy = lossyUtf8.decode(sample);
  const broken = count(lossy, /\ufffd/g);
  // Well-formed sequences are rare by chance, so a majority of them means damaged UTF-8.
  if (count(lossy, /[^\0-\x7f]/g) - broken > broken) return guess("utf-8");

  const { default: chardet } = await import("chardet");
  const candidates = chardet.analyse(sample)
    .filter(({ name }) => !/^(?:UTF|ISO-2022|ASCII)/.test(name) && decodes(sample, name))
    .map(({ name, confidence }) => ({ name: new TextDecoder(name).encoding, confidence }));
  // Accented Latin letters stand alone among ASCII ones. Other scripts come in runs.
  const western = decode(sample, "windows-1252");
  const isLatin = count(western, /[^\0-\x7f](?=.?[^\0-\x7f].?[^\0-\x7f])(?![a-z])/g) * 4 <
    count(western, /[^\0-\x7f]/g);
  const latin = /^(?:windows-125[024]|iso-8859-2)$/;
  const best = candidates.find(({ name }) => latin.test(name) === isLatin);
  const usual = candidates.find(({ name }) => name === "windows-1252")?.confidence ?? 0;
  // Short samples say little, so the most common encoding wins unless it is clearly beaten.
  return guess(best && (!isLatin || best.confidence > usual + 15) ? best.name : "windows-1252");
}

/** Decodes a configuration file without guessing: UTF-8 or UTF-16, or else `undefined`. */
export function decodeSetting(bytes: Uint8Array): string | undefined {
  const { name, bom } = encodingFromBom(bytes) ?? unmarkedUtf16(bytes) ?? UTF8;
  try {
    const text = new TextDecoder(name, { fatal: true }).decode(bytes.subarray(bom));
    return text.includes("\0") ? undefined : text;
  } catch {
    return undefined;
  }
}

/** Exports leave the odd zero byte in text. An archive of texts has hundreds in each header. */
function hasStrayZeros(text: string): boolean {
  return !text.includes("\ufffd") && count(text, /\0/g) <= 16 && controlShare(text) < 0.02;
}

/** In UTF-16 every ASCII character has a zero byte, always on the same side. */
function unmarkedUtf16(sample: Uint8Array): Encoding | undefined {
  const start = sample.subarray(0, 2048);
  const zeros = [0, 0];
  for (const [at, byte] of start.entries()) if (byte === 0) zeros[at % 2]++;
  const [fewer, more] = zeros.toSorted((a, b) => a - b);
  if (more === 0 || more < start.length / 10 || fewer > more / 10) return undefined;
  const name = zeros[1] === more ? "utf-16le" : "utf-16be";
  const isText = decodes(start, name) && controlShare(decode(start, name)) < 0.01;
  return isText ? { name, bom: 0, basis: "guessed" } : undefined;
}

function decodes(sample: Uint8Array, name: string): boolean {
  try {
    // A full sample may end in the middle of a character.
    new TextDecoder(name, { fatal: true }).decode(sample, { stream: sample.length >= 2048 });
    return true;
  } catch {
    return false;
  }
}

/** The share of control characters, other than those that logs and old documents use. */
function controlShare(text: string): number {
  return count(text, /[^\b-\r\x1a\x1b -\uffff]/g) / text.length;
}

function count(text: string, pattern: RegExp): number {
  return text.match(pattern)?.length ?? 0;
}
