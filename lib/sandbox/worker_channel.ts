/** What passes between the server and a worker. */

import type { CallEvent, Outcome } from "../protocol/host.ts";
import type { Job } from "./executor.ts";

export type Order = { id: number } & ({ key: string; job: Job } | { stop: true });

export type Report =
  & { id: number }
  & ({ outcome: Outcome } | { event: CallEvent } | { stopping: true });

/** A worker's last message, in place of its reports. */
export const LEAVING = "leaving";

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
