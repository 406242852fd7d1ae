/** The HTTP+SSE transport of 2024-11-05: one stream for all that we send, and a URL to POST to. */

import type { Engine } from "../../protocol/engine.ts";
import { readMessage } from "./body.ts";
import { refuse } from "./responses.ts";
import type { Sessions } from "./sessions.ts";

interface Scope {
  engine: Engine;
  sessions: Sessions;
  token: string | undefined;
}

export function openLegacyStream(request: Request, { sessions, token }: Scope): Response {
  if (request.method !== "GET") {
    throw refuse(405, "Method not allowed: GET the event stream, or use /mcp", { allow: "GET" });
  }
  const session = sessions.create(token);
  const stream = session.openStream(() => sessions.end(session));
  stream.event("endpoint", `/messages?sessionId=${session.id}`);
  return stream.response;
}

export async function postLegacyMessage(request: Request, scope: Scope): Promise<Response> {
  if (request.method !== "POST") {
    throw refuse(405, "Method not allowed: POST a JSON-RPC message", { allow: "POST" });
  }
  const id = new URL(request.url).searchParams.get("sessionId");
  const session = scope.sessions.find(id, scope.token);
  session.connection.receive(await readMessage(request, scope.engine));
  return new Response(null, { status: 202 });
}
