import type { Action, Effect } from "../history/record.ts";
import type { Place } from "../verify.ts";

/** A change that has passed every check, in the steps that make it safe to be killed in. */
export interface Plan {
  action: Action;
  /** Where something comes to be, or ceases to. */
  place: Place;
  /** The real path of everything that it changes, before and after. Only a move has two. */
  changes: [from: string, to: string][];
  /** Says how to reverse it. It is asked only if a history is kept. */
  describe(): Promise<{ effect: Effect; data?: Iterable<Uint8Array> }>;
  /** Builds what is new at a temporary place, where it has no effect yet. */
  stage?(temporary: Place, onWritten: () => void): Promise<void>;
  /** Makes the change, in one step if the system has one. What is left at `temporary` is removed. */
  commit(temporary: Place): Promise<void> | void;
  /** Whether it must not be made unless it can be reversed. */
  mustKeep?: boolean;
  reverses?: number;
  /** Folders to remove afterwards, if they are empty. */
  prunes?: string[];
}
