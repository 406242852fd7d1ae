import { Failure } from "../../base/failure.ts";
import { compileNameOrPath } from "../../base/glob.ts";
import { causeOf } from "../../base/system_error.ts";
import { documentKind } from "../../formats/documents/kind.ts";
import { detectEncoding, SAMPLE_BYTES } from "../../formats/text/encoding.ts";
import { TextStream } from "../../formats/text/stream.ts";
import { OpenFile } from "../open_file.ts";
import type { Scope } from "../scope.ts";
import { type Place, verifiedStat } from "../verify.ts";
import { walk } from "../walk.ts";
import { compileMatcher, TOO_SLOW } from "./matcher.ts";
import type { SearchStep, TextQuery } from "./query.ts";
import { scan } from "./scan.ts";

/** One slow file may hold a freak line. Several mean that the pattern is at fault. */
const MAX_SLOW_FILES = 3;

export async function* search(
  scope: Scope,
  path: string,
  query: TextQuery,
): AsyncGenerator<SearchStep> {
  const { locator, checkpoint } = scope;
  const start = locator.locate(path);
  const matcher = await compileMatcher(query);

  async function* searchFile(place: Place, path: string): AsyncGenerator<SearchStep, boolean> {
    using file = OpenFile.open(place);
    const head = file.read(0, SAMPLE_BYTES);
    const encoding = documentKind(path, head) === "pdf" ? undefined : await detectEncoding(head);
    if (!encoding) return false;
    const steps = scan(new TextStream(file, { encoding }), {
      matcher,
      context: query.context ?? 0,
      firstLine: query.from?.path === path ? query.from.line : 1,
      mask: scope.maskSecrets,
    });
    for await (const step of steps) {
      yield { path, ...step };
      await checkpoint();
    }
    return true;
  }

  if (!verifiedStat(start).isDirectory) {
    if (yield* searchFile(start, locator.display(start.real))) return;
    throw new Failure("it is not a text file; read_file reads documents and images");
  }

  const wanted = query.glob ? compileFilter(query.glob) : undefined;
  let slowFiles = 0;
  for await (const entry of walk(scope, start, { skipIgnored: true, from: query.from?.path })) {
    const { path, absolutePath: real } = entry;
    const nothing: SearchStep = { path, lines: [], nextLine: 1 };
    const isWanted = entry.type === "file" && wanted?.(entry.names) !== false;
    if (!isWanted || matcher.mayBeInFile?.(real) === false) {
      yield nothing;
      continue;
    }
    try {
      yield* searchFile({ real, base: start.base }, path);
    } catch (error) {
      scope.signal.throwIfAborted();
      const problem = causeOf(error);
      if (!problem || error === TOO_SLOW && ++slowFiles === MAX_SLOW_FILES) throw error;
      yield { ...nothing, problem };
    }
  }
}

function compileFilter(glob: string): (names: string[]) => boolean {
  const excludes = glob.startsWith("!");
  const test = compileNameOrPath(excludes ? glob.slice(1) : glob);
  return (names) => excludes ? !names.some((_, at) => test(names, at + 1)) : test(names);
}
