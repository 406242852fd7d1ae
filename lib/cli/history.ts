import { attempt } from "../base/attempt.ts";
import { formatSize } from "../base/bytes.ts";
import { printable } from "../base/printable.ts";
import { showName } from "../base/show_name.ts";
import { sizesOf } from "../files/history/describe.ts";
import { diffOf } from "../files/history/diff.ts";
import type { ChangeRecord } from "../files/history/record.ts";
import { Store } from "../files/history/store.ts";
import { print, printError } from "./output.ts";
import { ownHistory, type Selection } from "./own_history.ts";

/** Lists changes, oldest first, or shows one. */
export async function history(
  words: string[],
  flags: Selection & { diff?: string[] },
): Promise<void> {
  const { folder, isSelected, scopeFor } = await ownHistory(words, flags);
  const scope = scopeFor([]);
  const lines: string[] = [];
  // Printing waits for its reader, and servers would wait for the lock meanwhile.
  {
    using store = await Store.open(folder, scope.signal);
    const all = [...store?.newestFirst() ?? []];
    const reversers = new Map(all.map(({ id, reverses }) => [reverses, id]));
    const selected = all.filter(isSelected);
    const showsOne = flags.diff !== undefined || flags.change !== undefined;
    for (const { id } of showsOne ? selected.slice(0, 1) : selected.toReversed()) {
      using file = attempt(() => store!.read(id));
      if (!file) continue;
      lines.push(row([String(id), ...cellsOf(file.record, reversers.get(id))]));
      if (showsOne) lines.push(await diffOf(scope, { store: store!, id, file }));
    }
  }
  if (lines.length === 0) return printError(`No changes match in ${folder}.`);
  print([row(["N", "TIME", "CLIENT", "ACTION", "SIZE", "PATH"]), ...lines].join("\n"));
}

function cellsOf(record: ChangeRecord, reverser: number | undefined): string[] {
  const { time, client, action, reverses, kept, status, effect } = record;
  const sizes = sizesOf(effect).map((size) => size === undefined ? "none" : formatSize(size));
  const remarks = [
    reverses && `reverses ${reverses}`,
    reverser && `reversed by ${reverser}`,
    !kept && "too large to keep",
    status === "begun" && "interrupted",
  ].filter(Boolean);
  return [
    time.replace(/\.\d+/, ""),
    printable(client),
    action,
    effect.kind === "move" ? effect.print ? sizes[0] : "" : sizes.join(" -> "),
    (effect.kind === "move" ? `${showName(effect.from.real)} -> ` : "") +
    showName(effect.place.real) + (remarks.length > 0 ? `  [${remarks.join(", ")}]` : ""),
  ];
}

function row([id, time, client, action, size, path]: string[]): string {
  const cells = [
    time.padEnd(20),
    client.slice(0, 21).padEnd(21),
    action.padEnd(9),
    size.padEnd(20),
  ];
  return [id.padStart(5), ...cells, path].join("  ");
}
