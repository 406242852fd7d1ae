// npm runs this before it packs, and when it installs from git. It gets a Deno to run the build.
"use strict";

const { spawnSync } = require("node:child_process");
const { join } = require("node:path");
const { optionalDependencies } = require("../../package.json");
const { findDeno } = require("./find_deno.cjs");

/** A fresh clone has no Deno. The options of the npm that runs us must not reach this one. */
function throughNpm() {
  const [version] = Object.values(optionalDependencies);
  const options = ["--yes", "--global=false", "--dry-run=false", "--json=false"];
  const npm = [process.execPath, process.env.npm_execpath];
  return [...npm, "exec", ...options, `--package=deno@${version}`, "--", "deno"];
}

const deno = findDeno();
const [command, ...args] = deno ? [deno] : throughNpm();
const { status, error } = spawnSync(command, [...args, "run", "-A", "scripts/npm/build.ts"], {
  cwd: join(__dirname, "..", ".."),
  env: { DENO_TLS_CA_STORE: "system,mozilla", ...process.env, DENO_NO_UPDATE_CHECK: "1" },
  // The name of the tarball is all that `npm pack` may print.
  stdio: ["ignore", 2, 2],
});
if (error) throw error;
process.exit(status ?? 1);
