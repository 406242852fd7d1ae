/** Reverses a recorded change, by another change that passes the same checks and is recorded too. */

import { attempt } from "../../base/attempt.ts";
import { exists } from "../../base/exists.ts";
import { Failure, quote } from "../../base/failure.ts";
import { partOf } from "../../formats/joined_source.ts";
import type { Source } from "../../formats/source.ts";
import { NO_HISTORY } from "../../policy/policy.ts";
import { isForcible, isInForce } from "../history/compare.ts";
import { type ChangeRecord, type Effect, placesOf } from "../history/record.ts";
import type { Store, Summary } from "../history/store.ts";
import { type Located, refuse } from "../locator.ts";
import type { OpenFile } from "../open_file.ts";
import type { Scope } from "../scope.ts";
import { inside } from "../spelling.ts";
import { digestOf, type Item } from "../tree.ts";
import type { Changer, ChangeScope } from "./change.ts";
import { checkChangeable, readableTree, refuseSpecial } from "./judge_tree.ts";
import { lockWritable } from "./locate.ts";
import type { Plan } from "./plan.ts";
import { adding, appending, removing, replacing, shortening } from "./plans.ts";
import { settle } from "./settle.ts";
import { openForChange } from "./text_file.ts";
import { planMove } from "./transfer.ts";

/** The changes that have not been reversed, newest first. */
export function* standing(store: Store | undefined): Generator<Summary> {
  const reversed = new Set<number | undefined>();
  for (const summary of store?.newestFirst() ?? []) {
    if (!reversed.has(summary.id)) yield summary;
    reversed.add(summary.reverses);
  }
}

/** The last change to a path, or with `redo` the last undo. */
export async function lastChangeTo(
  scope: Scope,
  store: Store | undefined,
  { path, redo = false }: { path: string; redo?: boolean },
): Promise<Summary> {
  const { locator } = scope;
  if (!scope.state?.undo) refuse(NO_HISTORY);
  const wanted = locator.candidates(path);
  const nameOf = (real: string): string =>
    attempt(() => quote(locator.display(locator.locate(real).real))) ?? "another path";
  let below: string | undefined;
  // Whether a dead change was made decides what stands, so those are settled first.
  for (const summary of standing(store)) {
    const touches = (one: string): boolean => summary.paths.some((own) => overlap(own, one));
    if (!wanted.some(touches)) continue;
    if (!await settle(scope, store!, summary)) return lastChangeTo(scope, store, { path, redo });
    if ((summary.action === "undo") !== redo) continue;
    const real = wanted.find((one) => summary.paths.includes(one));
    if (real !== undefined) return summary;
    below ??= summary.paths.find((own) =>
      wanted.some((one) => inside(one, own)) && attempt(() => locator.locate(own))
    );
    const folder = summary.paths.find((own) => wanted.some((one) => inside(own, one)));
    if (folder !== undefined && carried(store!, { summary, wanted })) {
      throw new Failure(`its last change was to the whole folder ${nameOf(folder)}; undo that`);
    }
  }
  if (below !== undefined) {
    throw new Failure(
      `the folder itself was not changed; undo what is in it, such as ${nameOf(below)}`,
    );
  }
  throw new Failure(
    redo ? "no undo of it is in the history" : "no change to it is left in the history",
  );
}

/** Whether a change to a folder took one of the wanted paths with it. */
function carried(
  store: Store,
  { summary, wanted }: { summary: Summary; wanted: string[] },
): boolean {
  using file = store.read(summary.id);
  const effect = file?.record.effect;
  if (effect?.kind !== "swap") return effect !== undefined;
  const paths = wanted.map((one) => inside(effect.place.real, one));
  return [...effect.before, ...effect.after].some(({ path }) => paths.includes(path));
}

export function overlap(a: string, b: string): boolean {
  return (inside(a, b) ?? inside(b, a)) !== undefined;
}

/**
 * Returns what was reversed. With `dryRun` it only checks. With `force`, content that is to be
 * replaced or removed may have changed since; it is kept in the history all the same.
 */
export async function reverse(
  scope: ChangeScope,
  changer: Changer,
  { summary, dryRun, force }: { summary: Summary; dryRun?: boolean; force?: boolean },
): Promise<ChangeRecord> {
  const { locator, checkpoint } = scope;
  using stored = changer.store!.read(summary.id);
  if (!stored) throw new Failure("no change to it is left in the history");
  const { record: { effect, kept, makes }, data } = stored;
  const paths = placesOf(effect).map(({ real }): [string, "change"] => [real, "change"]);
  const places = await lockWritable(scope, changer, paths);
  const place = places.at(-1)!;
  if (!kept) throw new Failure("its last change was too large to keep", { rule: "undo.maxBytes" });
  if (effect.kind === "swap") {
    for (const items of [effect.before, effect.after]) {
      await checkChangeable(scope, { items, place });
    }
  }
  const isUnchanged = place.real === effect.place.real &&
    await (force ? isForcible : isInForce)(effect, { data, checkpoint });
  const later = !isUnchanged || effect.kind === "move"
    ? laterChange(changer.store!, summary)
    : undefined;
  if (!isUnchanged || later) {
    const other = later?.paths.find((real) => attempt(() => locator.locate(real)));
    throw new Failure(
      other
        ? `${quote(locator.display(other))} was changed after that; undo that first`
        : force
        ? "what it changed is no longer there"
        : "someone else has changed it since, and that work would be lost; only the person can " +
          'overrule that, with "mcp-secure-local undo --force"',
    );
  }
  if (effect.kind === "move" && places[0].real !== place.real && exists(places[0].real)) {
    const name = quote(locator.display(places[0].real));
    throw new Failure(`its old name ${name} is taken; move that away first`);
  }

  const isInPlace = effect.kind === "tail" ||
    effect.kind === "swap" && effect.before[0]?.type === "file" && exists(place.real);
  using file = isInPlace ? openForChange(place) : undefined;
  const plan = await planReverse(scope, { effect, data, places, file });
  const prunes = makes.filter((real) => attempt(() => locator.locateWritable(real)));
  const action = summary.action === "undo" ? "redo" : "undo";
  if (!dryRun) await changer.make({ ...plan, action, reverses: summary.id, prunes });
  return stored.record;
}

/** The newest change that stands on top of this one. */
function laterChange(store: Store, { id, paths }: Summary): Summary | undefined {
  const reversed = new Map<number, number | undefined>();
  for (const one of store.newestFirst()) {
    if (one.id <= id) break;
    reversed.set(one.id, one.reverses);
  }
  const originOf = (one: number): number => reversed.get(one) ? originOf(reversed.get(one)!) : one;
  for (const other of standing(store)) {
    if (other.id <= id) return undefined;
    // To redo an older change puts nothing new on top.
    if (other.action === "undo" || originOf(other.id) <= id) continue;
    if (other.paths.some((one) => paths.some((own) => overlap(own, one)))) return other;
  }
}

async function planReverse(scope: Scope, { effect, data, places, file }: {
  effect: Effect;
  data: Source;
  places: Located[];
  file: OpenFile | undefined;
}): Promise<Plan> {
  const at = { action: "undo", place: places.at(-1)! } as const;
  if (effect.kind === "move") return await planMove(scope, { from: at.place, to: places[0] });
  if (effect.kind === "tail") {
    return effect.grows
      ? shortening(scope, { ...at, file: file!, at: effect.at })
      : appending(scope, { ...at, file: file!, content: data });
  }
  const { before } = effect;
  if (before.length === 0) {
    const items = await readableTree(scope, at.place);
    refuseSpecial(items, "the history cannot keep that");
    return removing(scope, { ...at, items });
  }
  if (!file && exists(at.place.real)) throw new Failure("its name is taken; move that away first");
  const contents = await contentsOf(scope, { items: before, data });
  return file
    ? replacing(scope, { ...at, file, content: data, mode: before[0].mode })
    : adding(scope, { ...at, items: before, open: (item) => contents.get(item)! });
}

/** Divides a record's data among its files, and proves each by its digest. */
async function contentsOf(
  { checkpoint }: Scope,
  { items, data }: { items: Item[]; data: Source },
): Promise<Map<Item, Source>> {
  const contents = new Map<Item, Source>();
  let at = 0;
  for (const item of items.filter(({ type }) => type === "file")) {
    const content = partOf(data, at, at += item.size);
    if (await digestOf(content, checkpoint) !== item.sha256) {
      throw new Failure("its copy in the undo history is damaged, so nothing was changed");
    }
    contents.set(item, content);
  }
  return contents;
}
