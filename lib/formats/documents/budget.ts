import { Failure } from "../../base/failure.ts";
import type { Checkpoint } from "../../base/pace.ts";

/** Bounds on the extraction of one document. */
export interface ExtractOptions {
  /** The most bytes to unpack, and also the most characters of text to produce. */
  maxBytes: number;
  /** Awaited between units of work. It may yield to the event loop, or throw to cancel. */
  checkpoint: Checkpoint;
  /** Whether to give a sheet's stored values, in place of the displayed ones. */
  raw?: boolean;
  /** The one sheet whose cells are wanted. */
  onlySheet?: string;
  /** The first and the last page whose text is wanted. */
  pageRange?: [number, number];
  /** Which members are left out of a listing. None by default. */
  isHidden?: (name: string) => boolean;
  /** What a listing says of how to read a member. */
  memberHint?: string;
  /** Whether a long text starts by saying which sections it has, and how to choose some. */
  hasOverview?: boolean;
}

/** The failure for a document whose structure is broken in the way `detail` says. */
export function damaged(detail: string): Failure {
  return new Failure(`it is damaged (${detail}); restore it or save it again from its application`);
}

/** The failure for a document that needs a password. */
export function encrypted(): Failure {
  return new Failure("it is encrypted; save a copy without the password and read that");
}

/**
 * What one extraction may still use. A small file can stand for a huge text, so each piece is
 * counted as it is made, before pieces are joined and take up memory.
 */
export class Budget {
  readonly maxBytes: number;
  readonly checkpoint: Checkpoint;
  #unpacked = 0;
  #written = 0;

  constructor(options: ExtractOptions) {
    this.maxBytes = options.maxBytes;
    this.checkpoint = options.checkpoint;
  }

  /** The failure for a document that is too large, with `cause` leading up to the limit. */
  exceeded(cause: string): Failure {
    return new Failure(
      `${cause} the limit of ${this.maxBytes} bytes; split it or raise limits.documentBytes`,
      { rule: "limits.documentBytes" },
    );
  }

  /** Counts bytes that were unpacked. */
  unpack(length: number): void {
    this.#unpacked += length;
    if (this.#unpacked > this.maxBytes) throw this.exceeded("it unpacks to more than");
  }

  /** Inflates a raw deflate stream as far as it goes. Gives nothing for corrupt data. */
  async inflate(packed: Uint8Array): Promise<Uint8Array | undefined> {
    const { constants, inflateRawSync } = await import("node:zlib");
    let bytes: Uint8Array;
    try {
      bytes = inflateRawSync(packed, {
        maxOutputLength: Math.min(this.maxBytes - this.#unpacked + 1, 2 ** 31 - 1),
        finishFlush: constants.Z_SYNC_FLUSH,
      });
    } catch (error) {
      if (error instanceof RangeError) this.unpack(Infinity);
      return undefined;
    }
    this.unpack(bytes.length);
    return bytes;
  }

  /** Counts characters that are about to be produced. */
  reserve(length: number, cause = "its text is longer than"): void {
    this.#written += length;
    if (this.#written > this.maxBytes) throw this.exceeded(cause);
  }

  /** Counts a piece of text and hands it back. */
  text(text: string): string {
    this.reserve(text.length);
    return text;
  }

  /**
   * Lays counted cells out as a Markdown table headed by the first row. Rows and cells may be
   * missing, and their padding is counted before it is built.
   */
  async table(rows: (string[] | undefined)[]): Promise<string> {
    const width = rows.reduce((most, row) => Math.max(most, row?.length ?? 0), 0);
    if (width === 0) return "";
    this.reserve(
      rows.length * width * 3,
      `a table with ${rows.length} rows and ${width} columns makes its text longer than`,
    );
    const lines: string[] = [];
    for (const [index, row] of rows.entries()) {
      if (index % 256 === 0) await this.checkpoint();
      // Line breaks stay, although Markdown would want <br>, so that multi-line keys get masked.
      const cells = Array.from(row ?? [], (cell = "") => {
        const escaped = cell.replaceAll("|", "\\|");
        this.reserve(escaped.length - cell.length);
        return ` ${escaped} |`;
      });
      lines.push(`|${cells.join("")}${"  |".repeat(width - cells.length)}`);
      if (index === 0) lines.push(`|${" --- |".repeat(width)}`);
    }
    return lines.join("\n");
  }
}
