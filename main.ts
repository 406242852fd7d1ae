/**
 * The `mcp-secure-local` executable. `--help` lists its commands and options.
 *
 * @module
 */

import { runCli } from "./lib/cli/run.ts";

if (import.meta.main) Deno.exit(await runCli(Deno.args, new URL(import.meta.url)));
