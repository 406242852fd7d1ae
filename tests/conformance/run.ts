/** Runs the official conformance suite against the fixture server: `deno task conformance`. */

import { join } from "node:path";
import { eachLine } from "../support/child.ts";
import { PROJECT, Scene } from "../support/scene.ts";

const SUITE = "npm:@modelcontextprotocol/conformance@0.2.0-alpha.12";
const LOCK = join(PROJECT, "tests/conformance/deno.lock");

await using scene = new Scene();

function deno(command, args, limitMs) {
  return new Deno.Command(Deno.execPath(), {
    args: [...command, "--quiet", "--no-config", "--lock", LOCK, SUITE, ...args],
    env: { NO_COLOR: "1" },
    cwd: scene.base,
    stderr: "inherit",
    signal: AbortSignal.timeout(limitMs),
  }).output();
}

const suite = (args, limitMs = 600_000) => deno(["run", "-A"], args, limitMs);

// Deno 2.9.6 can hang the first time that it analyses the suite's CommonJS. It keeps what it learnt.
await deno(["cache"], [], 600_000);
for (let tries = 0; tries < 5; tries++) if ((await suite(["--version"], 10_000)).success) break;

const server = new Deno.Command(Deno.execPath(), {
  args: ["run", "-A", join(PROJECT, "tests/conformance/server.ts"), "0"],
  stdout: "piped",
}).spawn();
scene.defer(() => server.kill());
const url = await new Promise((resolve) => eachLine(server.stdout, resolve));

for (const revision of ["2025-11-25", "2026-07-28"]) {
  const { success, stdout } = await suite(["server", "--url", url, "--requirements", revision]);
  const report = new TextDecoder().decode(stdout);
  // The exit code counts only scored scenarios, and the suite ticks one that made no check.
  const { pass = [], fail = [], idle = [] } = Object.groupBy(
    report.matchAll(/^[✓✗] ([\w-]+): (\d+) passed, (\d+) failed/gm),
    ([line, , passed, failed]) =>
      line.startsWith("✗") || failed !== "0" ? "fail" : passed === "0" ? "idle" : "pass",
  );
  if (!success || fail.length > 0 || pass.length === 0) {
    console.log(report);
    Deno.exitCode = 1;
  }
  console.log(`${revision}: ${pass.length} of ${pass.length + fail.length} scenarios pass`);
  for (const [, name] of idle) console.log(`  Not counted, as it made no check: ${name}`);
}
