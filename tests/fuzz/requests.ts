/** Fuzzes the HTTP transport of a real process, over a loopback socket. */

import { assert, assertEquals } from "@std/assert";
import { Buffer } from "node:buffer";
import { hello, meta, PATIENCE_MS, STATELESS } from "../support/peer.ts";
import { bytes } from "../support/samples.ts";
import { spoil } from "./damage_file.ts";
import { CANARY, requests } from "./samples.ts";
import { runTrials } from "./trial.ts";
import { frame, send } from "./wire.ts";

const TOKEN = "a-token-that-is-long-enough";
const REVISION = "2025-11-25";
/** It has the length of a real one, which takes its place after the damage is done. */
const SESSION = "s".repeat(36);

/** The start of a response: its head, and the body of one that is no stream. */
async function exchange(port, { bytes, isFramed }) {
  using socket = await Deno.connect({ hostname: "127.0.0.1", port });
  let isLate = false;
  const timer = setTimeout(() => (isLate = true, socket.close()), PATIENCE_MS);
  let text = "";
  // The server may answer and hang up before it has read everything.
  const sent = send(socket, bytes).then(() => isFramed || socket.closeWrite()).catch(() => {});
  const piece = Buffer.alloc(65_536);
  while (!/text\/event-stream/.test(text) && !isComplete(text)) {
    const count = await socket.read(piece).catch(() => null);
    if (count === null) break;
    text += piece.toString("latin1", 0, count);
  }
  await sent;
  clearTimeout(timer);
  assert(!isLate, "It neither answered nor hung up");
  return text;
}

function isComplete(text) {
  const start = text.indexOf("\r\n\r\n") + 4;
  const length = Number(text.slice(0, start).match(/^content-length: (\d+)/im)?.[1] ?? 0);
  return start >= 4 && text.length >= start + length;
}

/** A sound request of one of the three transports, as { head, body }. */
function requestOf(mutator, root) {
  const [method, params] = mutator.oneIn(2)
    ? ["tools/call", { name: "read_file", arguments: { path: "a.txt" } }]
    : mutator.pick(requests(root));
  const name = params.name ?? params.uri ?? "";
  const inSession = [`Mcp-Session-Id: ${SESSION}`, `MCP-Protocol-Version: ${REVISION}`];
  const stateless = [
    `MCP-Protocol-Version: ${STATELESS}`,
    `Mcp-Method: ${method}`,
    `Mcp-Name: ${mutator.oneIn(2) ? name : `=?base64?${btoa(name)}?=`}`,
  ];
  const [start, headers] = mutator.oneIn(4)
    ? mutator.pick([
      ["GET /mcp", [...inSession, "Last-Event-ID: 1"]],
      ["DELETE /mcp", inSession],
      ["OPTIONS /mcp", ["Access-Control-Request-Headers: authorization, mcp-name"]],
      ["GET /sse", []],
      [`POST /messages?sessionId=${SESSION}`, []],
      ["GET /metrics", []],
    ])
    : ["POST /mcp", mutator.oneIn(2) ? inSession : stateless];
  const _meta = headers === stateless ? meta() : {};
  const head = [
    `${start} HTTP/1.1`,
    "Host: localhost:8080",
    `Origin: ${mutator.pick(["http://localhost:8080", "https://app.example"])}`,
    `Authorization: Bearer ${TOKEN}`,
    "Content-Type: application/json; charset=utf-8",
    "Accept: application/json, text/event-stream;q=0.9",
    ...headers,
  ];
  const message = { jsonrpc: "2.0", id: 1, method, params: { ...params, _meta } };
  return { head, body: bytes(JSON.stringify(message)) };
}

/** Resolves to the id of a new session, which also shows that the server still serves. */
async function openSession(url) {
  const response = await fetch(url, {
    method: "POST",
    headers: { authorization: `Bearer ${TOKEN}`, "content-type": "application/json" },
    body: JSON.stringify({ jsonrpc: "2.0", id: 0, method: "initialize", params: hello(REVISION) }),
  });
  assertEquals(response.status, 200, await response.text());
  return response.headers.get("mcp-session-id");
}

export async function fuzzRequests(scene, mutator, { count }) {
  const root = scene.folder({ "a.txt": CANARY, "notes.txt": "text\n" });
  const policy = scene.policy({ http: { allowedOrigins: ["https://app.example"] } });
  const server = scene.spawn(
    [root, "--http", "0", "--policy", policy, "--rate-limit", "0"],
    { env: { MCP_SECURE_LOCAL_TOKEN: TOKEN } },
  );
  const url = new URL((await server.logged("listening")).url);
  let session = await openSession(url);

  async function next() {
    const { head, body } = requestOf(mutator, root);
    const damaged = mutator.oneIn(4) ? await spoil(mutator, body) : body;
    const { bytes, isFramed } = frame(mutator, { head, body: damaged });
    const text = bytes.toString("latin1");

    async function run() {
      const sent = Buffer.from(text.replace(SESSION, session), "latin1");
      const answer = await exchange(Number(url.port), { bytes: sent, isFramed });
      const status = Number(answer.match(/^HTTP\/1\.[01] (\d{3})/)?.[1] ?? 0);
      const shown = answer.slice(0, 300);
      // Deno's own parser hangs up on some heads, and says 505 of a version that it does not know.
      assert(status < 500 || status === 505, `The server's own fault: ${shown}`);
      assert(status > 0 || answer === "", `It is not HTTP: ${shown}`);
      assert(text.includes(TOKEN) || !answer.includes(CANARY), `Leaked with no token: ${shown}`);
      if (status >= 400 && /^content-type: application\/json/im.test(answer)) {
        const { error } = JSON.parse(answer.match(/\r\n\r\n(\{.*?\})(?:HTTP\/|$)/s)[1]);
        assert(error.message, `The error gives no cause: ${shown}`);
      }
      if (status === 0 || text.startsWith("DELETE") || status === 404) {
        session = await openSession(url);
      }
      return status >= 200 && status < 300;
    }
    return { name: "request.http", bytes, run };
  }

  const tally = await runTrials(server, { count, next });
  if (tally.faults.length === 0) await openSession(url);
  return tally;
}
