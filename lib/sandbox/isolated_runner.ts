import { searchLinks } from "../policy/links.ts";
import type { Policy } from "../policy/policy.ts";
import { hostsNeeded } from "../policy/resolve_web.ts";
import type { Feature } from "../protocol/definition.ts";
import { LocalRunner } from "./local_runner.ts";
import type { Environment, Runner } from "./runner.ts";
import { fileWorkerPlan } from "./worker_plan.ts";
import { WorkerRunner } from "./worker_runner.ts";

/** The workers that a feature's capabilities belong to. */
export function sidesOf({ needs }: Feature): ("files" | "web")[] {
  return [...new Set(needs.map((need) => need === "read" || need === "write" ? "files" : "web"))];
}

/**
 * Runs file handlers in a worker that has no network, and web handlers in one that has no files.
 * A handler with no capability stays in this thread, where it can use the program's own state.
 */
export function isolatedRunner(
  environment: Environment & Pick<Policy, "files" | "web">,
  { module, assistant }: { module: URL; assistant: URL | undefined },
): Runner {
  const { files, web, ...shared } = environment;
  const hosts = hostsNeeded(web);
  const net = hosts === true ? "inherit" : hosts;
  const read = files.roots.map(({ path }) => path);
  const runners = {
    plain: new LocalRunner(environment),
    files: new WorkerRunner(fileWorkerPlan(module, files), {
      environment: ({ isStarting }) => (
        { files: isStarting ? { ...files, linkSearch: searchLinks(files) } : files, ...shared }
      ),
      assistant: assistant && { module: assistant, name: "search", permissions: { read } },
    }),
    web: new WorkerRunner({ module, name: "web", permissions: { net } }, {
      environment: () => ({ web, ...shared }),
    }),
  };
  // Nearly every client reads a file, and this worker can start while the client shakes hands.
  if (files.roots.length > 0) runners.files.warm();
  return {
    run: (call, deadline) => runners[sidesOf(call.definition)[0] ?? "plain"].run(call, deadline),
    retire: () => Object.values(runners).forEach((runner) => runner.retire()),
  };
}
