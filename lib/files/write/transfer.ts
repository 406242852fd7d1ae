/** The changes that take a file or a folder whole. */

import { attempt } from "../../base/attempt.ts";
import { formatSize } from "../../base/bytes.ts";
import { exists } from "../../base/exists.ts";
import { Failure } from "../../base/failure.ts";
import { isLink } from "../../base/is_link.ts";
import { sameFile } from "../../base/same_file.ts";
import { foldName } from "../../policy/names.ts";
import { NO_HISTORY, NO_TRASH } from "../../policy/policy.ts";
import { type Located, refuse, refuseFolderPath } from "../locator.ts";
import type { Scope } from "../scope.ts";
import { inside } from "../spelling.ts";
import { type Item, openItem, sizeOf, within } from "../tree.ts";
import { type Place, verifiedStat } from "../verify.ts";
import { checkFolder } from "./atomic.ts";
import type { Changer, ChangeScope } from "./change.ts";
import {
  checkChangeable,
  readableTree,
  refuseRoot,
  refuseSpecial,
  refuseStuck,
} from "./judge_tree.ts";
import { lockWritable, noteWhere } from "./locate.ts";
import type { Plan } from "./plan.ts";
import { adding, moving, removing } from "./plans.ts";
import { refuseNewName } from "./uncovering.ts";

interface Ends {
  source: string;
  destination: string;
}

export async function move(scope: ChangeScope, changer: Changer, ends: Ends): Promise<void> {
  const { source, destination } = ends;
  const [from, to] = await lockWritable(scope, changer, [[source, "change"], [destination, "new"]]);
  refuseLink(from, "move what it points to, or copy it");
  const plan = await planMove(scope, { from, to });
  await checkNewName(scope, { from, to, destination });
  await changer.make(plan);
  noteWhere(scope, destination, to);
}

export async function planMove(
  scope: Scope,
  { from, to }: Record<"from" | "to", Located>,
): Promise<Plan> {
  // On a disk that ignores case, "a" to "A" finds the source already at the destination.
  const isRespelling = from.real === to.real && from.asked !== to.asked &&
    foldName(from.asked) === foldName(to.asked) &&
    sameFile(verifiedStat(from), Deno.lstatSync(to.asked));
  const items = await readableTree(scope, from);
  await checkChangeable(scope, { items, place: from });
  if (!isRespelling) await checkDestination(scope, { items, from, to });
  const place = { real: isRespelling ? to.asked : to.real, base: to.base };
  return moving(scope, { action: "move", place, from: within(from, ""), items });
}

export async function copy(scope: ChangeScope, changer: Changer, ends: Ends): Promise<void> {
  const { source, destination } = ends;
  const from = scope.locator.locate(source);
  const [to] = await lockWritable(scope, changer, [[destination, "new"]]);
  const listed = await readableTree(scope, from);
  await checkDestination(scope, { items: listed, from, to });
  refuseSpecial(listed, "copy the other entries one by one");
  await checkNewName(scope, { from, to, destination });
  // A copy has the mode of its source, but is new, and belongs to whoever made it.
  const originals = new Map(listed.map((item): [Item, Item] => {
    const mode = item.mode &&
      (item.type === "folder" ? item.mode & 0o777 | 0o700 : item.mode & 0o1777);
    return [{ ...item, mode, modified: undefined, owner: undefined }, item];
  }));
  for (const { path } of listed) scope.touch(within(from, path).real, "read");
  await changer.make(adding(scope, {
    action: "copy",
    place: to,
    items: [...originals.keys()],
    open: (item) => openItem(from, originals.get(item)!),
  }));
  noteWhere(scope, destination, to);
}

export async function trash(scope: ChangeScope, changer: Changer, path: string): Promise<void> {
  if (!scope.locator.mayTrash) refuse(NO_TRASH);
  if (!scope.state?.undo) refuse(NO_HISTORY);
  const [place] = await lockWritable(scope, changer, [[path, "change"]]);
  refuseLink(place, "the history cannot keep one, so ask the person to delete it");
  refuseRoot(scope.locator, place);
  const items = await readableTree(scope, place);
  await checkChangeable(scope, { items, place });
  refuseSpecial(items, "the history cannot keep that, so ask the person to delete it");
  refuseStuck(items, place);
  const room = scope.state!.undo!.maxBytes;
  if (sizeOf(items) > room) {
    throw new Failure(
      `at ${formatSize(sizeOf(items))} it is too large for the undo history, which keeps ` +
        `${formatSize(room)}; ask the person to delete it`,
      { rule: "undo.maxBytes" },
    );
  }
  await changer.make(removing(scope, { action: "trash", place, items }));
  noteWhere(scope, path, place);
}

export async function createDirectory(
  scope: ChangeScope,
  changer: Changer,
  path: string,
): Promise<boolean> {
  const [place] = await lockWritable(scope, changer, [[path, "new"]]);
  if (exists(place.real)) return checkFolder(place), false;
  const items: Item[] = [{ path: "", type: "folder", size: 0 }];
  const open = (item: Item): ReturnType<typeof openItem> => openItem(place, item);
  await changer.make(adding(scope, { action: "mkdir", place, items, open }));
  noteWhere(scope, path, place);
  return true;
}

function refuseLink({ asked }: Located, wayOut: string): void {
  if (attempt(() => isLink(Deno.lstatSync(asked)))) throw new Failure(`it is a link; ${wayOut}`);
}

async function checkDestination(
  scope: Scope,
  { items, from, to }: { items: Item[]; from: Place; to: Place },
): Promise<void> {
  if (exists(to.real)) throw new Failure("the destination already exists; give a new, full path");
  if (items[0].type === "folder" && inside(from.real, to.real) !== undefined) {
    throw new Failure("the destination is inside the source; choose a place outside it");
  }
  await checkChangeable(scope, { items, place: to, from });
}

/** The files inside a folder keep their names, so only a single file needs this. */
async function checkNewName(
  scope: Scope,
  { from, to, destination }: { from: Place; to: Place; destination: string },
): Promise<void> {
  if (!verifiedStat(from).isFile) return;
  refuseFolderPath(destination);
  await refuseNewName(scope, { place: from, name: to.real });
}
