import { quote } from "../../failure.ts";
import { explain } from "./errors.ts";
import { readableFiles } from "./files.ts";
import type { Scope } from "./scope.ts";
import { copy, move } from "./transfer.ts";
import type { WritableFiles } from "./types.ts";
import { createDirectory, edit, write } from "./write.ts";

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
