import { Failure, quote } from "../base/failure.ts";
import { basename } from "../base/path.ts";
import { causeOf, explain, NOT_FOUND } from "../base/system_error.ts";
import type { FileContent, ReadOptions } from "./content.ts";
import type { FileDetails, FileEntry, WalkOptions } from "./entry.ts";
import { describe, read } from "./read.ts";
import type { Scope } from "./scope.ts";
import type { SearchStep, TextQuery } from "./search/query.ts";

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

/** Built-in tools need more than the library offers. A symbol keeps that out of its types. */
const SCOPE = Symbol("scope");

/** What a handler's `files` work within. */
export function scopeOf(files: Files): Scope {
  return (files as Files & { [SCOPE]: Scope })[SCOPE];
}

/** Completes the cause of an error into a message, such as `Cannot list "a": it does not exist`. */
export function explainFor(
  { locator }: Scope,
  [verb, path]: [verb: string, path: string],
): (error: unknown) => never {
  return (error) => {
    throw explain(withRootHint(error, path, locator.roots[0]?.path), `${verb} ${quote(path)}`);
  };
}

/** The `read` capability. What a first read does not need is loaded on use. */
export function readableFiles(scope: Scope): Files {
  const { locator } = scope;
  const rethrow = (verb: string, path: string): (error: unknown) => never =>
    explainFor(scope, [verb, path]);
  const files: Files & { [SCOPE]: Scope } = {
    [SCOPE]: scope,
    roots: locator.roots.map(({ path }) => path),
    read: (path, options = {}) => read(scope, path, options).catch(rethrow("read", path)),
    info: (path) => describe(scope, path).catch(rethrow("describe", path)),
    async *walk(path, options = {}): ReturnType<Files["walk"]> {
      try {
        yield* (await import("./walk.ts")).walk(scope, locator.locate(path), options);
      } catch (error) {
        rethrow("list", path)(error);
      }
    },
    async *search(path, query): ReturnType<Files["search"]> {
      try {
        yield* (await import("./search/search_tree.ts")).searchTree(scope, path, query);
      } catch (error) {
        rethrow("search", path)(error);
      }
    },
    watch: async (path, changed) =>
      (await import("./watch.ts")).watch(scope, path, changed).catch(rethrow("watch", path)),
  };
  return files;
}

/** People and models often begin a relative path with the name of the folder that it starts in. */
function withRootHint(error: unknown, path: string, root: string = ""): unknown {
  const name = basename(root);
  if (!name || path.split("/", 1)[0] !== name || causeOf(error) !== NOT_FOUND) return error;
  return new Failure(
    `it does not exist; a relative path starts inside ${quote(root)}, so leave out ${quote(name)}`,
  );
}
