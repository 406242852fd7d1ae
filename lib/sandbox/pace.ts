import type { Checkpoint } from "../formats/source.ts";

/** How long one call may keep the thread before others get a turn. */
const SLICE_MS = 10;

/**
 * File calls are synchronous, which is several times faster than the thread pool. Long work stays
 * fair by awaiting this checkpoint between its steps.
 */
export function pace(signal: AbortSignal): Checkpoint {
  let sliceEnds = performance.now() + SLICE_MS;
  return () => {
    signal.throwIfAborted();
    if (performance.now() < sliceEnds) return undefined;
    return new Promise((resolve) => setTimeout(resolve)).then(() => {
      signal.throwIfAborted();
      sliceEnds = performance.now() + SLICE_MS;
    });
  };
}
