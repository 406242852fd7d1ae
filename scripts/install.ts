/** Puts the command in Deno's install root: `deno task install`. */

import { homedir } from "node:os";
import { basename, dirname, join, resolve } from "node:path";
import { NAME } from "../lib/base/product.ts";
import { deno } from "./command.ts";
import { bundle, PERMISSIONS } from "./compile.ts";

/** Deno takes a root that is called "bin" as the folder of the commands itself. */
function installRoot(): string {
  const root = resolve(Deno.env.get("DENO_INSTALL_ROOT") || join(homedir(), ".deno"));
  return basename(root) === "bin" ? dirname(root) : root;
}

// `deno install` ignores a project's lock file. A bundle holds the locked packages, and goes on
// working when the clone changes or is removed.
const root = installRoot();
const folder = join(root, "lib", NAME);
const fresh = `${folder}.new`;
const discard = (path: string): Promise<void> =>
  Deno.remove(path, { recursive: true }).catch((error) => {
    if (!(error instanceof Deno.errors.NotFound)) throw error;
  });

await discard(fresh);
await bundle(fresh);
await discard(folder);
await Deno.rename(fresh, folder);

const report = await deno([
  "install",
  "--global",
  "--force",
  `--name=${NAME}`,
  `--root=${root}`,
  "--no-config",
  "--no-lock",
  "--no-prompt",
  "--unstable-worker-options",
  ...PERMISSIONS,
  join(folder, "main.js"),
  "--",
  "--isolate",
], { cwd: folder });
if (report) console.log(report.trimEnd());
