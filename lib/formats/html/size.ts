/** What an element holds. Lengths are in characters. */
export interface Size {
  text: number;
  linked: number;
  /** Unlinked text in blocks that are long enough for a sentence, in code and in tables. */
  prose: number;
  /** Unlinked text that is not yet in a block. */
  loose: number;
  /** The kinds of part that it is or holds, as bits. */
  parts: number;
  /** Those that it holds. */
  inner: number;
  /** Of its text, without the white space. */
  hash: number;
}
