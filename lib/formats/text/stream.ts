import type { Source } from "../source.ts";
import { type Encoding, guessEncoding, SAMPLE_BYTES } from "./encoding.ts";
import { decode, type Decoder, decoderOf } from "./encodings/decoder.ts";
import { announcedShifting } from "./encodings/iso_2022.ts";

export function normalizeNewlines(text: string): string {
  return text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text;
}

/** Decodes a source piece by piece, with every line ending as "\n". */
export class TextStream {
  /** A file that began as ASCII settles on an encoding at its first other byte. */
  encoding: Encoding;
  readonly #source: Source;
  #position: number;
  #decoder: Decoder | undefined;
  #afterReturn = false;
  /** For each piece after the first, which the source may still hold. */
  #spare: Uint8Array | undefined;

  constructor(source: Source, { encoding, position }: { encoding: Encoding; position?: number }) {
    this.#source = source;
    this.encoding = encoding;
    this.#position = position ?? encoding.bom;
  }

  get done(): boolean {
    return this.#position >= this.#source.size;
  }

  async next(): Promise<string> {
    const start = this.#position;
    const bytes = this.#source.read(start, SAMPLE_BYTES, this.#spare);
    // A short read means that the file has shrunk.
    this.#position = bytes.length < SAMPLE_BYTES ? this.#source.size : start + bytes.length;
    if (!this.done) this.#spare ??= new Uint8Array(SAMPLE_BYTES);
    let text: string;
    if (this.encoding.basis === "ascii") {
      text = decode(bytes, "utf-8");
      const settled = await this.#settle(text, { bytes, start });
      if (settled) {
        this.encoding = settled;
        this.#position = start;
        return this.next();
      }
    } else if (this.done && !this.#decoder) text = decode(bytes, this.encoding.name);
    else {
      this.#decoder ??= decoderOf(this.encoding.name);
      text = this.#decoder.decode(bytes, { stream: !this.done });
    }
    const splitPair = this.#afterReturn && text.startsWith("\n");
    this.#afterReturn = text.endsWith("\r");
    return normalizeNewlines(splitPair ? text.slice(1) : text);
  }

  /** The encoding, if this piece of a file that was ASCII so far shows it. */
  async #settle(
    text: string,
    { bytes, start }: { bytes: Uint8Array; start: number },
  ): Promise<Encoding | undefined> {
    if (text.length !== bytes.length || text.includes("\ufffd")) {
      const first = start + bytes.findIndex((byte) => byte > 0x7f);
      const sample = this.#source.read(Math.max(start, first - 1024), SAMPLE_BYTES);
      return await guessEncoding(sample, this.encoding.name);
    }
    // An escape that the end of the piece cuts in two is judged with its rest.
    const rest = text.slice(-3).includes("\x1b") ? this.#source.read(this.#position, 3) : [];
    const name = announcedShifting(text + String.fromCharCode(...rest));
    return name ? { name, bom: 0, basis: "certain" } : undefined;
  }
}
