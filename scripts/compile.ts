/** Builds the executable: `deno task compile`. */

import { join } from "node:path";
import { NAME } from "../lib/base/product.ts";
import { V8_FLAGS } from "../lib/cli/clients/launch.ts";
import { WORKER_MODULES } from "../lib/cli/isolation.ts";
import { VARIABLES } from "../lib/policy/environment.ts";
import { deno, PROJECT } from "./command.ts";

/** How Deno runs the bundle: in the binary, the installed command and the npm package. */
export const RUN_FLAGS: string[] = [
  // A client starts the server in whatever project is open, whose settings must not apply.
  "--no-config",
  "--no-lock",
  "--no-remote",
  "--no-npm",
  "--no-prompt",
  "--unstable-worker-options",
  V8_FLAGS,
  // The most that the server can ever hold. It narrows itself from there.
  "--allow-read",
  "--allow-write",
  "--allow-net",
  `--allow-env=${VARIABLES.join(",")}`,
];

/** Bundling leaves out the unused parts of each package, and makes the launch quicker. */
export async function bundle(folder: string): Promise<void> {
  const entries = ["main", ...WORKER_MODULES].map((path) => `${path}.ts`);
  await deno(["bundle", "--quiet", "--code-splitting", "--minify", "--outdir", folder, ...entries]);
}

export async function compile(output: string, target: string = Deno.build.target): Promise<void> {
  const folder = await Deno.makeTempDir();
  try {
    await bundle(folder);
    await deno([
      "compile",
      "--quiet",
      "--no-check",
      ...RUN_FLAGS,
      `--target=${target}`,
      "--include=.",
      `--output=${output}`,
      "main.js",
    ], { cwd: folder });
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
}

if (import.meta.main) {
  const output = join(PROJECT, "dist", NAME);
  await compile(output);
  console.log(output);
}
