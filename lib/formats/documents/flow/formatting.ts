/** What Word's three formats (DOCX, DOC and RTF) say about a run or a paragraph. */

import { layered, type Look } from "../markup/line.ts";
import type { Place } from "../markup/marks.ts";
import type { Counter, Level } from "../markup/numbering.ts";

/** What is left unset comes from a style. */
export interface Formatting extends Look {
  font?: string;
  /** Removed by a tracked change. */
  deleted?: boolean;
  /** Added by a tracked change. */
  inserted?: boolean;
  /** Whether a paragraph is only the large first letter of the next. */
  isDropCap?: boolean;
  outline?: number;
  /** The id of a list, and the level in it. */
  list?: number;
  depth?: number;
}

export interface List {
  levels: (Level | undefined)[];
  /** Lists of one definition share it, and so count on from each other. */
  counter: Counter;
  /** The levels at which the list's next item starts anew. */
  restarts: Set<number>;
}

/** A style as the file has it. */
export interface Style<Id> {
  name: string;
  basedOn: Id | undefined;
  own: Formatting;
}

/** Three points, which is what Word offers. Less is layout, unless the text is smaller too. */
const MIN_OFFSET = 6;
const MAX_HOPS = 32;
/** In half points, where a DOCX or DOC file gives none. */
export const DEFAULT_SIZE = 20;

/** The script of text that is moved up by some half points. */
export function offsetScript(offset: number): Look["script"] {
  return Math.abs(offset) < MIN_OFFSET ? undefined : offset > 0 ? "raised" : "lowered";
}

/** A large first letter is lowered only to sit beside the lines. */
export function lookOf(format: Formatting): Look {
  return format.isDropCap ? { ...format, script: undefined, size: undefined } : format;
}

/** Where a paragraph stands. If it is an item of a list, it is counted. */
export function placeOf(
  { outline, list: id, depth = 0 }: Formatting,
  lists: Map<number, List>,
): Place {
  const list = lists.get(id ?? 0);
  if (!id || !list) return { outline };
  const restart = list.restarts.delete(depth) ? list.levels[depth]?.start : undefined;
  const label = list.counter.next(list.levels, depth, restart);
  return { outline, label, depth: label ? depth : 0 };
}

/** Each style with all that it inherits. */
export function resolveStyles<Id>(styles: Map<Id, Style<Id>>): Map<Id, Formatting> {
  const resolved = new Map<Id, Formatting>();
  function resolve(id: Id | undefined, hops: number): Formatting | undefined {
    if (id === undefined) return undefined;
    const style = styles.get(id);
    // Styles can be based on each other in a circle.
    if (!style || resolved.has(id) || hops > MAX_HOPS) return resolved.get(id);
    const base = resolve(style.basedOn, hops + 1);
    const name = /^(?:title|heading ([1-9]))(,|$)/i.exec(style.name);
    const inherited = name ? { ...base, outline: Number(name[1] ?? 1) - 1 } : base;
    return resolved.set(id, layered(inherited, style.own)).get(id);
  }
  for (const id of styles.keys()) resolve(id, 0);
  return resolved;
}
