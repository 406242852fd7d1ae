import { quote } from "../../failure.ts";
import { explain } from "./errors.ts";
import { describe, read } from "./read.ts";
import type { Scope } from "./scope.ts";
import type { Files } from "./types.ts";
import { walk } from "./walk.ts";

/** The `read` capability. What a first read does not need is loaded on use. */
export function readableFiles(scope: Scope): Files {
  const { locator } = scope;
  return {
    roots: locator.roots.map(({ path }) => path),
    read: (path, options = {}) => read(scope, path, options).catch(rethrow("read", path)),
    info: (path) => describe(scope, path).catch(rethrow("describe", path)),
    async *walk(path, options = {}): ReturnType<Files["walk"]> {
      try {
        yield* walk(scope, locator.locate(path), options);
      } catch (error) {
        rethrow("list", path)(error);
      }
    },
    async *search(path, query): ReturnType<Files["search"]> {
      try {
        yield* (await import("./search.ts")).search(scope, path, query);
      } catch (error) {
        rethrow("search", path)(error);
      }
    },
    watch: async (path, changed) =>
      (await import("./watch.ts")).watch(scope, path, changed).catch(rethrow("watch", path)),
  };
}

function rethrow(verb: string, path: string): (error: unknown) => never {
  return (error) => {
    throw explain(error, `${verb} ${quote(path)}`);
  };
}
