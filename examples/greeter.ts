// deno run examples/greeter.ts
import { createServer, defineTool, serveStdio } from "@mcp-secure-local/server";
import { z } from "zod";

const greet = defineTool({
  name: "greet",
  input: z.object({ name: z.string() }),
  run: ({ name }) => `Hello, ${name}`,
});

await serveStdio(createServer({ name: "greeter", version: "1.0.0", features: [greet] }));
