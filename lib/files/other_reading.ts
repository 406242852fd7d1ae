/** The readings that `raw`, `encoding` and `sheet` ask for. None shows what the usual one hides. */

import { Failure, quote } from "../base/failure.ts";
import { type DocumentKind, FORMATS } from "../formats/documents/table.ts";
import type { Format } from "../formats/identify.ts";
import { UNKNOWN_TYPE } from "../formats/media.ts";
import { decode, detectEncoding, encodingNamed, SAMPLE_BYTES } from "../formats/text/encoding.ts";
import { maskSecrets } from "../secrets/find.ts";
import type { ReadOptions } from "./content.ts";
import { hidesAnything } from "./hides.ts";
import { type Item, remember } from "./item.ts";
import { refuseOtherReading, uncovering } from "./keep_masked.ts";
import { memberRules } from "./member_rules.ts";
import { type Reading, readingAs } from "./reading.ts";
import type { Scope } from "./scope.ts";

/** The text that an item's own bytes spell, in the encoding with a label or else in their own. */
export async function sourceReading(
  scope: Scope,
  item: Item,
  { format, label }: { format: Format; label?: string },
): Promise<Reading> {
  const { source, path } = item;
  const head = source.read(0, SAMPLE_BYTES);
  const own = await detectEncoding(head);
  const encoding = label ? encodingNamed(label, head) : own;
  // Text with no mark in UTF-16 may have been taken for none, but an archive must stay closed.
  const isText = "document" in format
    ? FORMATS[format.document].container === "text"
    : "encoding" in format ||
      format.mimeType === UNKNOWN_TYPE && encoding && !decode(head, encoding.name).includes("\0");
  if (!encoding || !isText) {
    throw new Failure(`it is not a text file; leave out ${label ? "encoding" : "raw"}`);
  }
  const asked = { source, encoding, sections: [] };
  await remember(item, {
    what: `passed ${label} ${scope.maskSecrets} ${memberRules(scope, item).key}`,
    async make(): Promise<void> {
      if (!("encoding" in format) && await hidesAnything(scope, source, path)) {
        throw uncovering(
          "its source could show a masked secret or a denied attachment; read it the usual way",
        );
      }
      if (own && label) {
        await refuseOtherReading(scope, { usual: { source, encoding: own }, asked });
      }
    },
  });
  return asked;
}

/** A workbook with its stored values if `raw`. Of one too large, the `sheet` alone is read. */
export function workbookReading(
  scope: Scope,
  item: Item,
  { document, raw = false, sheet }: { document: DocumentKind } & ReadOptions,
): Promise<Reading> {
  const read = async (onlySheet?: string): Promise<Reading> => {
    const usual = await readingAs(scope, item, { document, onlySheet });
    if (!raw) return usual;
    const asked = await readingAs(scope, item, { document, onlySheet, raw });
    await refuseOtherReading(scope, { usual, asked });
    return asked;
  };
  const readPart = async (error: unknown): Promise<Reading> => {
    const isTooLarge = error instanceof Failure && error.rule === "limits.documentBytes";
    if (!isTooLarge || item.source.size > scope.limits.documentBytes) throw error;
    if (sheet) return await read(sheet);
    // No sheet has this name, so each gives its heading alone.
    const { sections } = await readingAs(scope, item, { document, onlySheet: "/" });
    if (sections.length < 2) throw error;
    const names = sections.slice(0, 50).map(({ name = "" }) => quote(maskSecrets(name))).join(", ");
    throw new Failure(`${error.message}, or choose a sheet: ${names}`, { rule: error.rule });
  };
  if (!raw && !sheet) return read().catch(readPart);
  return remember(item, {
    what: JSON.stringify(["workbook", raw, sheet, scope.maskSecrets, scope.limits.documentBytes]),
    make: () => read().catch(readPart),
    weigh: ({ source }) => source.size,
  });
}
