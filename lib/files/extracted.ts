import { turns } from "../base/turns.ts";
import type { Extracted, ExtractOptions } from "../formats/documents/extract.ts";
import { extractDocument } from "../formats/documents/extract.ts";
import { type DocumentKind, FORMATS } from "../formats/documents/table.ts";
import { bytesSource, type Source } from "../formats/source.ts";
import { Landmarks } from "../formats/text/seek_line.ts";
import { type Item, remember } from "./item.ts";
import { memberRules } from "./member_rules.ts";
import type { Scope } from "./scope.ts";

/** What of a document is wanted. All of it by default, as it is displayed. */
export type Extent = Pick<ExtractOptions, "raw" | "onlySheet" | "pageRange">;

/** The limits bound the memory of one extraction, and this bounds how many there are. */
const inTurn = turns(3);

/** Extracts the text of a document in UTF-8, once for each version of it. */
export function extracted(
  scope: Scope,
  item: Item,
  { document, raw = false, onlySheet, pageRange }: { document: DocumentKind } & Extent,
): Promise<Omit<Extracted, "text"> & { source: Source; landmarks: Landmarks }> {
  const { limits: { documentBytes: maxBytes }, checkpoint } = scope;
  const rules = FORMATS[document].memberNoun ? memberRules(scope, item) : undefined;
  const memberHint = item.isMember ? "save this file to read one" : "read one with member";
  const options = { maxBytes, raw, onlySheet, pageRange, hasOverview: true };
  return remember(item, {
    what: JSON.stringify([document, options, rules?.key]),
    async make() {
      const all = { ...options, checkpoint, memberHint, isHidden: rules?.isHidden };
      const { text, ...rest } = await inTurn(() => extractDocument(document, item.source, all));
      const source = bytesSource(new TextEncoder().encode(text));
      return { ...rest, source, landmarks: new Landmarks() };
    },
    weigh: ({ source }) => source.size,
  });
}
