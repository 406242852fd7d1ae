/**
 * Drives Codex, Gemini CLI and opencode against a mock model: `deno task test:clients`, on Linux.
 * They call home by default, so they run only in a network namespace that has loopback alone.
 */

import { join } from "node:path";
import { deno, discard, PROJECT, run } from "../../../scripts/command.ts";
import { bundle } from "../../../scripts/compile.ts";
import { AGENTS, BUILD } from "./agents.ts";

const SUITE = ["--lock=tests/deno.lock", "tests/shipping/clients/suite.ts"];

if (Deno.build.os !== "linux") throw new Error("Cannot drive the clients: this needs Linux");

await Deno.mkdir(BUILD, { recursive: true });
const packages = AGENTS.map((agent) => agent.package);
await run(["npm", "install", "--ignore-scripts", "--no-audit", "--prefix", BUILD, ...packages]);
await discard(join(BUILD, "server"));
await bundle(join(BUILD, "server"));
await deno(["cache", "--no-check", ...SUITE]);

const enter = ["--map-root-user", "--net", "sh", "-c", 'ip link set lo up && exec "$@"', "-"];
const args = [...enter, Deno.execPath(), "test", "-A", "--no-check", ...SUITE, ...Deno.args];
Deno.exitCode = (await new Deno.Command("unshare", { args, cwd: PROJECT }).spawn().status).code;
