import { quote } from "../../base/failure.ts";
import { isAbsolute, resolve } from "../../base/path.ts";
import type { Intent } from "../choose_root.ts";
import { type Located, refuse } from "../locator.ts";
import { CHANGED } from "../tree.ts";
import type { Changer, ChangeScope } from "./change.ts";

/** Locates and locks. Until the lock is held another server may act, so it then locates again. */
export async function lockWritable(
  { locator }: ChangeScope,
  changer: Changer,
  paths: [path: string, intent: Intent][],
): Promise<Located[]> {
  const before = paths.map(([path, why]) => locator.locate(path, why));
  // No lock may be made in a folder that is read-only.
  for (const { real } of before) refuse(locator.protectionByName(real));
  await changer.lock(...before);
  const places = paths.map(([path, why]) => locator.locateWritable(path, why));
  if (places.some(({ real }, at) => real !== before[at].real)) throw CHANGED;
  return places;
}

/** Says so if a relative path went to another folder than the first. */
export function noteWhere({ locator, note }: ChangeScope, path: string, { asked }: Located): void {
  if (locator.roots.length === 1 || isAbsolute(path) || /^(?:~|file:)/.test(path)) return;
  if (asked !== resolve(locator.roots[0].path, path)) note(`Its full path is ${quote(asked)}`);
}
