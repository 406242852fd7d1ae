#!/usr/bin/env node
// The command of the npm package. Node only starts Deno, whose permissions are the second wall.
"use strict";

const { existsSync } = require("node:fs");
const { join } = require("node:path");
const { findDeno, PACKAGE } = require("./find_deno.cjs");

const BUILD = join(__dirname, "..", "..", "dist", "npm");
const FLAGS = join(BUILD, "flags.json");

function fail(cause) {
  console.error(`Cannot start mcp-secure-local: ${cause}`);
  process.exit(1);
}

function whyNoDeno() {
  const isOffered = PACKAGE in require("../../package.json").optionalDependencies;
  return isOffered
    ? `npm did not install ${PACKAGE}, which holds Deno; install again from a tarball or a ` +
      "registry, without --omit=optional. On Linux it needs glibc"
    : `Deno has no build for ${process.platform} on ${process.arch}`;
}

/** Stays as Deno's parent, and passes signals down and the way it ended up. */
function supervise(deno, args, env) {
  const child = require("node:child_process").spawn(deno, args, { env, stdio: "inherit" });
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) {
    process.on(signal, () => child.kill(signal));
  }
  child.on("error", ({ code }) => fail(`the system cannot run ${deno} (${code}); install again`));
  child.on("exit", (code, signal) => {
    if (!signal) process.exit(code);
    process.exitCode = 1;
    process.removeAllListeners(signal).kill(process.pid, signal);
  });
}

if (!existsSync(FLAGS)) {
  fail(
    "this package has no build, as it was made from the source with --ignore-scripts; " +
      'run "npm pack" in a clone, and install the tarball',
  );
}
const deno = findDeno() ?? fail(whyNoDeno());
const main = join(BUILD, "main.js");
const args = ["run", ...require(FLAGS), main, "--isolate", ...process.argv.slice(2)];
// Deno would ask its own site for a newer version, even when the server is offline.
const env = { ...process.env, DENO_NO_UPDATE_CHECK: "1" };

// From Node 22.15, Deno can take this process's place. A failure there aborts with no message.
const canReplace = process.execve && process.platform !== "win32" && existsSync(deno);
if (canReplace) process.execve(deno, [deno, ...args], env);
else supervise(deno, args, env);
