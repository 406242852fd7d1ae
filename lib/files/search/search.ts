import { Failure } from "../../base/failure.ts";
import { causeOf } from "../../base/system_error.ts";
import { bytesSource } from "../../formats/source.ts";
import { UTF8 } from "../../formats/text/encoding.ts";
import { OpenFile } from "../open_file.ts";
import { readingOf } from "../reading.ts";
import type { Scope } from "../scope.ts";
import { versionOf } from "../version.ts";
import { lacks } from "./glance.ts";
import { Lookahead } from "./lookahead.ts";
import { MARKS } from "./marks.ts";
import { type Matcher, TOO_SLOW } from "./matcher.ts";
import type { SearchStep } from "./query.ts";
import { landmarksOf } from "./scan.ts";
import { PART_BYTES, partsOf } from "./signature.ts";
import { skim } from "./skim.ts";
import { type Facts, hasExtract } from "./study.ts";
import type { Found } from "./survey.ts";
import { TextIndex, type Want } from "./text_index.ts";

/** One slow file may hold a freak line. Several mean that the pattern is at fault. */
const MAX_SLOW_FILES = 3;

export const NO_TEXT: Failure = new Failure(
  "it is not a text file or a document; read_file shows images",
);

export interface SearchOptions {
  matcher: Matcher;
  context: number;
  /** The line to start at, in the file that has this cursor. */
  from?: { cursor: string; line: number };
  /** When to stop waiting for a document. */
  until: number;
  /** Whether the one file was asked for by name. */
  isNamed: boolean;
}

export interface Step extends Pick<SearchStep, "lines" | "nextLine" | "problem"> {
  file: Found;
  /** Absent if it was not wanted, or is still being read. */
  facts?: Facts;
  /** Whether its text was gone through, as its signature did not rule it out. */
  isScanned?: boolean;
}

/** Searches the wanted files. Each entry gives a step at least, so that a caller can stop there. */
export async function* search(
  scope: Scope,
  files: Iterable<Found | undefined>,
  options: SearchOptions,
): AsyncGenerator<Step> {
  const { matcher, from, until, isNamed } = options;
  const index = await TextIndex.of(scope);
  const patience = { signal: scope.signal, until };
  const learn = (place: Found): Promise<Facts | undefined> =>
    index.learn(scope, { place, patience });
  const forSignature: Want = { takesRaw: matcher.rawCue !== undefined, isNamed };
  const forText: Want = { ...forSignature, needsExtract: true };
  const isCandidate = (facts: Facts): boolean =>
    (facts.kind === "text" || hasExtract(facts)) &&
    (!facts.signature || matcher.mayBeIn(facts.signature));
  let slowFiles = 0;
  const team = files instanceof Lookahead && !isNamed
    ? index.team(scope, { files, until, takesRaw: forSignature.takesRaw })
    : undefined;
  try {
    for (const file of files) {
      const pause = scope.checkpoint();
      if (pause) await pause;
      if (!file) continue;
      const nextLine = file.cursor === from?.cursor ? from.line : 1;
      if (!file.isWanted) {
        yield { file, lines: [], nextLine };
        continue;
      }
      const wait = team?.prepare(file);
      if (wait) await wait;
      let facts = index.recall(file.real, forSignature, team?.claim(file)) ?? await learn(file);
      if (facts && hasExtract(facts) && !facts.extract && isCandidate(facts)) {
        facts = index.recall(file.real, forText) ?? await learn(file);
      }
      const step = { file, facts, lines: [], nextLine };
      if (!facts || !isCandidate(facts)) {
        yield { ...step, problem: facts?.problem };
        continue;
      }
      if (facts.kind === "text" && !isNamed && lacks(file.real, matcher)) {
        yield { ...step, isScanned: true };
        continue;
      }
      try {
        yield* searchFile(scope, step, options);
      } catch (error) {
        scope.signal.throwIfAborted();
        const problem = causeOf(error);
        if (!problem || error === TOO_SLOW && ++slowFiles === MAX_SLOW_FILES) throw error;
        yield { ...step, problem };
      }
    }
  } finally {
    index.flush();
  }
}

async function* searchFile(
  scope: Scope,
  { file, facts, nextLine: firstLine }: Step,
  { matcher, context }: SearchOptions,
): AsyncGenerator<Step> {
  const { checkpoint } = scope;
  const { extract } = facts!;
  using open = extract ? undefined : OpenFile.open(file);
  const text = extract
    ? { source: bytesSource(extract.bytes), encoding: UTF8 }
    : await readingOf(scope, open!, file.real);
  if (!text) throw NO_TEXT;
  const stamp = open ? versionOf(open.info) : facts!.version;
  const version = stamp && `${stamp} ${text.source.size} ${file.real}`;
  const landmarks = landmarksOf(text.source.size > PART_BYTES ? version : undefined);
  const mask = scope.maskSecrets && !extract;
  const { isClean, isRaw, signature }: Partial<Facts> = stamp && stamp === facts!.version
    ? facts!
    : {};
  // Only a signature of the bytes themselves has the same parts as they have.
  const parts = isRaw ? partsOf(signature!) : undefined;
  const marks = extract && matcher.overlooksMarks ? MARKS : undefined;
  const options = {
    matcher,
    context,
    firstLine,
    mask,
    marks,
    isClean,
    parts,
    landmarks,
    checkpoint,
  };
  let isTold = false;
  for await (const step of skim(text, options)) {
    isTold = true;
    yield { file, facts, ...step, isScanned: true };
    await checkpoint();
  }
  // A skim may pass over every part. The file still counts as searched, and may hold a loose match.
  if (!isTold) yield { file, facts, lines: [], nextLine: firstLine, isScanned: true };
}

/** Reads files in the background, so that the search that goes on from here finds them known. */
export async function prepare(
  scope: Scope,
  { files, takesRaw }: { files: Iterable<Found | undefined>; takesRaw: boolean },
): Promise<void> {
  const index = await TextIndex.of(scope);
  index.chores.start(scope, async (scope) => {
    for (const place of files) {
      await scope.checkpoint();
      if (!place?.isWanted) continue;
      if (!index.recall(place.real, { takesRaw })) await index.learn(scope, { place });
      if (index.isFull) break;
    }
    index.flush();
  });
}
