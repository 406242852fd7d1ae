/** The web capabilities in this process, and servers that speak below the level of `Deno.serve`. */

import { assertMatch, assertRejects } from "@std/assert";
import { Failure } from "../../lib/base/failure.ts";
import { resolvePolicy } from "../../lib/policy/resolve.ts";
import { Web } from "../../lib/web/web.ts";
import { latin1 } from "../support/samples.ts";

/** Every name leads to loopback, and no proxy of this machine is used. */
export function networkOf(settings = {}, resolve = (_host) => ["127.0.0.1"]) {
  const search = { url: "http://127.0.0.1/unused", intervalMs: 0, ...settings.search };
  const fetch = { hosts: ["127.0.0.1"], robots: false, ...settings.fetch };
  const { policy: { web, limits } } = resolvePolicy({ ...settings, search, fetch });
  const network = { ...web.network, proxy: settings.network?.proxy && web.network.proxy };
  const { signal } = new AbortController();
  return new Web({ ...web, network }, (host) => Promise.resolve(resolve(host)))
    .handle({ limits, signal, deadline: Date.now() + 60_000, callerId: "test" });
}

export async function assertFails(promise, pattern) {
  assertMatch((await assertRejects(() => promise, Failure)).message, pattern);
}

export const typed = (type, body, headers) => () =>
  new Response(body, { headers: { "content-type": type, ...headers } });

export const redirect = (location, headers = []) => () =>
  new Response("", { status: 302, headers: [["location", location], ...headers] });

export const paths = ({ requests }) => requests.map(({ url }) => url.pathname);

/** A loopback port that hands each connection to `serve`. */
export function listen(scene, serve) {
  const listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  scene.defer(() => listener.close());
  const close = (socket) => Promise.try(() => socket.close()).catch(() => {});
  // A client may hang up at any point.
  Array.fromAsync(
    listener,
    (socket) => void serve(socket).catch(() => {}).finally(() => close(socket)),
  );
  return `127.0.0.1:${listener.addr.port}`;
}

export async function readSome(socket) {
  const buffer = new Uint8Array(16_384);
  return buffer.subarray(0, await socket.read(buffer) ?? 0);
}

export async function writeAll(socket, part) {
  const bytes = typeof part === "string" ? latin1(part) : Uint8Array.from(part);
  for (let at = 0; at < bytes.length;) at += await socket.write(bytes.subarray(at));
}

/** The URL of a server that answers with exactly these parts, and then closes. */
export function verbatim(scene, ...parts) {
  const host = listen(scene, async (socket) => {
    await readSome(socket);
    for (const part of parts) await writeAll(socket, part);
  });
  return `http://${host}/`;
}
