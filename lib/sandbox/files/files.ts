import { quote } from "../../failure.ts";
import { explain } from "./errors.ts";
import { describe, read } from "./read.ts";
import type { Scope } from "./scope.ts";
import { search } from "./search.ts";
import { copy, move } from "./transfer.ts";
import type { Files, WritableFiles } from "./types.ts";
import { walk } from "./walk.ts";
import { watch } from "./watch.ts";
import { createDirectory, edit, write } from "./write.ts";

/** The end of the queue of changes. One queue for all paths also orders a move against an edit. */
let lastChange: Promise<unknown> = Promise.resolve();

/** The `read` capability. */
export function readableFiles(scope: Scope): Files {
  const { locator } = scope;
  return {
    roots: locator.roots.map(({ path }) => path),
    read: (path, options = {}) =>
      read(scope, path, options).catch((error) => rethrow(error, `read ${quote(path)}`)),
    info: (path) =>
      describe(scope, path).catch((error) => rethrow(error, `describe ${quote(path)}`)),
    walk: (path, options = {}) =>
      explained(`list ${quote(path)}`, () => walk(scope, locator.locate(path), options)),
    search: (path, query) => explained(`search ${quote(path)}`, () => search(scope, path, query)),
    watch: (path, changed) =>
      watch(scope, path, changed).catch((error) => rethrow(error, `watch ${quote(path)}`)),
  };
}

/** The `write` capability. */
export function writableFiles(scope: Scope): WritableFiles {
  function change<T>(action: string, work: () => T | Promise<T>): Promise<T> {
    const done = lastChange.then(() => (scope.signal.throwIfAborted(), work()));
    lastChange = done.catch(() => {});
    return done.catch((error) => rethrow(error, action));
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

function rethrow(error: unknown, action: string): never {
  throw explain(error, action);
}

async function* explained<T>(action: string, start: () => AsyncIterable<T>): AsyncGenerator<T> {
  try {
    yield* start();
  } catch (error) {
    rethrow(error, action);
  }
}
