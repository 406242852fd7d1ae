/** Clears up after a server that was killed in a change, and finds out whether the change was made. */

import { attempt } from "../../base/attempt.ts";
import { sameFile } from "../../base/same_file.ts";
import { partOf } from "../../formats/joined_source.ts";
import type { Source } from "../../formats/source.ts";
import { foldName } from "../../policy/names.ts";
import { isInForce } from "../history/compare.ts";
import { type Effect, placesOf, reverseOf } from "../history/record.ts";
import type { Store, Summary } from "../history/store.ts";
import { OpenFile } from "../open_file.ts";
import type { Scope } from "../scope.ts";
import { digestOf } from "../tree.ts";
import { discard, pruneFolders } from "./atomic.ts";
import { truncate } from "./plans.ts";

/** Returns whether the change stands. One outside this server's grants is left to another. */
export async function settle(
  scope: Scope,
  store: Store,
  { id, status }: Summary,
): Promise<boolean> {
  using file = status === "begun" ? store.read(id) : undefined;
  if (!file) return status === "ended";
  const { effect, kept, makes, prunes, temporary } = file.record;
  const isOurs = placesOf(effect).every(({ real }) =>
    attempt(() => scope.locator.locateWritable(real).real) === real
  );
  if (!isOurs) return true;
  const data = kept ? file.data : undefined;
  const { checkpoint } = scope;
  discard(temporary);
  await takeBackHalf(scope, effect, data);
  // If it is in neither state, someone has changed it since, and the old content is worth keeping.
  const wasMade = !await isInForce(reverseOf(effect), { data, checkpoint });
  pruneFolders(wasMade ? prunes : makes, effect.place.base);
  store.mark(id, wasMade ? "ended" : "never");
  return wasMade;
}

/** An append and the move of a file are the two changes that the system may leave half made. */
async function takeBackHalf(
  { checkpoint }: Scope,
  effect: Effect,
  data: Source | undefined,
): Promise<void> {
  const info = attempt(() => Deno.lstatSync(effect.place.real));
  if (!info?.isFile) return;
  if (effect.kind === "move" && foldName(effect.from.real) !== foldName(effect.place.real)) {
    const source = attempt(() => Deno.lstatSync(effect.from.real));
    if (source && sameFile(source, info) && info.nlink! > 1) Deno.removeSync(effect.place.real);
  } else if (effect.kind === "tail" && effect.grows && data) {
    const written = info.size - effect.at;
    if (written <= 0 || written >= effect.length) return;
    using file = OpenFile.open(effect.place);
    const found = await digestOf(partOf(file, effect.at), checkpoint);
    if (found !== await digestOf(partOf(data, 0, written), checkpoint)) return;
    truncate(effect.place, effect.at);
  }
}
