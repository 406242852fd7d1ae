/** The control words of RTF that need no more than a table. */

import { type Formatting, offsetScript } from "../flow/formatting.ts";
import type { Group } from "./groups.ts";

/** Data, and copies for older readers, that are not marked as optional. */
export const IGNORED =
  /^(colortbl|info|xe|tc|tcn|txe|pn|nonshppict|shprslt|nonesttables|a?ftn(sep|sepc|cn)|objdata|template|revtbl|filetbl|private|NeXTGraphic)$/;

/** What each word sets, given its number. */
export const LOOKS = new Map<string, (value: number | undefined) => Formatting>(Object.entries({
  strike: (value = 1) => ({ struck: value !== 0 }),
  striked: (value = 1) => ({ struck: value !== 0 }),
  v: (value = 1) => ({ hidden: value !== 0 }),
  deleted: (value = 1) => ({ deleted: value !== 0 }),
  revised: (value = 1) => ({ inserted: value !== 0 }),
  super: (value = 1) => ({ script: value ? "raised" as const : undefined }),
  sub: (value = 1) => ({ script: value ? "lowered" as const : undefined }),
  nosupersub: () => ({ script: undefined }),
  up: (value = 6) => ({ script: offsetScript(value) }),
  dn: (value = 6) => ({ script: offsetScript(-value) }),
}));

/** Which number of a paragraph each word gives. */
export const PARAGRAPHS = new Map<string, keyof Group["paragraph"]>([
  ["s", "style"],
  ["outlinelevel", "outline"],
  ["ls", "list"],
  ["ilvl", "depth"],
  ["itap", "nesting"],
]);
