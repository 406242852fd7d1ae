"use strict";

const { dirname, join } = require("node:path");

const { platform, arch } = process;

/**
 * The package that holds Deno for this system. The package `deno` would choose it too, but by an
 * install script, or else by an API that is not public.
 */
const PACKAGE = `@deno/${platform}-${arch}${platform === "linux" ? "-glibc" : ""}`;

/** The path of the executable, or `undefined` if npm did not install it. */
function findDeno() {
  try {
    const folder = dirname(require.resolve(`${PACKAGE}/package.json`));
    return join(folder, platform === "win32" ? "deno.exe" : "deno");
  } catch {
    return undefined;
  }
}

module.exports = { findDeno, PACKAGE };
