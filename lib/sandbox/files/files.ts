import { Failure, quote } from "../../failure.ts";
import { basename } from "../../path.ts";
import { causeOf, explain, NOT_FOUND } from "./errors.ts";
import { describe, read } from "./read.ts";
import type { Scope } from "./scope.ts";
import type { Files } from "./types.ts";
import { walk } from "./walk.ts";

/** The `read` capability. What a first read does not need is loaded on use. */
export function readableFiles(scope: Scope): Files {
  const { locator } = scope;
  const rethrow = (verb: string, path: string) => (error: unknown): never => {
    throw explain(withRootHint(error, path, locator.roots[0]?.path), `${verb} ${quote(path)}`);
  };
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

/** People and models often begin a relative path with the name of the folder that it starts in. */
function withRootHint(error: unknown, path: string, root: string = ""): unknown {
  const name = basename(root);
  if (!name || path.split("/", 1)[0] !== name || causeOf(error) !== NOT_FOUND) return error;
  return new Failure(
    `it does not exist; a relative path starts inside ${quote(root)}, so leave out ${quote(name)}`,
  );
}
