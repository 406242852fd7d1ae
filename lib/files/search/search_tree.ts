/** The library's search: the text files of one folder, by JavaScript's expressions and strict globs. */

import { attempt } from "../../base/attempt.ts";
import { Failure } from "../../base/failure.ts";
import { compileNameOrPath } from "../../base/glob.ts";
import { FORMATS } from "../../formats/documents/table.ts";
import { identify } from "../../formats/identify.ts";
import { sniffType } from "../../formats/media.ts";
import { decode } from "../../formats/text/encoding.ts";
import { OpenFile } from "../open_file.ts";
import type { Scope } from "../scope.ts";
import { type Place, verifiedStat } from "../verify.ts";
import { descend, namesBetween } from "../walk.ts";
import { compileMatcher } from "./matcher.ts";
import type { SearchStep, TextQuery } from "./query.ts";
import { search } from "./search.ts";
import { hasExtract, placeOf } from "./study.ts";
import type { Found } from "./survey.ts";

const PACKED = Object.values(FORMATS).filter(({ container }) => container !== "text");

export async function* searchTree(
  scope: Scope,
  path: string,
  query: TextQuery,
): AsyncGenerator<SearchStep> {
  const { locator } = scope;
  const { glob, context = 0, from } = query;
  const start = locator.locate(path);
  if (query.pattern.includes("\n")) {
    throw new Failure("a match cannot span lines; search for one line");
  }
  const matcher = await compileMatcher({ ...query, isJavaScript: true });
  const shown = locator.display(start.real);
  const isNamed = !verifiedStat(start).isDirectory;
  if (isNamed && !await isText(start)) {
    throw new Failure("it is not a text file; read_file reads documents and images");
  }

  function* files(): Generator<Found> {
    if (isNamed) {
      return yield { ...start, path: shown, cursor: shown, type: "file", isWanted: true };
    }
    const wanted = glob ? compileFilter(glob) : undefined;
    const entries = descend(locator, { ...start, shown, names: [] }, {
      skipIgnored: true,
      from: from && namesBetween(start.real, locator.absolute(from.path)) || [],
      enters: () => true,
    });
    for (const { path, absolutePath: real, names, type } of entries) {
      // Extracting a document only to pass it over would be slow.
      const isWanted = type === "file" && wanted?.(names) !== false && !isPacked(real, start.base);
      yield { path, cursor: path, real, base: start.base, type, isWanted };
    }
  }

  const resume = from && { cursor: from.path, line: from.line };
  const steps = search(scope, files(), {
    matcher,
    context,
    from: resume,
    until: Infinity,
    isNamed,
  });
  for await (const { file, facts, lines: all, nextLine, problem } of steps) {
    // A step has no way to name an attachment.
    const lines = all.filter(({ number }) => !placeOf(facts?.extract, number).isInMember);
    if (problem && isNamed) throw new Failure(problem);
    // A document may go by any name.
    if (lines.length > 0 && hasExtract(facts!) && !await isText(file).catch(() => false)) continue;
    if (lines.length > 0) scope.touch(file.real, "read");
    yield { path: file.path, lines, nextLine, ...problem && { problem } };
  }
}

/** Whether a file is named as a document that is no text, and starts as one. */
function isPacked(real: string, base: string): boolean {
  if (!PACKED.some(({ names }) => names.test(real))) return false;
  return attempt(() => {
    using file = OpenFile.open({ real, base });
    const head = file.read(0, 512);
    return sniffType(head) !== undefined || decode(head, "latin1").startsWith("%PDF-");
  }) ?? false;
}

async function isText(place: Place): Promise<boolean> {
  using file = OpenFile.open(place);
  const format = await identify(file, place.real);
  return "document" in format
    ? FORMATS[format.document].container === "text"
    : "encoding" in format;
}

function compileFilter(glob: string): (names: string[]) => boolean {
  const excludes = glob.startsWith("!");
  const test = compileNameOrPath(excludes ? glob.slice(1) : glob);
  return (names) => excludes ? !names.some((_, at) => test(names, at + 1)) : test(names);
}
