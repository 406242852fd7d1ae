/** The one way by which anything on disk changes: lock, check, record, stage, commit. */

import { formatSize } from "../../base/bytes.ts";
import { Failure, quote } from "../../base/failure.ts";
import { dirname } from "../../base/path.ts";
import { plural } from "../../base/plural.ts";
import { syncFolder } from "../../base/sync_folder.ts";
import { causeOf } from "../../base/system_error.ts";
import { type ChangeRecord, dataBytesOf, HISTORY_VERSION } from "../history/record.ts";
import { type Begun, Store, type Summary } from "../history/store.ts";
import type { Scope } from "../scope.ts";
import { CHANGED, sizeOf } from "../tree.ts";
import type { Place } from "../verify.ts";
import { discard, makeFolders, missingFolders, pruneFolders, temporaryBeside } from "./atomic.ts";
import { lockFolders } from "./folder_lock.ts";
import type { Plan } from "./plan.ts";
import { settle } from "./settle.ts";
import { followOwnChange } from "./write_back.ts";

export interface ChangeScope extends Scope {
  /** Adds to what the caller is told of a change that was made. */
  note(text: string): void;
}

/** What the work of a change is given. */
export interface Changer {
  store: Store | undefined;
  /** Keeps other servers away from these places until the work ends. It is called once. */
  lock(...places: Place[]): Promise<void>;
  make(plan: Plan): Promise<void>;
}

const MAX_TRIES = 4;
/** A change this young may not have been looked at yet, so it does not leave the history silently. */
const RECENT_MS = 86_400_000;

/** The end of the queue of changes. One queue for all paths also orders a move against an edit. */
let lastChange: Promise<unknown> = Promise.resolve();

/** Runs `work` in its turn, and again if what it read has changed under it. */
export function change<T>(scope: ChangeScope, work: (changer: Changer) => Promise<T>): Promise<T> {
  const done = lastChange.then(async () => {
    for (let tries = 1;; tries++) {
      scope.signal.throwIfAborted();
      try {
        return await tryOnce(scope, work);
      } catch (error) {
        if (error !== CHANGED || tries === MAX_TRIES) throw error;
      }
    }
  });
  lastChange = done.catch(() => {});
  return done;
}

async function tryOnce<T>(scope: ChangeScope, work: (changer: Changer) => Promise<T>): Promise<T> {
  const { state, signal } = scope;
  // The history's lock always comes before a folder's.
  using store = state?.undo && await Store.open(state.folder, signal);
  // What cannot be cleared up now is tried again when someone asks to undo it.
  if (store) await settleLast(scope, store).catch(() => {});
  let locks: Disposable | undefined;
  try {
    return await work({
      store,
      lock: async (...places) => void (locks = await lockFolders(places, signal)),
      make: (plan) => make(scope, { plan, store }),
    });
  } finally {
    locks?.[Symbol.dispose]();
  }
}

async function settleLast(scope: Scope, store: Store): Promise<void> {
  for (const summary of store.newestFirst()) {
    if (summary.status !== "begun") break;
    await settle(scope, store, summary);
  }
}

async function make(
  scope: ChangeScope,
  { plan, store }: { plan: Plan; store: Store | undefined },
): Promise<void> {
  const { place, prunes = [] } = plan;
  const makes = missingFolders(place);
  const temporary = temporaryBeside(place);
  const { begun, regret } = await record(scope, {
    plan,
    store,
    steps: { makes, prunes, temporary: temporary.real },
  });
  {
    using _ = begun;
    try {
      makeFolders(makes, place.base);
      // A failure of the record's sync is met below.
      await plan.stage?.(temporary, () => void begun?.sync().catch(() => {}));
      await begun?.sync().catch((error) => Promise.reject(cannotKeep(scope, error)));
      scope.signal.throwIfAborted();
      const follow = followOwnChange(scope, plan.changes);
      await plan.commit(temporary);
      follow();
    } catch (error) {
      discard(temporary.real);
      pruneFolders(makes, place.base);
      throw error;
    }
    for (const real of new Set(plan.changes.flat())) scope.touch(real, "changed");
    discard(temporary.real);
    pruneFolders(prunes, place.base);
    const folders = new Set([plan.changes[0][0], place.real, ...makes].map(dirname));
    await Promise.all(Array.from(folders, syncFolder));
    begun?.end();
  }
  if (regret) scope.note(`This cannot be undone: ${regret}`);
  // An undo must not push out the changes that are next to be undone.
  const dropped = plan.action === "undo" ? [] : store?.trim(scope.state!.undo!) ?? [];
  const count = dropped.filter(isRecent).length;
  if (count > 0 && plan.action !== "redo") {
    scope.note(
      `The undo history is full, and has dropped ${plural(count, "change")} of the last day`,
    );
  }
}

/** Writes down how to reverse a plan, or says why that cannot be done. */
async function record(scope: Scope, { plan, store, steps }: {
  plan: Plan;
  store: Store | undefined;
  steps: Pick<ChangeRecord, "makes" | "prunes" | "temporary">;
}): Promise<{ begun?: Begun; regret?: string }> {
  const { state, client, checkpoint } = scope;
  const { action, reverses, mustKeep } = plan;
  if (!state?.undo) return {};
  if (!store) {
    const error = await Store.create(state.folder).then(() => CHANGED, (error) => error);
    // Its lock comes first, so the work begins again.
    if (error === CHANGED) throw CHANGED;
    // A command line that does not ask for a history must work where the home folder is read-only.
    if (state.isChosen || mustKeep) throw cannotKeep(scope, error);
    return { regret: "the state folder cannot be written; pass --state DIR" };
  }
  const { effect, data = [] } = await plan.describe();
  // To reverse a change, what it made must be kept in turn.
  const bytes = Math.max(dataBytesOf(effect), effect.kind === "swap" ? sizeOf(effect.after) : 0);
  const kept = bytes <= state.undo.maxBytes;
  const regret = kept ? undefined : `at ${formatSize(bytes)} it is too large for the undo ` +
    `history, which keeps ${formatSize(state.undo.maxBytes)} (undo.maxBytes in the policy)`;
  if (regret && (mustKeep || reverses)) throw new Failure(regret, { rule: "undo.maxBytes" });
  if (action === "trash" && store.surplus(state.undo, bytes).some(isRecent)) {
    throw new Failure(
      "the undo history is so full that it would drop changes of the last day; " +
        "ask the person to delete it",
      { rule: "undo.maxBytes" },
    );
  }
  const time = new Date().toISOString();
  const about = { time, client: client.name.slice(0, 200), action, reverses, kept };
  const begun = await store.begin(
    { version: HISTORY_VERSION, status: "begun", ...about, ...steps, effect },
    { data: kept ? data : [], checkpoint },
  ).catch((error) => Promise.reject(cannotKeep(scope, error)));
  return { begun, regret };
}

function isRecent({ time }: Summary): boolean {
  return Date.parse(time) > Date.now() - RECENT_MS;
}

function cannotKeep({ state }: Scope, error: unknown): unknown {
  const cause = error instanceof Failure ? undefined : causeOf(error);
  if (cause === undefined) return error;
  return new Failure(
    `the undo history in ${
      quote(state!.folder)
    } cannot be written (--state DIR moves it): ${cause}`,
  );
}
