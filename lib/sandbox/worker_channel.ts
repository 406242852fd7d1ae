/** What passes between the server and a worker. */

import type { CallEvent, Outcome } from "../protocol/host.ts";
import type { Job } from "./executor.ts";

export type Order = { id: number } & ({ key: string; job: Job } | { stop: true });

export type Report =
  & { id: number }
  & ({ outcome: Outcome } | { event: CallEvent } | { stopping: true });

/**
 * Returns a function that sends an item. The items of one turn travel as one JSON text, which costs
 * far less than cloning each. It throws for an item that JSON cannot hold.
 */
export function batchSender<T>(post: (json: string) => void): (item: T) => void {
  const batch: string[] = [];
  const flush = (): void => post(`[${batch.splice(0).join(",")}]`);
  return (item) => {
    if (batch.push(JSON.stringify(item)) === 1) queueMicrotask(flush);
  };
}
