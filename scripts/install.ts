/** Puts the command in Deno's install root: `deno task install`. */

import { homedir } from "node:os";
import { basename, dirname, join, resolve } from "node:path";
import { NAME } from "../lib/base/product.ts";
import { deno, discard } from "./command.ts";
import { bundle, RUN_FLAGS } from "./compile.ts";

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
  ...RUN_FLAGS,
  join(folder, "main.js"),
  "--",
  "--isolate",
], { cwd: folder });

// Deno would ask its own site for a newer version, even when the server is offline. Only a variable
// stops that, and `deno install` takes none, so it goes into the script, before the command.
const QUIET = {
  [NAME]: "export DENO_NO_UPDATE_CHECK=1",
  ...Deno.build.os === "windows" && { [`${NAME}.cmd`]: '@setlocal & set "DENO_NO_UPDATE_CHECK=1"' },
};
for (const [name, line] of Object.entries(QUIET)) {
  const script = join(root, "bin", name);
  const lines = (await Deno.readTextFile(script)).split("\n");
  const at = lines.findIndex((one) => one.includes("--isolate"));
  await Deno.writeTextFile(script, lines.toSpliced(at, 0, line).join("\n"));
}
if (report) console.log(report.trimEnd());
