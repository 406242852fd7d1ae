import { grantsOf, type Policy } from "../policy/policy.ts";
import { hostsNeeded } from "../policy/resolve_web.ts";
import type { Feature } from "../protocol/catalog.ts";
import type { Call, Outcome } from "../protocol/host.ts";
import { Executor } from "./executor.ts";
import { WorkerRunner } from "./worker_runner.ts";

/** Where handlers run. A runner serves one policy; a new policy gets a new runner. */
export interface Runner {
  /** Never rejects. `deadline` is when the handler should return what it has. */
  run(call: Call, deadline: number): Promise<Outcome>;
  /** Lets running calls finish, then frees what it holds. */
  retire(): void;
}

/** The workers that a feature's capabilities belong to. */
export function sidesOf({ needs }: Feature): ("files" | "web")[] {
  return [...new Set(needs.map((need) => need === "read" || need === "write" ? "files" : "web"))];
}

export function inProcessRunner(policy: Policy): Runner {
  const { files, web, limits } = policy;
  const executor = new Executor({ files, web, limits, grants: grantsOf(policy) });
  return {
    run: ({ definition, action, input, caller, answers, controller, emit }, deadline) =>
      executor.run(definition, { action, input, caller, answers, deadline }, {
        signal: controller.signal,
        emit,
      }),
    retire(): void {},
  };
}

/**
 * Runs file handlers in a worker that has no network, and web handlers in one that has no files.
 * A handler with no capability stays in this thread, where it can use the program's own state.
 */
export function isolatedRunner(policy: Policy, module: URL): Runner {
  const { files, web, limits } = policy;
  const grants = grantsOf(policy);
  const pathsOf = (roots: typeof files.roots): string[] => roots.map(({ path }) => path);
  const hosts = hostsNeeded(web);
  const runners = {
    plain: inProcessRunner(policy),
    files: new WorkerRunner(module, {
      name: "file",
      environment: { files, limits, grants },
      permissions: {
        read: pathsOf(files.roots),
        write: pathsOf(files.roots.filter(({ writable }) => writable)),
      },
    }),
    web: new WorkerRunner(module, {
      name: "web",
      environment: { web, limits, grants },
      permissions: { net: hosts === true ? "inherit" : hosts },
    }),
  };
  // Nearly every client reads a file, and this worker can start while the client shakes hands.
  if (files.roots.length > 0) runners.files.warm();
  return {
    run: (call, deadline) => runners[sidesOf(call.definition)[0] ?? "plain"].run(call, deadline),
    retire: () => Object.values(runners).forEach((runner) => runner.retire()),
  };
}
