/** The threads of the executable under `--isolate`. */

import { attempt } from "../base/attempt.ts";
import { holds } from "../policy/environment.ts";
import { resolvePlaces } from "../policy/resolve_places.ts";
import { PolicyError, type PolicySettings } from "../policy/settings.ts";
import { fileWorkerPlan, startAhead } from "../sandbox/worker_plan.ts";
import { type Invocation, sourceFolder } from "./options.ts";

/** The entries of the other threads, without their extension. */
export const WORKER_MODULES: string[] = ["lib/cli/worker", "lib/cli/assistant"];

export function workerModules({ entry }: Invocation): URL[] {
  const path = sourceFolder(entry);
  if (path && !holds({ name: "read", path })) {
    throw new PolicyError(
      `Cannot isolate: Deno loads a worker only from a folder that it may read; add ${path} to --allow-read`,
    );
  }
  // A bundle has the same layout as the source.
  return WORKER_MODULES.map((path) => new URL(path + entry.pathname.slice(-3), entry));
}

/** Lets the file worker load beside the server. If it cannot, the server will meet the same cause. */
export function startFileWorker(invocation: Invocation, settings: PolicySettings): void {
  attempt(() => {
    const places = resolvePlaces(settings, []);
    if (places.roots.length > 0) startAhead(fileWorkerPlan(workerModules(invocation)[0], places));
  });
}
