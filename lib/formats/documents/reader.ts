/** What the reader of a document format gives. `table.ts` lists the readers. */

import type { Pixels } from "../images/pixels.ts";
import type { Source } from "../source.ts";
import type { Budget } from "./budget.ts";

/** The block that opens a page, a slide or the like. It lasts until the next one. */
export interface SectionStart {
  /** Sections are numbered from 1 in the order in which they come, so none may be left out. */
  section: "page" | "slide" | "sheet" | "section" | "cell";
  /** A sheet's name, or the title of a book's section. */
  name?: string;
  /** Its heading, such as `--- Page 3 of 9 ---`, and perhaps more. */
  text: string;
  /** Whether it is a scan, which the reader's `picture` can show. */
  isScan?: boolean;
}

/** Markdown, which an empty line sets off from the next block. An empty block is dropped. */
export type Block = string | SectionStart;

export interface ReaderOptions {
  /** Whether to give stored values in place of displayed ones, where the format has both. */
  raw: boolean;
  /** For a workbook too large to read whole: every sheet but this one gives its heading alone. */
  onlySheet?: string;
  /** The same for the pages of a PDF. With it, a document that has no text at all is no error. */
  onlyPages?: (page: number) => boolean;
}

/** An entry of an archive, or an attachment. */
export interface Member {
  /** With "/" between folders. */
  name: string;
  size?: number;
  /** What else a listing says of it. */
  remark?: string;
  /** An archive's listing outlives its call, so a `later` one brings its own source and budget. */
  bytes(later?: { source: Source; budget: Budget }): Promise<Uint8Array>;
}

/**
 * Reads one format. It leaves `bytes` as they were, counts what it unpacks and writes against the
 * budget, and throws a `Failure` with the cause and the way out. Secrets are masked afterwards.
 */
export interface Reader {
  blocks(bytes: Uint8Array, budget: Budget, options: ReaderOptions): Promise<Block[]>;
  /** The files inside it, which are listed after its blocks. */
  members?(source: Source, budget: Budget): Promise<Member[]>;
  /** The picture of a section that is a scan: pixels, or a JPEG or PNG file. */
  picture?(
    bytes: Uint8Array,
    budget: Budget,
    options: { page: number },
  ): Promise<Pixels | Uint8Array | undefined>;
}
