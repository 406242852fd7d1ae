import { Failure, quote } from "../base/failure.ts";
import { explain } from "../base/system_error.ts";
import { describeReversal } from "../files/history/describe.ts";
import { type ChangeRecord, placesOf } from "../files/history/record.ts";
import { Store, type Summary } from "../files/history/store.ts";
import { change, type ChangeScope } from "../files/write/change.ts";
import { settle } from "../files/write/settle.ts";
import { lastChangeTo, overlap, reverse, standing } from "../files/write/undo.ts";
import { print, printError, UsageError } from "./output.ts";
import { type OwnHistory, ownHistory, type Selection } from "./own_history.ts";

type Options = Selection & { "dry-run"?: string[]; force?: string[] };

/** Returns the exit code, which is 1 if any change could not be reversed. */
export async function undo(words: string[], flags: Options): Promise<number> {
  const isLastOnly = !flags.since && !flags.change;
  if (isLastOnly && words.length === 0) {
    throw new UsageError(
      "Cannot undo: name a PATH, --since TIME or --change N; history lists them",
    );
  }
  const own = await ownHistory(words, flags);
  const records = await select(own, { undosToo: flags.change !== undefined });
  if (records.size === 0) {
    throw new Failure(`Cannot undo: no change matches in ${quote(own.folder)}`);
  }
  const places = [...records.values()].flatMap(({ effect }) => placesOf(effect));
  const scope = own.scopeFor([...new Set(places.map(({ base }) => base))]);
  const [dryRun, force] = [flags["dry-run"] !== undefined, flags.force !== undefined];
  const summaries = isLastOnly ? [await last(scope, own.path!)] : [...records.keys()];
  const pretended: string[] = [];
  let code = 0;
  for (const summary of summaries) {
    // A dry run cannot check a change that would come to the top only after another.
    const isCovered = pretended.some((one) => summary.paths.some((path) => overlap(one, path)));
    try {
      const record = isCovered
        ? records.get(summary)
        : await change(scope, async (changer) =>
          await settle(scope, changer.store!, summary)
            ? await reverse(scope, changer, { summary, dryRun, force })
            : undefined);
      if (record) {
        print(`${dryRun ? "Would reverse" : "Reversed"} ${describeReversal(record, String)}`);
      }
      if (dryRun) pretended.push(...summary.paths);
    } catch (error) {
      const explained = explain(error, `undo change ${summary.id}, to ${quote(summary.paths[0])}`);
      if (!(explained instanceof Failure)) throw explained;
      printError(explained.message);
      code = 1;
    }
  }
  return code;
}

/** The changes that stand and are selected, newest first. */
async function select(
  { folder, isSelected, scopeFor }: OwnHistory,
  { undosToo }: { undosToo: boolean },
): Promise<Map<Summary, ChangeRecord>> {
  using store = await Store.open(folder, scopeFor([]).signal);
  const records = new Map<Summary, ChangeRecord>();
  for (const summary of standing(store)) {
    const isWanted = isSelected(summary) && (undosToo || summary.action !== "undo");
    using file = isWanted ? store!.read(summary.id) : undefined;
    if (file) records.set(summary, file.record);
  }
  return records;
}

function last(scope: ChangeScope, path: string): Promise<Summary> {
  return change(scope, ({ store }) => lastChangeTo(scope, store, { path }))
    .catch((error) => Promise.reject(explain(error, `undo a change to ${quote(path)}`)));
}
