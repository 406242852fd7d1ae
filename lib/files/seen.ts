/** Remembers what each client last read of a file, which tells a write-back from a new text. */

import { ExpiringMap } from "../base/expiring_map.ts";
import type { Scope } from "./scope.ts";
import { stampOf } from "./version.ts";

/** A line and a column, both from 1. */
export interface Position {
  offset: number;
  column?: number;
}

/** One result of reading a file's own text. */
export interface SeenPage {
  /** As the client got it, with masks. */
  text: string;
  /** As it was asked for. A negative offset counts from the end. */
  from: Position;
  /** Absent if the page reached the end. */
  next: Position | undefined;
}

/** The pages that a client has read of one state of a file. */
export interface Seen {
  stamp: string;
  pages: SeenPage[];
  /** What it read of earlier states, and may still be working from. */
  earlier: string[];
  /** The characters in `pages` and `earlier`. */
  weight: number;
}

const CAPACITY_CHARS = 8 << 20;
/** Further pages count as read, but their text is not kept. */
const FILE_CHARS = 2 << 20;

const seen = new ExpiringMap<Seen>({ lifeMs: 86_400_000, capacity: CAPACITY_CHARS });

export function sawText(
  scope: Scope,
  { real, info, ...page }: SeenPage & { real: string; info: Deno.FileInfo },
): void {
  if (!scope.locator.roots.some(({ writable }) => writable)) return;
  const stamp = stampOf(info);
  const known = lastSeen(scope, real);
  const isWhole = page.from.offset === 1 && (page.from.column ?? 1) === 1 && !page.next;
  const entry = known?.stamp === stamp && !isWhole
    ? known
    : fresh(stamp, isWhole ? undefined : known);
  const text = entry.weight < FILE_CHARS ? page.text : "";
  entry.pages.push({ ...page, text });
  entry.weight += text.length + 64;
  keep(scope, real, entry);
}

function fresh(stamp: string, last: Seen | undefined): Seen {
  const texts = last ? [...firstUnseen(last) ? last.earlier : [], ...readsOf(last)] : [];
  let weight = 0;
  const earlier = texts.reverse().filter(({ length }) =>
    weight + length < FILE_CHARS / 2 && (weight += length)
  );
  return { stamp, pages: [], earlier: earlier.reverse(), weight };
}

/** What a write-back may repeat: all the pages, or the last alone. */
export function readsOf({ pages }: Seen): string[] {
  const texts = [...new Set(pages.map(({ text }) => text))];
  return texts.length > 1 ? [texts.join(""), pages.at(-1)!.text] : texts;
}

export function keep({ client }: Scope, real: string, entry: Seen): void {
  seen.set(`${client.id}\0${real}`, entry, entry.weight + 512);
}

export function lastSeen({ client }: Scope, real: string): Seen | undefined {
  return seen.get(`${client.id}\0${real}`);
}

/** The first place that no page has shown, if there is one. */
export function firstUnseen({ pages }: Seen): Position | undefined {
  const compare = (a: Position, b: Position): number =>
    a.offset - b.offset || (a.column ?? 1) - (b.column ?? 1);
  // A tail that is shorter than was asked for is the whole file.
  const startOf = ({ from, text, next }: SeenPage): Position =>
    from.offset > 0 ? from : {
      offset: !next && text.trimEnd().split("\n").length < -from.offset ? 1 : Infinity,
    };
  let reached: Position = { offset: 1 };
  const spans = pages.map((page) => ({ from: startOf(page), next: page.next }));
  for (const { from, next } of spans.sort((a, b) => compare(a.from, b.from))) {
    if (compare(from, reached) > 0) break;
    if (!next) return undefined;
    if (compare(next, reached) > 0) reached = next;
  }
  return reached;
}
