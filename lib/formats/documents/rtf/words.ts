/** The control words of RTF that need no more than a table. */

import { offsetScript } from "../flow/formatting.ts";
import { scriptAt } from "../markup/line.ts";
import { type Group, PLAIN_RUN, type RunLook } from "./groups.ts";

/** Data, and copies for older readers, that are not marked as optional. */
export const IGNORED =
  /^(colortbl|info|xe|tc|tcn|txe|pn|nonshppict|shprslt|nonesttables|a?ftn(sep|sepc|cn)|objdata|template|revtbl|filetbl|private|NeXTGraphic)$/;

/** What each word sets, given its number. */
export const LOOKS = new Map<string, (value: number | undefined, look: RunLook) => RunLook>(
  Object.entries({
    strike: (value = 1) => ({ struck: value !== 0 }),
    striked: (value = 1) => ({ struck: value !== 0 }),
    v: (value = 1) => ({ hidden: value !== 0 }),
    deleted: (value = 1) => ({ deleted: value !== 0 }),
    revised: (value = 1) => ({ inserted: value !== 0 }),
    super: (value = 1) => ({ script: value ? "raised" as const : undefined }),
    sub: (value = 1) => ({ script: value ? "lowered" as const : undefined }),
    nosupersub: () => ({ script: undefined }),
    up: (value = 6, look: RunLook) => moved(value, look),
    dn: (value = 6, look: RunLook) => moved(-value, look),
    fs: (size = PLAIN_RUN.size) => ({ size }),
  }),
);

function moved(offset: number, { isShrunk }: RunLook): RunLook {
  return { offset, script: isShrunk ? scriptAt(offset) : offsetScript(offset) };
}

/** Which number of a paragraph each word gives. */
export const PARAGRAPHS = new Map<string, keyof Group["paragraph"]>([
  ["s", "style"],
  ["outlinelevel", "outline"],
  ["ls", "list"],
  ["ilvl", "depth"],
  ["itap", "nesting"],
]);
