/** Holds each kind of change to the rule in `keep_masked.ts`. */

import { attempt } from "../../base/attempt.ts";
import { identify } from "../../formats/identify.ts";
import { joined, partOf } from "../../formats/joined_source.ts";
import type { Source } from "../../formats/source.ts";
import { hidesAnything } from "../hides.ts";
import { refuseChangedText, secretsOf, uncovering } from "../keep_masked.ts";
import { OpenFile } from "../open_file.ts";
import type { Scope } from "../scope.ts";
import type { Place } from "../verify.ts";
import type { TextForm } from "./text_file.ts";

interface Named {
  source: Source;
  name: string;
}

/** More than detection looks at, and more than the margin of a mask in any encoding. */
const END_BYTES = 1 << 17;

/** A document shows what its source spells in other ways, so the source cannot be edited safely. */
export async function refuseChangedSource(scope: Scope, { source, name }: Named): Promise<void> {
  if (!await hidesAnything(scope, source, name)) return;
  throw uncovering(
    "a change to its source could uncover a masked secret or a denied part; write a new file",
  );
}

export async function refuseAppending(
  scope: Scope,
  { source, name, added, encoding, document }: Named & TextForm & { added: Source },
): Promise<void> {
  if (document) return await refuseChangedSource(scope, { source, name });
  // The start decides how a file is read, and only the end can join with new text.
  const ends = source.size <= END_BYTES * 2 ? source : joined([
    partOf(source, 0, END_BYTES),
    partOf(source, Math.floor(source.size / 4) * 4 - END_BYTES),
  ]);
  const kept = await secretsOf(scope, { source: ends, encoding });
  await refuseChangedText(scope, {
    kept,
    changed: { source: joined([ends, added]), encoding },
    name,
  });
}

/** A name can decide whether the same bytes are read as a document, and as which. */
export async function refuseNewName(
  scope: Scope,
  { place, name }: { place: Place; name: string },
): Promise<void> {
  // What this process cannot open, it cannot show under any name.
  using file = attempt(() => OpenFile.open(place));
  if (!file) return;
  const [before, after] = [await identify(file, place.real), await identify(file, name)];
  if (JSON.stringify(before) === JSON.stringify(after)) return;
  if (!await hidesAnything(scope, file, place.real)) return;
  throw uncovering(
    "under that name it would be read as another format, which could uncover a masked secret; " +
      "keep its extension",
  );
}
