import { PolicyError } from "../../policy/settings.ts";
import { ErrorCode, INTERNAL_ERROR, RpcError } from "../../protocol/jsonrpc.ts";
import { engineOf, type Server } from "../../server/server.ts";
import { authenticate, checkHostAndOrigin } from "./admission.ts";
import { openLegacyStream, postLegacyMessage } from "./legacy_sse.ts";
import { HttpError, refuse } from "./responses.ts";
import { Sessions } from "./sessions.ts";
import { StreamableEndpoint } from "./streamable.ts";

type Route = (request: Request, token: string | undefined) => Response | Promise<Response>;

const METRICS_HEADERS = { "content-type": "text/plain; version=0.0.4; charset=utf-8" };

/** Options for {@linkcode createHttpHandler}. */
export interface HttpHandlerOptions {
  /** Ask for no token, because something in front of the handler authenticates. Off by default. */
  anonymous?: boolean;
  /**
   * How long the response to a 2026-07-28 call waits before it becomes an event stream. Until then,
   * a question that the client cannot be asked is refused with status 400, as it must be. 10,000
   * by default; 0 suits handlers that look at `client.abilities` before they ask.
   */
  statusWaitMs?: number;
}

/**
 * Serves MCP at `/mcp`, the 2024-11-05 transport at `/sse`, and `/healthz` and `/metrics`. Tokens,
 * hosts and origins come from the policy's `http` section.
 *
 * @example
 * ```ts
 * import { createHttpHandler, createServer } from "@mcp-secure-local/server";
 *
 * const server = createServer({ name: "empty", version: "1.0.0" });
 * const handler = createHttpHandler(server, { anonymous: true });
 * const response = await handler(new Request("http://localhost/healthz"));
 * ```
 *
 * @throws {PolicyError} If the policy has no token and `anonymous` is not set.
 */
export function createHttpHandler(
  server: Server,
  { anonymous = false, statusWaitMs = 10_000 }: HttpHandlerOptions = {},
): (request: Request) => Promise<Response> {
  const engine = engineOf(server);
  if (!anonymous && engine.policy.http.tokens.length === 0) {
    throw new PolicyError(
      "Cannot serve HTTP: there is no token; set http.tokens in the policy, or pass anonymous: true",
    );
  }
  const sessions = new Sessions(engine);
  const streamable = new StreamableEndpoint(engine, { sessions, statusWaitMs });
  const routes = new Map<string, Route>([
    ["/mcp", (request, token) => streamable.handle(request, token)],
    ["/sse", (request, token) => openLegacyStream(request, { engine, sessions, token })],
    ["/messages", (request, token) => postLegacyMessage(request, { engine, sessions, token })],
    ["/metrics", () => new Response(engine.metrics.render(), { headers: METRICS_HEADERS })],
  ]);

  async function route(request: Request): Promise<Response> {
    if (engine.closed.aborted) throw refuse(503, "Unavailable: the server is closing");
    const path = URL.parse(request.url)?.pathname;
    if (path === undefined) throw refuse(403, "Forbidden: the Host is not ours");
    if (path === "/healthz") return new Response("ok\n");
    const { http } = engine.policy;
    checkHostAndOrigin(request, http);
    // A browser sends no token when it asks whether it may send one.
    if (request.method === "OPTIONS") return new Response(null, { status: 204 });
    // This comes before the token, as a 401 would send a client on through the steps of OAuth.
    const serve = routes.get(path);
    if (!serve) throw refuse(404, "Not found: the MCP endpoint is /mcp, and there is no OAuth");
    return await serve(request, anonymous ? undefined : await authenticate(request, http.tokens));
  }

  function refusal(error: unknown): Response {
    if (!(error instanceof HttpError)) {
      engine.reportError(error);
      return new HttpError(500, new RpcError(ErrorCode.internal, INTERNAL_ERROR)).toResponse();
    }
    const { status, message } = error;
    if (status === 401) engine.metrics.failedLogins++;
    if (status === 401 || status === 403) engine.log.write("info", "refused", { status, message });
    return error.toResponse();
  }

  return async (request) => {
    const origin = request.headers.get("origin") ?? "";
    const wanted = request.headers.get("access-control-request-headers") ?? "";
    const response = await route(request).catch(refusal);
    if (engine.policy.http.allowedOrigins.includes(origin)) {
      response.headers.set("access-control-allow-origin", origin);
      response.headers.set("access-control-allow-methods", "GET, POST, DELETE");
      response.headers.set("access-control-allow-headers", wanted);
      response.headers.set("access-control-expose-headers", "mcp-session-id, www-authenticate");
      response.headers.set("vary", "origin");
    }
    return response;
  };
}
