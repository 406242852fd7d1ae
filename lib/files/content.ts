/** Which part of a file to read. */
export interface ReadOptions {
  /** The first line, from 1. A negative one counts from the end. 1 by default. */
  offset?: number;
  /** The first character of that line, from 1. 1 by default. */
  column?: number;
  /** The most lines. As many as fit by default. */
  limit?: number;
  /** The most characters. `limits.resultChars` by default, and never more. */
  maxChars?: number;
}

/** A page of a text file or a document, or a whole file of another type. */
export type FileContent =
  | {
    type: "text";
    /** Decoded, with "\n" line ends and with secrets masked. */
    text: string;
    /** The encoding, if it had to be guessed. */
    guessedEncoding?: string;
    /** The options that read on, unless this is the last page. */
    next?: { offset: number; column: number };
  }
  | {
    type: "image" | "audio" | "binary";
    mimeType: string;
    size: number;
    /** Absent if the file is over `limits.mediaBytes`, or holds a secret. */
    bytes?: Uint8Array;
  };
