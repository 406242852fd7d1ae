/** What each of the executable's workers runs. */

import { builtins } from "../builtin/builtins.ts";
import { serveWorker } from "../sandbox/serve_worker.ts";

serveWorker(Object.values(builtins));
