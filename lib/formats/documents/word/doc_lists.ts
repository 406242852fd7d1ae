/** The lists of a DOC file: their shapes, and the uses that paragraphs name (MS-DOC 2.4.6). */

import type { Bytes } from "../binary/bytes.ts";
import type { List } from "../flow/formatting.ts";
import { codedLevel, Counter, type Level } from "../markup/numbering.ts";
import type { DocFile } from "./doc_file.ts";

/** The font that a list of properties sets. */
type FontOf = (properties: Bytes) => string | undefined;

const [SHAPE_BYTES, USE_BYTES] = [28, 16];
const [RESTARTS, HAS_LEVEL] = [0x10, 0x20];

export function readLists(file: DocFile, fontOf: FontOf): Map<number, List> {
  const [shapes, uses] = [file.structure("lists", { open: true }), file.structure("listUses")];
  const lists = new Map<number, List>();
  if (shapes.length === 0 || uses.length === 0) return lists;
  const byId = new Map<number, Omit<List, "restarts">>();
  let cursor = { data: shapes, at: 2 + shapes.u16(0) * SHAPE_BYTES };
  for (let index = 0; index < shapes.u16(0); index++) {
    const shape = shapes.slice(2 + index * SHAPE_BYTES, SHAPE_BYTES);
    const levels = Array.from(
      { length: shape.u8(26) & 1 ? 1 : 9 },
      () => readLevel(cursor, fontOf),
    );
    byId.set(shape.u32(0), { levels, counter: new Counter() });
  }
  const count = Math.min(uses.u32(0), 0x7fff);
  cursor = { data: uses, at: 4 + count * USE_BYTES };
  for (let index = 0; index < count; index++) {
    const use = uses.slice(4 + index * USE_BYTES, USE_BYTES);
    const shape = byId.get(use.u32(0));
    const levels = [...shape?.levels ?? []];
    const restarts = new Set<number>();
    cursor.at += 4;
    for (let left = use.u8(12); left > 0 && cursor.at + 8 <= uses.length; left--) {
      const [start, flags] = [uses.u32(cursor.at), uses.u8(cursor.at + 4)];
      const depth = flags & 15;
      cursor.at += 8;
      if (flags & HAS_LEVEL) levels[depth] = readLevel(cursor, fontOf);
      else if (flags & RESTARTS && levels[depth]) levels[depth] = { ...levels[depth], start };
      if (flags & RESTARTS) restarts.add(depth);
    }
    if (shape) lists.set(index + 1, { ...shape, levels, restarts });
  }
  return lists;
}

function readLevel(cursor: { data: Bytes; at: number }, fontOf: FontOf): Level {
  const level = cursor.data.slice(cursor.at);
  const runAt = 28 + level.u8(25);
  const textAt = runAt + level.u8(24);
  cursor.at += textAt + 2 + level.u16(textAt) * 2;
  return {
    ...codedLevel(level.u8(4), level.utf16(textAt + 2, level.u16(textAt))),
    font: fontOf(level.slice(runAt, level.u8(24))),
    start: level.u32(0),
    legal: (level.u8(5) & 4) !== 0,
    restartAbove: level.u8(5) & 8 ? level.u8(26) : undefined,
  };
}
