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
