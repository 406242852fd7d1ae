/** What each of the executable's workers runs. */

import { builtins } from "../../tools/mod.ts";
import { serveWorker } from "../sandbox/serve_worker.ts";

serveWorker(Object.values(builtins));

// The time before the first call is spare. If this fails, the first search will say why.
if (self.name === "file") import("../../tools/finding/lines.ts").catch(() => {});
