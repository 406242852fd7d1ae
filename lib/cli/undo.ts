import { Failure, quote } from "../base/failure.ts";
import { explain } from "../base/system_error.ts";
import { describeReversal, sizesOf } from "../files/history/describe.ts";
import { type ChangeRecord, type Effect, placesOf } from "../files/history/record.ts";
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
  const { records, gap } = await select(own, { undosToo: flags.change !== undefined });
  if (gap) printError(`Cannot undo the changes up to ${gap}: the history no longer keeps them`);
  if (records.size === 0) {
    throw new Failure(
      `Cannot undo: no change matches in ${
        quote(own.folder)
      }, or it is already reversed; "history" lists them`,
    );
  }
  const places = [...records.values()].flatMap(({ effect }) => placesOf(effect));
  const scope = own.scopeFor([...new Set(places.map(({ base }) => base))]);
  const [dryRun, force] = [flags["dry-run"] !== undefined, flags.force !== undefined];
  const summaries = isLastOnly ? [await last(scope, own.path!)] : [...records.keys()];
  const pretended = new Map<string, Effect>();
  let code = gap ? 1 : 0;
  for (const summary of summaries) {
    // The disk cannot show whether a change would hold once those on top of it are reversed.
    const isCovered = [...pretended.keys()].some((one) =>
      summary.paths.some((path) => overlap(one, path))
    );
    try {
      const effect = records.get(summary)?.effect;
      if (!force && isInterrupted(effect, pretended.get(summary.paths[0]))) {
        throw new Failure("someone else changed it after that; --force overrules that");
      }
      const record = isCovered
        ? records.get(summary)
        : await change(scope, async (changer) =>
          await settle(scope, changer.store!, summary)
            ? await reverse(scope, changer, { summary, dryRun, force })
            : undefined);
      if (record) {
        const verb = dryRun ? "Would reverse" : "Reversed";
        print(describeReversal(record, { display: String, verb }));
      }
      for (const path of dryRun && effect ? summary.paths : []) pretended.set(path, effect!);
    } catch (error) {
      const explained = explain(error, `undo change ${summary.id}, to ${quote(summary.paths[0])}`);
      if (!(explained instanceof Failure)) throw explained;
      printError(explained.message);
      code = 1;
    }
  }
  return code;
}

/** Whether a file was something else between one change and the next. */
function isInterrupted(first: Effect | undefined, next: Effect | undefined): boolean {
  if (!first || !next || first.kind === "move" || next.kind === "move") return false;
  // Between two changes to a folder, others may have been made inside it.
  if (first.kind === "swap" && first.after[0]?.type === "folder") return false;
  return sizesOf(first)[1] !== sizesOf(next)[0] ||
    first.kind === "swap" && next.kind === "swap" &&
      first.after[0]?.sha256 !== next.before[0]?.sha256;
}

/** The changes that stand and are selected, newest first, and the end of those that are missing. */
async function select(
  { folder, since, isSelected, scopeFor }: OwnHistory,
  { undosToo }: { undosToo: boolean },
): Promise<{ records: Map<Summary, ChangeRecord>; gap: string | undefined }> {
  using store = await Store.open(folder, scopeFor([]).signal);
  const records = new Map<Summary, ChangeRecord>();
  for (const summary of standing(store)) {
    const isWanted = isSelected(summary) && (undosToo || summary.action !== "undo");
    using file = isWanted ? store!.read(summary.id) : undefined;
    if (file) records.set(summary, file.record);
  }
  const dropped = store?.lastDropped() ?? "";
  return { records, gap: since > 0 && Date.parse(dropped) >= since ? dropped : undefined };
}

function last(scope: ChangeScope, path: string): Promise<Summary> {
  return change(scope, ({ store }) => lastChangeTo(scope, store, { path }))
    .catch((error) => Promise.reject(explain(error, `undo a change to ${quote(path)}`)));
}
