/** Every path in a tree is judged wherever the tree goes, so no rule is left behind. */

import { attempt } from "../../base/attempt.ts";
import { Failure, quote } from "../../base/failure.ts";
import { join } from "../../base/path.ts";
import { foldName, foldPath } from "../../policy/names.ts";
import { type Locator, refuse } from "../locator.ts";
import { isRepository, REPOSITORY } from "../repository.ts";
import type { Scope } from "../scope.ts";
import { inside } from "../spelling.ts";
import { type Item, itemsAt, within } from "../tree.ts";
import type { Place } from "../verify.ts";
import { temporaryBeside } from "./atomic.ts";

/** Lists what is at a place. Throws if any of it may not be read. */
export async function readableTree({ locator, checkpoint }: Scope, place: Place): Promise<Item[]> {
  const items: Item[] = [];
  for await (const item of itemsAt(place, checkpoint)) {
    const real = join(place.real, item.path);
    const rule = locator.rules.denial(foldPath(real), 0, real)?.rule;
    // Neither its name nor the rule, which may spell the name, is given away.
    const cause = "the folder holds a denied file; take the other entries one by one";
    if (rule) refuse({ rule, cause });
    items.push(item);
  }
  return items;
}

/** Throws unless all of a tree may come to be at a place, or cease to. `from` is where it is now. */
export async function checkChangeable(
  { locator, checkpoint }: Scope,
  { items, place, from = place }: { items: Item[]; place: Place; from?: Place },
): Promise<void> {
  const { rules } = locator;
  refuseRoot(locator, place);
  const paths = new Set(items.map(({ path }) => foldName(path)));
  for (const { path, type } of items) {
    const real = join(place.real, path);
    const names = foldPath(real);
    const isGuarded = type === "folder" &&
      isRepository((name) => paths.has(foldName(join(path, name)))) &&
      rules.exposedLength(names) < names.length;
    const verdict = rules.denial(names, 0, join(from.real, path)) ??
      locator.protectionByName(real) ?? (isGuarded ? REPOSITORY : undefined);
    refuse(
      verdict && path
        ? { ...verdict, cause: `for ${quote(path)} in it, ${verdict.cause}` }
        : verdict,
    );
    await checkpoint();
  }
}

export function refuseRoot({ roots }: Locator, { real }: Place): void {
  if (roots.some(({ path }) => inside(real, path) !== undefined)) {
    throw new Failure("it is or holds a granted folder; take what is inside it");
  }
}

/** Links cannot be made without every permission of Deno's, so they cannot be copied or kept. */
export function refuseSpecial(items: Item[], wayOut: string): void {
  const path = items.find(({ type }) => type === "other")?.path;
  if (path === undefined) return;
  const flaw = path.includes("\ufffd")
    ? "has a name that is not valid UTF-8"
    : "is a link or a special file";
  throw new Failure(`${partNamed(path)} ${flaw}; ${wayOut}`);
}

/** A folder of another user's can be renamed with its parent, but not emptied. */
export function refuseStuck(items: Item[], place: Place): void {
  for (const { path, type, mode } of Deno.build.os === "windows" ? [] : items) {
    if (type !== "folder") continue;
    const { real } = within(place, path);
    // Only its owner may set its mode. Anyone else needs the right to write in it.
    if (attempt(() => (Deno.chmodSync(real, mode!), true))) continue;
    const probe = temporaryBeside(within(place, join(path, "any"))).real;
    if (attempt(() => (Deno.mkdirSync(probe), Deno.removeSync(probe), true))) continue;
    throw new Failure(
      `the system does not let this user empty ${partNamed(path)}; ask the person to delete it`,
    );
  }
}

function partNamed(path: string): string {
  return path ? `${quote(path)} in it` : "it";
}
