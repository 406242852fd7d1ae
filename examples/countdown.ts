// deno run examples/countdown.ts
import { setTimeout } from "node:timers/promises";
import { createServer, defineTool, serveStdio } from "@mcp-secure-local/server";
import { z } from "zod";

const countdown = defineTool({
  name: "countdown",
  input: z.object({ seconds: z.int().min(0).max(500) }),
  task: true,
  async run({ seconds }, { progress, signal }) {
    for (let done = 0; done < seconds; done++) {
      progress(done, { total: seconds });
      await setTimeout(1000, undefined, { signal });
    }
    return "Lift-off";
  },
});

await serveStdio(createServer({ name: "countdown", version: "1.0.0", features: [countdown] }));
