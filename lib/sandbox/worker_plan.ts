/** How a worker is started. It imports next to nothing, so that one can start before the rest loads. */

import type { FilePolicy } from "../policy/policy.ts";

export interface WorkerPlan {
  module: URL;
  name: string;
  /** Whatever is left out is denied. */
  permissions: Deno.PermissionOptionsObject;
}

let spare: { plan: string; worker: Worker } | undefined;

export function fileWorkerPlan(
  module: URL,
  { roots, state }: Pick<FilePolicy, "roots" | "state">,
): WorkerPlan {
  const pathsOf = (some: typeof roots): string[] => [
    ...some.map(({ path }) => path),
    ...state ? [state.folder] : [],
  ];
  const [read, write] = [roots, roots.filter(({ writable }) => writable)].map(pathsOf);
  return { module, name: "file", permissions: { read, write } };
}

/** A worker that has been sent nothing yet. */
export function startWorker(plan: WorkerPlan): Worker {
  const { module, name, permissions } = plan;
  const ready = spare;
  spare = undefined;
  if (ready?.plan === JSON.stringify(plan)) return ready.worker;
  ready?.worker.terminate();
  return new Worker(module, { type: "module", name, deno: { permissions } });
}

/** Starts the worker that the next `startWorker` gives, if that has the very same plan. */
export function startAhead(plan: WorkerPlan): void {
  const worker = startWorker(plan);
  spare = { plan: JSON.stringify(plan), worker };
  worker.onerror = (event) => {
    event.preventDefault();
    if (spare?.worker === worker) spare = undefined;
  };
}
