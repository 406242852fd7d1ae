import { NAME, VERSION } from "../base/product.ts";
import { describeGrants } from "../policy/describe.ts";
import type { PolicySettings } from "../policy/settings.ts";
import { Log } from "../server/log.ts";
import type { Server } from "../server/server.ts";
import { serveStdio } from "../transport/stdio.ts";
import { type Invocation, isIsolated } from "./options.ts";
import { printError } from "./output.ts";
import { blanketPermissions } from "./permissions.ts";
import { followPolicyFile } from "./reload.ts";
import { checkToolNames, startServer } from "./start.ts";

export async function serve(invocation: Invocation, settings: PolicySettings): Promise<void> {
  checkToolNames(settings);
  const server = startServer(invocation, settings);
  const log = new Log();
  log.level = settings.logLevel ?? "info";
  const blanket = isIsolated(invocation) ? [] : blanketPermissions(settings);
  if (blanket.length > 0) {
    const message =
      `Deno's permissions are no wall here, as they allow any ${blanket.join(", ")}; ` +
      `pass --isolate, or use the command that "explain" prints`;
    log.write("warn", "blanket_permissions", { message });
  }
  if (settings.source) followPolicyFile(invocation, { server, settings, log });

  if (settings.http?.listen === undefined) {
    if (Deno.stdin.isTerminal()) {
      greet(server, "is waiting for an MCP client on stdin. Ctrl+C stops it.");
      printError(
        'A client normally starts it: see "config" in --help. "call" runs a tool by hand.',
      );
    }
    return await serveStdio(server);
  }
  const { serveHttp } = await import("../transport/http/serve.ts");
  // Our tools ask only what a client has declared, so no status needs to wait for their answer.
  const { url, finished } = serveHttp(server, { statusWaitMs: 0 });
  // Closing gives each open stream its last word.
  const signals = Deno.build.os === "windows"
    ? ["SIGINT"] as const
    : ["SIGINT", "SIGTERM"] as const;
  for (const signal of signals) Deno.addSignalListener(signal, () => server.close());
  if (Deno.stderr.isTerminal()) {
    greet(server, `is waiting for MCP clients at ${url}. Ctrl+C stops it.`);
  }
  await finished;
}

function greet({ grants }: Server, state: string): void {
  printError([`${NAME} ${VERSION} ${state}`, ...describeGrants(grants)].join("\n  "));
}
