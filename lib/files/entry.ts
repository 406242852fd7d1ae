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
