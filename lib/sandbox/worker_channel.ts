/** What passes between the server and a worker. */

import type { Call, CallEvent, Outcome } from "../protocol/call.ts";
import type { Bell } from "./bell.ts";
import type { Environment } from "./runner.ts";

/** The first message to a worker. */
export interface Setup {
  environment: Environment;
  mayHaveAssistant: boolean;
  bell: Bell;
}

/** The plain data of a call. `key` stands for its definition. */
export type SentCall = Omit<Call, "definition" | "controller" | "emit"> & {
  key: string;
  deadline: number;
};

export type ToWorker = { id: number } & ({ call: SentCall } | { stop: true });

export type FromWorker =
  & { id: number }
  & ({ outcome: Outcome } | { event: CallEvent } | { stopping: true });

/** A worker's first message. */
export const STARTED = "started";

/** A worker's last message, in place of a batch. */
export const LEAVING = "leaving";

/** A worker cannot load a module for a thread of its own. It sends this, with a port for that. */
export const ASSISTANT_WANTED = "assistant";

/** Larger batches would leave one thread idle while the other works. */
const MAX_BATCH = 8;

/** Returns a function that sends an item. The items of one turn travel together, which is far cheaper. */
export function batchSender<T>(post: (batch: T[]) => void): (item: T) => void {
  const batch: T[] = [];
  const flush = (): void => {
    if (batch.length > 0) post(batch.splice(0));
  };
  return (item) => {
    const count = batch.push(item);
    if (count === 1) queueMicrotask(flush);
    else if (count === MAX_BATCH) flush();
  };
}
