/**
 * A write-back is an overwrite that mostly repeats what the client last read of the file. The client
 * then believes that it is keeping the rest, so it must have seen all of the file as it is now.
 */

import { attempt } from "../../base/attempt.ts";
import { Failure } from "../../base/failure.ts";
import { decode, type Encoding } from "../../formats/text/encoding.ts";
import { normalizeNewlines } from "../../formats/text/stream.ts";
import { maskSecrets } from "../../secrets/find.ts";
import type { OpenFile } from "../open_file.ts";
import type { Scope } from "../scope.ts";
import { firstUnseen, keep, lastSeen, readsOf, sawText } from "../seen.ts";
import { stampAt, stampOf } from "../version.ts";

/** Lines, and in a long line its clauses or fields. */
const PIECE = /[^\n]{1,120}(?=\n|$)|[^\n.,;]{1,120}/g;

export function refuseBlindWriteBack(scope: Scope, { real, file, encoding, content }: {
  real: string;
  file: OpenFile;
  encoding: Encoding;
  content: string;
}): void {
  const seen = lastSeen(scope, real);
  if (!seen) return;
  const unseen = firstUnseen(seen);
  const isFresh = seen.stamp === stampOf(file.info);
  if (isFresh && unseen === undefined) return;
  const reads = readsOf(seen);
  const text = normalizeNewlines(content);
  const repeats = (read: string): boolean => mostlyRepeats(text, read);
  const repeatsEarlier = unseen !== undefined && seen.earlier.some(repeats);
  if (!repeatsEarlier && !reads.some(repeats)) return;
  if (isFresh && unseen && !repeatsEarlier) {
    const { offset, column = 1 } = unseen;
    throw new Failure(
      "only a part of it was read, and the rest would be lost; use edit_file, " +
        `or first read on from offset=${offset}${column > 1 ? ` column=${column}` : ""}`,
    );
  }
  // Saving a file without changing it also gives it a new stamp.
  if (!unseen && file.size <= reads[0].length * 4 + 4) {
    const now = normalizeNewlines(decode(file.read(encoding.bom, file.size), encoding.name));
    if (reads[0] === (scope.maskSecrets ? maskSecrets(now) : now)) return;
  }
  throw new Failure(
    "it has changed since it was read, and that change would be lost; " +
      "read all of it again, or use edit_file",
  );
}

/**
 * A client knows what it does itself, so its own change does not make its reads stale, and they
 * follow a file that it moves. Call this before the change, and what it returns after.
 */
export function followOwnChange(scope: Scope, paths: [from: string, to: string][]): () => void {
  const followed = paths.flatMap(([from, to]) => {
    const seen = lastSeen(scope, from);
    return seen ? [{ seen, to, isFresh: seen.stamp === stampAt(from) }] : [];
  });
  return () => {
    for (const { seen, to, isFresh } of followed) {
      keep(scope, to, { ...seen, stamp: isFresh && stampAt(to) || seen.stamp });
    }
  };
}

/** After an overwrite, the client knows the whole text. */
export function knowWholeText(scope: Scope, real: string, content: string): void {
  const info = lastSeen(scope, real) && attempt(() => Deno.lstatSync(real));
  if (!info) return;
  const text = normalizeNewlines(content);
  sawText(scope, { real, info, text, from: { offset: 1 }, next: undefined });
}

/** Half of the shorter text, and a tenth of the longer, so that a shared heading is not enough. */
function mostlyRepeats(content: string, read: string): boolean {
  const [fresh, old] = [content, read].map((text): string[] =>
    Array.from(text.matchAll(PIECE), ([piece]) => piece.trim())
  );
  const left = Map.groupBy(old, String);
  const weigh = (pieces: string[]): number => pieces.reduce((sum, { length }) => sum + length, 0);
  const byPieces = weigh(fresh.filter((piece) => left.get(piece)?.pop()));
  const [less, more] = [weigh(fresh), weigh(old)].sort((a, b) => a - b);
  const shared = Math.max(byPieces, sharedAtEnds(content.trim(), read.trim()));
  return shared > 0 && shared >= less / 2 && shared >= more / 10;
}

/** This finds what a text of one line keeps. */
function sharedAtEnds(a: string, b: string): number {
  const most = Math.min(a.length, b.length);
  let [head, tail] = [0, 0];
  while (head < most && a[head] === b[head]) head++;
  while (head + tail < most && a.at(-1 - tail) === b.at(-1 - tail)) tail++;
  return head + tail;
}
