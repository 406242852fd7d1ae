import { quote } from "../../base/failure.ts";
import { explain } from "../../base/system_error.ts";
import type { Edit } from "../../formats/text/edit.ts";
import { type Files, readableFiles } from "../files.ts";
import type { Scope } from "../scope.ts";
import { copy, move } from "./transfer.ts";
import { createDirectory, edit, write } from "./write.ts";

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

/** The end of the queue of changes. One queue for all paths also orders a move against an edit. */
let lastChange: Promise<unknown> = Promise.resolve();

/** The `write` capability. */
export function writableFiles(scope: Scope): WritableFiles {
  function change<T>(action: string, work: () => T | Promise<T>): Promise<T> {
    const done = lastChange.then(() => (scope.signal.throwIfAborted(), work()));
    lastChange = done.catch(() => {});
    return done.catch((error) => Promise.reject(explain(error, action)));
  }
  return {
    ...readableFiles(scope),
    write: (path, options) => change(`write ${quote(path)}`, () => write(scope, path, options)),
    edit: (path, options) => change(`edit ${quote(path)}`, () => edit(scope, path, options)),
    move: (from, to) => change(`move ${quote(from)} to ${quote(to)}`, () => move(scope, from, to)),
    copy: (from, to) => change(`copy ${quote(from)} to ${quote(to)}`, () => copy(scope, from, to)),
    createDirectory: (path) => change(`create ${quote(path)}`, () => createDirectory(scope, path)),
  };
}
