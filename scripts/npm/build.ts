/** Builds what the npm package runs, in `dist/npm`. Deno runs no source under `node_modules`. */

import { join } from "node:path";
import { discard, PROJECT } from "../command.ts";
import { bundle, RUN_FLAGS } from "../compile.ts";
import { NOTICES, thirdPartyLicenses } from "../release/licenses.ts";

const folder = join(PROJECT, "dist", "npm");

await discard(folder);
await bundle(folder);
await Deno.writeTextFile(join(folder, NOTICES), await thirdPartyLicenses());
// Last, since the launcher takes this file as the sign of a whole build.
await Deno.writeTextFile(join(folder, "flags.json"), JSON.stringify(RUN_FLAGS));
