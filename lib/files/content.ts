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
  /** Pages or slides, like `"3"`, `"3-5"` or `"1,4-"`. Lines keep their numbers. All by default. */
  pages?: string;
  /** The name of one sheet of a workbook. All by default. */
  sheet?: string;
  /** The name of an entry of a zip archive or of an attachment, to be read in place of the file. */
  member?: string;
  /** The encoding of a text, such as `"windows-1250"`. It is detected by default. */
  encoding?: string;
  /** Give a sheet's stored values, or the source of a mail, RTF or a notebook. Off by default. */
  raw?: boolean;
  /** Add `pictures` that a model can take, of an image or of scanned `pages`. Off by default. */
  fit?: boolean;
}

/** A page of a text file or a document, or a whole file of another type. */
export type FileContent =
  | {
    type: "text";
    /** Decoded, with "\n" line ends and with secrets masked. */
    text: string;
    /** The encoding, if it had to be guessed. */
    guessedEncoding?: string;
    /** Present if that guess is weak: the encodings, if any, that fit nearly as well. */
    otherEncodings?: string[];
    /** The scanned pages in this text, if `fit` and `pages` were given. A `note` says what each is. */
    pictures?: { parts: { mimeType: string; bytes: Uint8Array }[]; note: string }[];
    /** The options that read on, unless this is the last page. */
    next?: { offset: number; column: number };
  }
  | {
    type: "image" | "audio" | "binary";
    mimeType: string;
    size: number;
    /** Absent if the file is over `limits.mediaBytes`, or holds a secret. */
    bytes?: Uint8Array;
    /** In place of `bytes`, if `fit` was given: the image, or the parts of a long one. */
    pictures?: { parts: { mimeType: string; bytes: Uint8Array }[]; note: string }[];
    /** Why it cannot be shown and what to do about it, if more is known than its type. */
    advice?: string;
  };
