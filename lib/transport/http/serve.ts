import { messageOf } from "../../base/failure.ts";
import { holds } from "../../policy/environment.ts";
import { unbracket } from "../../policy/hosts.ts";
import { PolicyError } from "../../policy/settings.ts";
import { engineOf, type Server } from "../../server/server.ts";
import { createHttpHandler, type HttpHandlerOptions } from "./handler.ts";

/** How long the last words of open streams have to reach their clients. */
const FAREWELL_MS = 100;

/**
 * Listens at the policy's `http.listen` until the server closes. It always requires a token, and
 * TLS beyond loopback. Returns the URL of the endpoint, and a promise of the end.
 *
 * @example
 * ```ts
 * import { createServer, serveHttp } from "@mcp-secure-local/server";
 *
 * const sha256 = "5f".repeat(32); // The digest of the token
 * const policy = { http: { listen: "0", tokens: [{ name: "me", sha256 }] } };
 * const server = createServer({ name: "empty", version: "1.0.0", policy });
 * const { url, finished } = serveHttp(server);
 * server.close();
 * await finished;
 * ```
 *
 * @throws {PolicyError} If the address cannot be used.
 */
export function serveHttp(
  server: Server,
  { statusWaitMs }: Omit<HttpHandlerOptions, "anonymous"> = {},
): { url: URL; finished: Promise<void> } {
  const engine = engineOf(server);
  const { listen, tls } = engine.policy.http;
  if (!listen) throw new PolicyError("Cannot serve HTTP: there is no address; set http.listen");
  const { host, port } = listen;
  const failure = (cause: string): PolicyError =>
    new PolicyError(`Cannot serve HTTP at ${host}:${port}: ${cause}`);
  if (!holds({ name: "net", host: `${host}:${port}` })) {
    throw failure(`pass --allow-net=${host}:${port} to Deno`);
  }
  const handler = createHttpHandler(server, { statusWaitMs });
  const end = new AbortController();
  let listener: Deno.HttpServer<Deno.NetAddr>;
  try {
    const options = { hostname: unbracket(host), port, signal: end.signal, onListen: () => {} };
    listener = Deno.serve({ ...options, ...tls }, handler);
  } catch (error) {
    const taken = error instanceof Deno.errors.AddrInUse;
    throw failure(taken ? "the port is in use; choose another" : messageOf(error));
  }
  const endSoon = (): void => void setTimeout(() => end.abort(), FAREWELL_MS);
  if (engine.closed.aborted) endSoon();
  else engine.closed.addEventListener("abort", endSoon);
  const url = new URL(`${tls ? "https" : "http"}://${host}:${listener.addr.port}/mcp`);
  engine.log.write("info", "listening", { url });
  return { url, finished: listener.finished };
}
