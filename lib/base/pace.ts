/** Awaited between pieces of long work. It lets other calls run, and throws on cancellation. */
export type Checkpoint = () => Promise<void> | undefined;

/** How long one call may keep the thread before others get a turn. */
const SLICE_MS = 10;
/** How often a turn also lets in what has arrived on pipes and sockets. */
const SLICES_PER_POLL = 5;

/**
 * File calls are synchronous, which is several times faster than the thread pool. Long work stays
 * fair by awaiting this checkpoint between its steps.
 */
export function pace(signal: AbortSignal): Checkpoint {
  let sliceEnds = performance.now() + SLICE_MS;
  let slices = 0;
  return () => {
    signal.throwIfAborted();
    if (performance.now() < sliceEnds) return undefined;
    return (++slices % SLICES_PER_POLL === 0 ? nextPoll() : nextTurn()).then(() => {
      signal.throwIfAborted();
      sliceEnds = performance.now() + SLICE_MS;
    });
  };
}

/**
 * Deno looks at pipes and sockets only when it has to wait, as it does for a timer. The first
 * `setTimeout` would take 8 ms to load.
 */
function nextPoll(): Promise<void> {
  return new Promise((resolve) => AbortSignal.timeout(0).onabort = () => resolve());
}

/** Quicker than a timer, which sleeps for milliseconds when there is nothing else to run. */
function nextTurn(): Promise<void> {
  const { port1, port2 } = new MessageChannel();
  return new Promise((resolve) => {
    port1.onmessage = () => {
      port1.close();
      port2.close();
      resolve();
    };
    port2.postMessage(undefined);
  });
}
