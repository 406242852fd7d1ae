/** Changes, in words. */

import { formatSize } from "../../base/bytes.ts";
import { quote } from "../../base/failure.ts";
import { sizeOf } from "../tree.ts";
import type { Action, ChangeRecord, Effect } from "./record.ts";

const NOUNS: Record<Action, string> = {
  create: "creation",
  overwrite: "overwrite",
  append: "append",
  edit: "edit",
  move: "move",
  copy: "copy",
  mkdir: "creation",
  trash: "trashing",
  undo: "undo",
  redo: "redo",
};

/** What reversing a change does. `display` spells a real path. */
export function describeReversal(
  { action, time, effect }: ChangeRecord,
  { display, verb = "Reversed" }: { display(real: string): string; verb?: string },
): string {
  const path = quote(display(effect.place.real));
  const result = effect.kind === "move"
    ? `${path} is back at ${quote(display(effect.from.real))}`
    : effect.kind === "swap" && effect.before.length === 0
    ? `${path} is gone`
    : `${path} is as it was before ${action === "undo" ? "the undo " : ""}(${
      formatSize(sizesOf(effect)[0] ?? 0)
    })`;
  return `${verb} the ${NOUNS[action]} of ${time.replace(/\.\d+/, "")}: ${result}`;
}

/** The size before and after. Where there is nothing, there is no size. */
export function sizesOf(effect: Effect): [number | undefined, number | undefined] {
  if (effect.kind === "move") return [effect.size, effect.size];
  if (effect.kind === "tail") {
    const { at, length, grows } = effect;
    return grows ? [at, at + length] : [at + length, at];
  }
  const { before, after } = effect;
  return [before[0] && sizeOf(before), after[0] && sizeOf(after)];
}
