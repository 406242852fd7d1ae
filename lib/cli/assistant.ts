/** What the executable's second search thread runs: one errand, over the port that it is sent. */

import { runErrand } from "../files/search/errand.ts";

addEventListener("message", async (event) => {
  await runErrand((event as MessageEvent).ports[0]);
  close();
});
