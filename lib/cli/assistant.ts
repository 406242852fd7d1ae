/** What the executable's second search thread runs: the errands that come over the port that it is sent. */

import { runErrands } from "../files/search/errand.ts";

addEventListener("message", async (event) => {
  await runErrands((event as MessageEvent).ports[0]);
  close();
});
