// deno run --unstable-worker-options --allow-read examples/notes_server/main.ts FOLDER
import { createServer, serveStdio } from "@mcp-secure-local/server";
import { features } from "./features.ts";

await serveStdio(createServer({
  name: "notes",
  version: "1.0.0",
  features,
  policy: { read: Deno.args, offline: true },
  isolate: new URL("./worker.ts", import.meta.url),
}));
