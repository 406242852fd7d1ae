/** What each of the executable's workers runs. */

import { builtins } from "../../tools/mod.ts";
import { serveWorker } from "../sandbox/serve_worker.ts";

serveWorker(Object.values(builtins));
