/** The format of the undo history. `docs/undo.md` describes it for readers. */

import type { Item } from "../tree.ts";
import type { Place } from "../verify.ts";

export const HISTORY_VERSION = 1;

/** What a change does to the disk. Each kind is its own reverse, with its two sides exchanged. */
export type Effect =
  /** One tree takes the place of another. An empty one is nothing. The data is `before`'s files. */
  | { kind: "swap"; place: Place; before: Item[]; after: Item[] }
  /** A file gains or loses its end, which is the data. `lead` is a digest of what is before it. */
  | { kind: "tail"; place: Place; at: number; length: number; grows: boolean; lead: string }
  /** A file or a folder gets another path. `print` is a digest of a file. */
  | { kind: "move"; place: Place; from: Place; size: number; print?: string };

export type Action =
  | "create"
  | "overwrite"
  | "append"
  | "edit"
  | "move"
  | "copy"
  | "mkdir"
  | "trash"
  | "undo"
  | "redo";

/** All are equally long, so that one can be written over another. */
export type Status = "begun" | "ended" | "never";

export interface ChangeRecord {
  version: number;
  status: Status;
  time: string;
  client: string;
  action: Action;
  /** The number of the change that this one reverses. */
  reverses?: number;
  /** False if the data was too large to keep. */
  kept: boolean;
  /** The folders that it makes for its place, and those that it removes if they are left empty. */
  makes: string[];
  prunes: string[];
  /** Where it builds what is new, or puts what is old. */
  temporary: string;
  effect: Effect;
}

/** Every record starts so, up to its status. */
export const OPENING = `{"version":${HISTORY_VERSION},"status":"`;

export function reverseOf(effect: Effect): Effect {
  switch (effect.kind) {
    case "swap":
      return { ...effect, before: effect.after, after: effect.before };
    case "tail":
      return { ...effect, grows: !effect.grows };
    case "move":
      return { ...effect, place: effect.from, from: effect.place };
  }
}

export function placesOf(effect: Effect): Place[] {
  return effect.kind === "move" ? [effect.from, effect.place] : [effect.place];
}

/** How many bytes follow the record's first line, if they are kept. */
export function dataBytesOf(effect: Effect): number {
  if (effect.kind === "swap") return effect.before.reduce((sum, { size }) => sum + size, 0);
  return effect.kind === "tail" ? effect.length : 0;
}
