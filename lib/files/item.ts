import { ExpiringMap } from "../base/expiring_map.ts";
import { sha256 } from "../base/sha256.ts";
import { type Format, identify } from "../formats/identify.ts";
import type { Source } from "../formats/source.ts";
import { SAMPLE_BYTES } from "../formats/text/encoding.ts";
import { OpenFile } from "./open_file.ts";
import { versionOf } from "./version.ts";

/** What is read: a file, or a member of one. */
export interface Item {
  source: Source;
  /** The real path. A member's name follows that of its file, as if that were a folder. */
  path: string;
  /** Changes whenever the bytes do. Without it, nothing is remembered of them. */
  version?: string;
  isMember?: boolean;
}

const CAPACITY = 96 << 20;
const ENTRY_BYTES = 1024;
const memory = new ExpiringMap<{ value: unknown; weight: number }>({
  lifeMs: 300_000,
  capacity: CAPACITY,
});

export function itemOf(source: Source, path: string): Item {
  // Whatever is asked of a small file is found as quickly as it is looked up.
  const isLarge = source instanceof OpenFile && source.size > SAMPLE_BYTES;
  return { source, path, version: isLarge ? versionOf(source.info) : undefined };
}

/** Gives a small item a version too, for work that can be far larger than it is. */
export async function withVersion(item: Item): Promise<Item> {
  const { source, version } = item;
  if (version !== undefined || source.size > SAMPLE_BYTES) return item;
  return { ...item, version: await sha256(source.read(0, source.size)) };
}

/**
 * Does work on some bytes once for each version of them, so that a page costs the same wherever it
 * lies and however many there are. `what` names the work and all else that its result depends on.
 */
export async function remember<T>(
  { version }: Pick<Item, "version">,
  { what, make, weigh }: { what: string; make(): T | Promise<T>; weigh?(value: T): number },
): Promise<T> {
  if (version === undefined) return await make();
  const key = `${version}\n${what}`;
  let entry = memory.get(key);
  if (!entry) {
    const value = await make();
    // The largest text is kept too, with room beside it for the little that leads to it.
    entry = { value, weight: Math.min(ENTRY_BYTES + (weigh?.(value) ?? 0), CAPACITY / 2.1) };
  }
  memory.set(key, entry, entry.weight);
  return entry.value as T;
}

export function formatOf(item: Item): Promise<Format> {
  const { source, path } = item;
  return remember(item, { what: `format ${path}`, make: () => identify(source, path) });
}
