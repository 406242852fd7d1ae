/** Compares the disk with what a change left there. */

import { attempt } from "../../base/attempt.ts";
import { exists } from "../../base/exists.ts";
import type { Checkpoint } from "../../base/pace.ts";
import { joined, partOf } from "../../formats/joined_source.ts";
import type { Source } from "../../formats/source.ts";
import { OpenFile } from "../open_file.ts";
import { digestOf, type Item, itemsAt, withDigests } from "../tree.ts";
import type { Place } from "../verify.ts";
import type { Effect } from "./record.ts";

/**
 * How much of each end stands for a large file that is appended to or moved. Reversing those
 * destroys nothing in its middle, so they need not read it.
 */
const SAMPLE_BYTES = { tail: 1 << 17, move: 1 << 22 };

export function printOf(
  source: Source,
  { kind, checkpoint }: { kind: keyof typeof SAMPLE_BYTES; checkpoint: Checkpoint },
): Promise<string> {
  const length = SAMPLE_BYTES[kind];
  const sample = source.size <= length * 2
    ? source
    : joined([partOf(source, 0, length), partOf(source, source.size - length)]);
  return digestOf(sample, checkpoint);
}

/** Whether the disk is as the effect leaves it. `data` is that of its record. */
export async function isInForce(
  effect: Effect,
  { data, checkpoint }: { data: Source | undefined; checkpoint: Checkpoint },
): Promise<boolean> {
  const { place } = effect;
  if (effect.kind === "swap") return await isTreeAt(place, { items: effect.after, checkpoint });
  const info = attempt(() => Deno.lstatSync(place.real));
  if (effect.kind === "move" && effect.print === undefined) return info !== undefined;
  if (!info?.isFile) return false;
  using file = OpenFile.open(place);
  const { kind } = effect;
  if (kind === "move") {
    return file.size === effect.size && await printOf(file, { kind, checkpoint }) === effect.print;
  }
  const { at, length, grows, lead } = effect;
  return file.size === at + (grows ? length : 0) &&
    await printOf(partOf(file, 0, at), { kind, checkpoint }) === lead &&
    (!grows || !data ||
      await digestOf(partOf(file, at), checkpoint) === await digestOf(data, checkpoint));
}

/** Whether it can be reversed with all that has been changed since, which the history then keeps. */
export async function isForcible(
  effect: Effect,
  { checkpoint }: { data: Source | undefined; checkpoint: Checkpoint },
): Promise<boolean> {
  const info = attempt(() => Deno.lstatSync(effect.place.real));
  if (effect.kind !== "tail") return effect.kind === "swap" || info !== undefined;
  const length = (info?.size ?? -1) - effect.at;
  const grown = { ...effect, grows: true, length };
  return length >= 0 && await isInForce(grown, { data: undefined, checkpoint });
}

async function isTreeAt(
  place: Place,
  { items, checkpoint }: { items: Item[]; checkpoint: Checkpoint },
): Promise<boolean> {
  if (!exists(place.real)) return items.length === 0;
  const wanted = new Map(items.map((item) => [item.path, item]));
  const found: Item[] = [];
  for await (const item of itemsAt(place, checkpoint)) {
    const { type, size } = wanted.get(item.path) ?? {};
    if (item.type !== type || item.size !== size) return false;
    found.push(item);
  }
  if (found.length !== items.length) return false;
  const digested = await withDigests(found, { place, checkpoint });
  return digested.every(({ path, sha256 }) => sha256 === wanted.get(path)!.sha256);
}
