import type { Source } from "../source.ts";
import { decode, type Encoding, guessEncoding, SAMPLE_BYTES } from "./encoding.ts";

export function normalizeNewlines(text: string): string {
  return text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text;
}

/** Decodes a source piece by piece, with every line ending as "\n". */
export class TextStream {
  /** A file that began as ASCII settles on an encoding at its first other byte. */
  encoding: Encoding;
  readonly #source: Source;
  #position: number;
  #decoder: TextDecoder | undefined;
  #afterReturn = false;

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
    const bytes = this.#source.read(start, SAMPLE_BYTES);
    // A short read means that the file has shrunk.
    this.#position = bytes.length < SAMPLE_BYTES ? this.#source.size : start + bytes.length;
    let text: string;
    if (this.encoding.basis === "ascii") {
      text = decode(bytes, "utf-8");
      if (text.length !== bytes.length || text.includes("\ufffd")) {
        const first = start + bytes.findIndex((byte) => byte > 0x7f);
        const sample = this.#source.read(Math.max(start, first - 1024), SAMPLE_BYTES);
        this.encoding = await guessEncoding(sample);
        this.#position = start;
        return this.next();
      }
    } else if (this.done && !this.#decoder) text = decode(bytes, this.encoding.name);
    else {
      this.#decoder ??= new TextDecoder(this.encoding.name, { ignoreBOM: true });
      text = this.#decoder.decode(bytes, { stream: !this.done });
    }
    const splitPair = this.#afterReturn && text.startsWith("\n");
    this.#afterReturn = text.endsWith("\r");
    return normalizeNewlines(splitPair ? text.slice(1) : text);
  }
}
