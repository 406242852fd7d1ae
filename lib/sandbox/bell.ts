/**
 * Waking a thread takes a fifth of a small call. So the server stays awake for a moment after it has
 * handed one over, until the worker rings to say that its report is on the way.
 */

/** A count of rings, in memory that both threads see. */
export type Bell = Int32Array;

/** Longer than a small call takes. A longer call loses nothing by it. */
const AWAKE_MS = 0.3;

export function makeBell(): Bell {
  return new Int32Array(new SharedArrayBuffer(4));
}

export function ring(bell: Bell): void {
  Atomics.add(bell, 0, 1);
}

export function stayAwakeAfter(bell: Bell, handOver: () => void): void {
  const rings = Atomics.load(bell, 0);
  handOver();
  // On one core, the worker could not run meanwhile.
  if (navigator.hardwareConcurrency === 1) return;
  const until = performance.now() + AWAKE_MS;
  while (Atomics.load(bell, 0) === rings && performance.now() < until) continue;
}
