import type { Edit } from "../../formats/text_edit.ts";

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

/** A file, a folder or a link. */
export interface FileEntry {
  /** Relative to the first root if it is inside that, and otherwise absolute. */
  path: string;
  /** The absolute path. */
  absolutePath: string;
  /** The names that lead to it from where a walk started. */
  names: string[];
  /** What it is. A walk does not follow links. */
  type: "file" | "directory" | "link" | "other";
  /** Its size in bytes, if details were asked for. */
  size?: number;
  /** When it last changed, if details were asked for. */
  modified?: Date;
}

/** All that is known of one path. */
export interface FileDetails extends FileEntry {
  /** When it was created, where the system records that. */
  created?: Date;
  /** Its Unix permission bits. */
  mode?: number;
  /** For a file: its text encoding, its kind of document, or its media type. */
  format?: string;
  /** Whether the policy allows changing it. */
  writable: boolean;
}

/** How to walk a folder. */
export interface WalkOptions {
  /** How many levels to visit. All by default. */
  depth?: number;
  /** Fill in sizes and times. Off by default. */
  details?: boolean;
  /** Leave out `.git`, `node_modules` and what `.gitignore` files ignore. Off by default. */
  skipIgnored?: boolean;
  /** The `path` of the entry to start at, to continue an earlier walk. */
  from?: string;
}

/** What to search for. */
export interface TextQuery {
  /** Literal text, unless `regex` is set. */
  pattern: string;
  /** Read the pattern as a JavaScript regular expression, tested on each line. */
  regex?: boolean;
  /** Fold case. */
  ignoreCase?: boolean;
  /** Search only files that match. A glob without a slash matches names at any depth. */
  glob?: string;
  /** How many lines to give before and after each hit. None by default. */
  context?: number;
  /** Where to start, to continue an earlier search. */
  from?: { path: string; line: number };
}

/** One step of a search: a file, or a part of a large one. Most steps find nothing. */
export interface SearchStep {
  /** The file. */
  path: string;
  /** The hits and their context. Long lines are trimmed. */
  lines: { number: number; text: string; isHit: boolean }[];
  /** The line at which a search could continue after this step. */
  nextLine: number;
  /** Why the file could not be searched, if it could not. */
  problem?: string;
}

/**
 * The granted folders, for reading. Paths are contained by their real location, denied files do not
 * appear, and secrets are masked. A refusal is a `Failure`.
 */
export interface Files {
  /** The real paths of the folders. Relative paths start at the first. */
  readonly roots: readonly string[];
  /** Reads one page of a file. */
  read(path: string, options?: ReadOptions): Promise<FileContent>;
  /** Describes a file or a folder. */
  info(path: string): Promise<FileDetails>;
  /** Visits what is in a folder, depth first and by name, with `.git` and `node_modules` last. */
  walk(path: string, options?: WalkOptions): AsyncIterable<FileEntry>;
  /** Searches a file, or the text files in a folder that are not ignored. */
  search(path: string, query: TextQuery): AsyncIterable<SearchStep>;
  /** Calls `changed` when a file changes, or a folder's tree gains or loses an entry. */
  watch(path: string, changed: () => void): Promise<void>;
}

/** The granted folders, for reading and writing. Nothing here deletes. */
export interface WritableFiles extends Files {
  /** Writes text, creating missing folders. The default mode, `create`, refuses an existing file. */
  write(
    path: string,
    options: { content: string; mode?: "create" | "overwrite" | "append" },
  ): Promise<void>;
  /** Applies all the edits in order, or none. Resolves to a unified diff. */
  edit(path: string, options: { edits: Edit[]; dryRun?: boolean }): Promise<string>;
  /** Moves a file or a folder to a path that does not exist yet. */
  move(source: string, destination: string): Promise<void>;
  /** Copies a file or a folder to a path that does not exist yet. */
  copy(source: string, destination: string): Promise<void>;
  /** Creates a folder and its parents. Resolves to `false` if it was already there. */
  createDirectory(path: string): Promise<boolean>;
}
