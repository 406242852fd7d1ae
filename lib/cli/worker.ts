/** What each of the executable's workers runs. */

import { builtins, serveWorker } from "../../mod.ts";

serveWorker(Object.values(builtins));
