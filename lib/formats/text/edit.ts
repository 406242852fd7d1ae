/**
 * Edits text in place in its bytes. Only the span that differs is encoded, so whatever the decoder
 * could not read, and every line ending outside that span, stays as it was.
 */

import { concat } from "../../base/bytes.ts";
import { Failure, quote } from "../../base/failure.ts";
import { findSecrets, hasMask, type Secret } from "../../secrets/find.ts";
import { decode, type Encoding } from "./encoding.ts";
import { normalizeNewlines } from "./stream.ts";
import { encode } from "./to_bytes.ts";

/** One replacement in a file. */
export interface Edit {
  /** The text to replace. It must occur exactly once. Any line ending matches any other. */
  oldText: string;
  /** What takes its place. */
  newText: string;
}

export interface TextFile {
  /** The bytes after the byte-order mark. */
  body: Uint8Array;
  encoding: Encoding;
}

export const MASK_IN_WRITE = "the new text holds a [masked:…] marker, which would take the place " +
  "of a real secret; use edit_file on the text around the secret";

/** The line ending that most lines of a text have, if it has any. */
export function usualNewline(text: string): string | undefined {
  const counts = Object.entries(
    Object.groupBy(text.slice(0, 1 << 20).match(/\r\n?|\n/g) ?? [], String),
  );
  return counts.sort(([, a], [, b]) => b!.length - a!.length)[0]?.[0];
}

export function withNewline(text: string, newline: string | undefined): string {
  return newline === undefined ? text : normalizeNewlines(text).replaceAll("\n", newline);
}

/** Returns the new body. With `guardSecrets`, an edit can neither find, change nor uncover one. */
export function applyEdit(file: TextFile, edit: Edit & { guardSecrets: boolean }): Uint8Array {
  const { body, encoding: { name } } = file;
  const raw = decode(body, name);
  const text = normalizeNewlines(raw);
  const [oldText, newText] = [normalizeNewlines(edit.oldText), normalizeNewlines(edit.newText)];
  const secrets = edit.guardSecrets ? findSecrets(text) : [];
  if (secrets.length > 0 && hasMask(newText)) throw new Failure(MASK_IN_WRITE);
  const at = findOnce(text, oldText, secrets);

  const [head, tail] = sharedEnds(oldText, newText);
  const [from, to] = [rawIndex(raw, at + head), rawIndex(raw, at + oldText.length - tail)];
  const newline = /\r\n?|\n/.exec(raw.slice(from))?.[0] ?? usualNewline(raw);
  const inserted = withNewline(newText.slice(head, newText.length - tail), newline);
  const start = byteLength(body, from, name);
  const end = start + byteLength(body.subarray(start), to - from, name);
  const edited = concat([body.subarray(0, start), encode(inserted, name), body.subarray(end)]);

  const result = normalizeNewlines(decode(edited, name));
  if (result !== text.slice(0, at) + newText + text.slice(at + oldText.length)) {
    throw new Failure(
      "the new text would fuse with a stray byte or CR beside it; include that in the edit",
    );
  }
  if (secrets.length > 0) {
    const shift = newText.length - oldText.length;
    const still = findSecrets(result);
    const uncovered = secrets.some(({ start, end }) => {
      const moved = start >= at ? shift : 0;
      return !still.some((one) => one.start <= start + moved && one.end >= end + moved);
    });
    if (uncovered) {
      throw new Failure("the edit would uncover a masked secret; leave the text beside it");
    }
  }
  return edited;
}

function findOnce(text: string, oldText: string, secrets: Secret[]): number {
  if (oldText === "") throw new Failure("old_text is empty; give the text to replace");
  const found: number[] = [];
  for (
    let at = text.indexOf(oldText);
    at !== -1 && found.length < 1000;
    at = text.indexOf(oldText, at + 1)
  ) {
    // Were a match inside a secret to count, edits could guess it a character at a time.
    if (!secrets.some(({ start, end }) => at < end && at + oldText.length > start)) found.push(at);
  }
  if (found.length === 1) return found[0];
  if (found.length > 1) {
    const lines = found.slice(0, 5).map((at) => text.slice(0, at).split("\n").length).join(", ");
    const times = found.length === 1000 ? "1000 or more" : found.length;
    throw new Failure(`old_text occurs ${times} times, from lines ${lines}; add text around it`);
  }
  if (hasMask(oldText)) {
    throw new Failure("old_text holds a [masked:…] marker; match only the text before or after it");
  }
  throw new Failure(`old_text was not found; ${nearestLine(blankOut(text, secrets), oldText)}`);
}

function blankOut(text: string, secrets: Secret[]): string {
  const kept = secrets.map(({ start }, at) => text.slice(secrets[at - 1]?.end ?? 0, start));
  return [...kept, text.slice(secrets.at(-1)?.end ?? 0)].join("[masked]");
}

/** Points at the line that shares the most letter pairs with the first line that does not match. */
function nearestLine(text: string, oldText: string): string {
  const pairs = (line: string): Set<string> => {
    const trimmed = line.trim().slice(0, 200);
    return new Set(Array.from(trimmed, (_, at) => trimmed.slice(at, at + 2)));
  };
  const lines = text.split("\n", 100_000);
  const present = new Set(lines);
  const asked = oldText.split("\n").filter((line) => line.trim());
  const wanted = pairs(asked.find((line) => !present.has(line)) ?? asked[0] ?? "");
  let best = { score: 0, at: -1 };
  for (const [at, line] of lines.entries()) {
    const own = pairs(line);
    const score = own.intersection(wanted).size / (own.size + wanted.size);
    if (score > best.score) best = { score, at };
  }
  if (best.at === -1) return "no line is like it; read the file again";
  return `the nearest is line ${best.at + 1}: ${quote(lines[best.at])}; copy the text exactly`;
}

/** How much two texts share at their start and at their end, in whole characters. */
function sharedEnds(a: string, b: string): [head: number, tail: number] {
  const most = Math.min(a.length, b.length);
  let head = 0;
  while (head < most && a[head] === b[head]) head++;
  if (/[\ud800-\udbff]/.test(a[head - 1] ?? "")) head--;
  let tail = 0;
  while (tail < most - head && a.at(-1 - tail) === b.at(-1 - tail)) tail++;
  if (tail > 0 && /[\udc00-\udfff]/.test(a.at(-tail)!)) tail--;
  return [head, tail];
}

/** Maps an index in the normalised text to the text with its CRLFs. */
function rawIndex(raw: string, index: number): number {
  for (let at = raw.indexOf("\r\n"); at !== -1 && at < index; at = raw.indexOf("\r\n", at + 2)) {
    index++;
  }
  return index;
}

/** How many bytes spell the first `chars` characters. A cut character decodes as one more. */
function byteLength(bytes: Uint8Array, chars: number, name: string): number {
  let low = Math.min(chars, bytes.length);
  let high = Math.min(chars * 4, bytes.length);
  const fits = (length: number): boolean => decode(bytes.subarray(0, length), name).length <= chars;
  // In ASCII the answer is `low`, so that is tried before the search.
  if (low < high && !fits(low + 1)) return low;
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (fits(middle)) low = middle;
    else high = middle - 1;
  }
  return low;
}
