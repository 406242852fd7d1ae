/**
 * One request on one connection. `fetch` cannot be told which address to use, so it could not keep
 * the promise that a request goes only where the check went.
 */

import { attempt } from "../../base/attempt.ts";
import { concat, formatSize } from "../../base/bytes.ts";
import { Failure, messageOf } from "../../base/failure.ts";
import { hostOf, portOf, unbracket } from "../../policy/hosts.ts";
import type { Target } from "../rules.ts";
import { type ResponseHead, ResponseReader } from "./response_reader.ts";
import { connectDirectly, connectToProxy, proxyFor, type Route } from "./socket.ts";

export interface HttpRequest {
  url: URL;
  headers?: Record<string, string>;
  /** Makes it a POST. Only search providers send one. */
  form?: URLSearchParams;
}

export interface HttpResponse extends ResponseHead {
  /** Decompressed. Empty for a redirect. */
  body: Uint8Array;
}

export interface Bounds {
  maxBytes: number;
  /** Return the first `maxBytes` of a longer body, instead of refusing it. */
  truncate?: boolean;
}

/** Throws a `Failure` with the cause. Redirects are returned, never followed. */
export async function send(
  request: HttpRequest & Target,
  options: Route & Bounds,
): Promise<HttpResponse> {
  const { url } = request;
  const { policy, signal } = options;
  const proxy = proxyFor(url, policy);
  const isSecure = url.protocol === "https:";
  let socket: Deno.Conn | undefined;
  const close = (): void => attempt(() => socket?.close());
  signal.addEventListener("abort", close);
  try {
    const tcp = socket = proxy
      ? await connectToProxy(proxy, request, options)
      : await connectDirectly(request, options);
    signal.throwIfAborted();
    if (isSecure) {
      if (proxy) await openTunnel(tcp, { url, proxy });
      const hostname = unbracket(hostOf(url));
      socket = await Deno.startTls(tcp, { hostname, caCerts: [...policy.caCerts] });
      signal.throwIfAborted();
    }
    const viaProxy = isSecure ? undefined : proxy;
    await write(socket, formatRequest(request, { userAgent: policy.userAgent, proxy: viaProxy }));
    const reader = new ResponseReader(socket);
    const head = await reader.head();
    const body = isRedirect(head) ? new Uint8Array() : await readBody(reader, { head, ...options });
    return { ...head, body };
  } catch (error) {
    signal.throwIfAborted();
    if (error instanceof Failure) throw error;
    throw new Failure(describe(error, proxy ? `the proxy ${proxy.host}` : url.host));
  } finally {
    signal.removeEventListener("abort", close);
    close();
  }
}

export function isRedirect({ status, headers }: ResponseHead): boolean {
  return [301, 302, 303, 307, 308].includes(status) && headers.has("location");
}

function formatRequest(
  { url, headers, form }: HttpRequest,
  { userAgent, proxy }: { userAgent: string; proxy: URL | undefined },
): string {
  const body = form?.toString() ?? "";
  const target = `${proxy ? url.origin : ""}${url.pathname}${url.search}`;
  return formatHead(`${form ? "POST" : "GET"} ${target}`, {
    "Host": url.host,
    "User-Agent": userAgent,
    "Accept-Encoding": "gzip, deflate",
    "Connection": "close",
    ...proxy && credentialsOf(proxy, "Proxy-Authorization"),
    // Only a search provider's URL, which the person wrote, can hold credentials.
    ...credentialsOf(url, "Authorization"),
    ...form && {
      "Content-Type": "application/x-www-form-urlencoded",
      "Content-Length": String(body.length),
    },
    ...headers,
  }) + body;
}

function formatHead(start: string, headers: Record<string, string>): string {
  const lines = Object.entries(headers).map(([name, value]) => `${name}: ${value}\r\n`);
  return `${start} HTTP/1.1\r\n${lines.join("")}\r\n`;
}

function credentialsOf({ username, password }: URL, header: string): Record<string, string> {
  if (!username && !password) return {};
  const pair = new TextEncoder().encode(decodeURIComponent(`${username}:${password}`));
  return { [header]: `Basic ${pair.toBase64()}` };
}

async function write(socket: Deno.Conn, text: string): Promise<void> {
  const bytes = new TextEncoder().encode(text);
  for (let at = 0; at < bytes.length;) at += await socket.write(bytes.subarray(at));
}

async function openTunnel(
  socket: Deno.Conn,
  { url, proxy }: { url: URL; proxy: URL },
): Promise<void> {
  const authority = `${hostOf(url)}:${portOf(url)}`;
  const headers = { Host: authority, ...credentialsOf(proxy, "Proxy-Authorization") };
  await write(socket, formatHead(`CONNECT ${authority}`, headers));
  const { status } = await new ResponseReader(socket).head();
  if (status < 300) return;
  const advice = status === 407 ? "put user:password@ in its URL" : "ask whoever runs it";
  throw new Failure(`the proxy refused the connection with status ${status}; ${advice}`);
}

async function readBody(
  reader: ResponseReader,
  { head, maxBytes, truncate }: Bounds & { head: ResponseHead },
): Promise<Uint8Array> {
  const coding = head.headers.get("content-encoding")?.toLowerCase().replace(/^x-/, "") ?? "";
  let pieces: AsyncIterable<Uint8Array> = reader.body(head);
  if (coding === "gzip" || coding === "deflate") {
    pieces = ReadableStream.from(pieces as AsyncIterable<Uint8Array<ArrayBuffer>>)
      .pipeThrough(new DecompressionStream(coding));
  } else if (/^(?:br|zstd|compress)$|,/.test(coding)) {
    throw new Failure("the server compressed its answer in a way that was not asked for");
  }
  const parts: Uint8Array[] = [];
  let size = 0;
  for await (const piece of pieces) {
    // A piece may be a small view of a large buffer.
    parts.push(piece.slice());
    if ((size += piece.length) <= maxBytes) continue;
    if (truncate) return concat(parts).subarray(0, maxBytes);
    throw new Failure(
      `it is over the limit of ${formatSize(maxBytes)}; raise limits.downloadBytes in the policy`,
      { rule: "limits.downloadBytes" },
    );
  }
  return concat(parts);
}

/** The system's own words are left out, since a certificate's names would be among them. */
function describe(error: unknown, peer: string): string {
  const said = messageOf(error);
  if (/ENOTFOUND|EAI_|failed to lookup/.test(said)) {
    return `no address was found for ${peer}; check the name and the network`;
  }
  if (error instanceof Deno.errors.ConnectionRefused) return `${peer} refused the connection`;
  if (/certificate/i.test(said)) {
    const reason = /UnknownIssuer|CaUsedAsEndEntity/.test(said)
      ? "is from an unknown authority; pass --ca-file if you trust that authority"
      : /expired/i.test(said)
      ? "has expired"
      : "is not valid for that name";
    return `the TLS certificate ${reason}`;
  }
  if (/corrupt|invalid|gzip|deflate/i.test(said)) return `the answer from ${peer} is damaged`;
  return `the connection to ${peer} failed; check the network, or pass --proxy if there is one`;
}
