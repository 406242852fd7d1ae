/** Shows a recorded change. A record holds only the old content, so the new is sought by its digest. */

import { attempt } from "../../base/attempt.ts";
import { formatSize } from "../../base/bytes.ts";
import { showName } from "../../base/show_name.ts";
import { partOf } from "../../formats/joined_source.ts";
import { bytesSource, type Source } from "../../formats/source.ts";
import { unifiedDiff } from "../../formats/text/editing/diff.ts";
import { decode, detectEncoding, SAMPLE_BYTES } from "../../formats/text/encoding.ts";
import { normalizeNewlines } from "../../formats/text/stream.ts";
import { OpenFile } from "../open_file.ts";
import type { Scope } from "../scope.ts";
import { digestOf, type Item } from "../tree.ts";
import type { Place } from "../verify.ts";
import { placesOf } from "./record.ts";
import type { RecordFile } from "./record_file.ts";
import type { Store } from "./store.ts";

const NOTHING = bytesSource(new Uint8Array());

export async function diffOf(
  scope: Scope,
  { store, id, file: { record: { effect, kept }, data } }: {
    store: Store;
    id: number;
    file: RecordFile;
  },
): Promise<string> {
  if (effect.kind === "move") return "[A move changes no content]";
  if (!kept) return "[The content was too large to keep]";
  const name = effect.place.real;
  if (effect.kind === "tail") {
    const [before, after] = effect.grows ? [NOTHING, data] : [data, NOTHING];
    return `[At the end of the file, after ${formatSize(effect.at)}]\n` +
      await compare(scope, { name, before, after });
  }
  if ([...effect.before, ...effect.after].some(({ type }) => type === "folder")) {
    const lines = (sign: string, items: Item[]): string[] =>
      items.map(({ path, type }) =>
        `${sign}${showName(path || ".")}${type === "folder" ? "/" : ""}`
      );
    return [...lines("-", effect.before), ...lines("+", effect.after)].join("\n");
  }
  const [made] = effect.after;
  const after = made ? await findContent(scope, { store, id, place: effect.place, made }) : NOTHING;
  const note = after ? "" : "[The new content is gone, so only the old is shown]\n";
  return note + await compare(scope, { name, before: data, after: after ?? NOTHING });
}

/** A later change may have kept it, or the file may still start with it, wherever it has moved. */
async function findContent(
  { checkpoint, limits }: Scope,
  { store, id, place, made }: { store: Store; id: number; place: Place; made: Item },
): Promise<Source | undefined> {
  async function taken(source: Source | undefined): Promise<Source | undefined> {
    if (!source || source.size < made.size || made.size > limits.documentBytes) return undefined;
    const start = bytesSource(partOf(source, 0, made.size).read(0, made.size));
    return await digestOf(start, checkpoint) === made.sha256 ? start : undefined;
  }
  const later = [...store.newestFirst()].filter((summary) => summary.id > id).toReversed();
  for (const summary of later) {
    using file = summary.paths.includes(place.real) ? store.read(summary.id) : undefined;
    const found = await taken(file?.data);
    if (found) return found;
    if (file) place = placesOf(file.record.effect).at(-1)!;
  }
  using now = attempt(() => OpenFile.open(place));
  return await taken(now);
}

async function compare(
  { limits, maskSecrets: mask }: Scope,
  { name, ...sides }: { name: string; before: Source; after: Source },
): Promise<string> {
  const [before, after] = await Promise.all([sides.before, sides.after].map(async (source) => {
    const encoding = source.size <= limits.documentBytes &&
      await detectEncoding(source.read(0, SAMPLE_BYTES));
    return encoding &&
      normalizeNewlines(decode(source.read(encoding.bom, source.size), encoding.name));
  }));
  if (typeof before !== "string" || typeof after !== "string") return "[Not text, or too large]";
  const diff = await unifiedDiff([{ before, after }], { mask, maxChars: Infinity });
  return diff
    ? `--- ${showName(name)}\n+++ ${showName(name)}\n${diff}`
    : "[The text is the same, apart from any line endings and its encoding]";
}
