import { divertConsole } from "../base/divert_console.ts";
import { writeAll } from "../base/write_all.ts";
import { engineOf, type Server } from "../server/server.ts";
import { serveLines } from "./lines.ts";
import { Stdin } from "./stdin.ts";

/**
 * Serves one client on stdin and stdout, and closes the server when that client is done. From the
 * call on, `console.log` writes to stderr, since stdout belongs to the protocol.
 *
 * @example
 * ```ts
 * import { createServer, serveStdio } from "@mcp-secure-local/server";
 *
 * const server = createServer({ name: "empty", version: "1.0.0" });
 * if (import.meta.main) await serveStdio(server);
 * ```
 */
export async function serveStdio(server: Server): Promise<void> {
  const engine = engineOf(server);
  divertConsole();
  const stdin = new Stdin();
  await serveLines(engine, {
    read: () => stdin.read(),
    write: (bytes) => writeAll(Deno.stdout, bytes),
  });
  server.close();
  stdin.close();
}
