/**
 * One request on one connection. `fetch` cannot be told which address to use, so it could not keep
 * the promise that a request goes only where the check went.
 */

import { attempt } from "../../base/attempt.ts";
import { Failure, messageOf } from "../../base/failure.ts";
import { pace } from "../../base/pace.ts";
import { hostOf, unbracket } from "../../policy/hosts.ts";
import type { NetworkPolicy } from "../../policy/web_policy.ts";
import type { Target } from "../rules.ts";
import { formatRequest, type HttpRequest, write } from "./request.ts";
import { listIn, type ResponseHead, ResponseReader } from "./response_reader.ts";
import { connectDirectly, connectToProxy, proxyFor, type Route } from "./socket.ts";
import { openTunnel, wantsLogin } from "./tunnel.ts";

export interface HttpResponse extends ResponseHead {
  /** Decompressed. Empty for a redirect. */
  body: Uint8Array;
}

interface SendOptions extends Route {
  maxBytes: number;
}

/** Throws a `Failure` with the cause. Redirects are returned, never followed. */
export async function send(
  request: HttpRequest & Target,
  options: SendOptions,
): Promise<HttpResponse> {
  const { url } = request;
  const { policy, signal } = options;
  const proxy = proxyFor(url, policy);
  const isSecure = url.protocol === "https:";
  const forwarder = !isSecure && proxy?.protocol === "http:" ? proxy : undefined;
  let socket: Deno.Conn | undefined;
  const close = (): void => attempt(() => socket?.close());
  signal.addEventListener("abort", close);
  try {
    const tcp = socket = proxy
      ? await connectToProxy(proxy, request, options)
      : await connectDirectly(request, options);
    signal.throwIfAborted();
    if (proxy && !forwarder) await openTunnel(tcp, { url, proxy });
    if (isSecure) {
      const hostname = unbracket(hostOf(url));
      socket = await Deno.startTls(tcp, { hostname, caCerts: [...policy.caCerts] });
      signal.throwIfAborted();
    }
    await write(socket, formatRequest(request, { userAgent: policy.userAgent, proxy: forwarder }));
    const reader = new ResponseReader(socket);
    const head = await reader.head();
    if (forwarder && head.status === 407) throw wantsLogin();
    if (isRedirect(head)) return { ...head, body: new Uint8Array() };
    const body = await readBody(reader, { ...options, head }).catch((error) => {
      // The status of an error says more than a fault in its body.
      if (head.status < 300 || signal.aborted) throw error;
      return new Uint8Array();
    });
    return { ...head, body };
  } catch (error) {
    signal.throwIfAborted();
    if (error instanceof Failure) throw error;
    const peer = proxy ? `the proxy ${proxy.host}` : url.host;
    throw new Failure(describeTls(error, policy) ?? describe(error, peer));
  } finally {
    signal.removeEventListener("abort", close);
    close();
  }
}

export function isRedirect({ status, headers }: ResponseHead): boolean {
  return [301, 302, 303, 307, 308].includes(status) && headers.has("location");
}

/** A field that holds a URL, with its bytes beyond ASCII escaped, whatever their encoding. */
export function addressIn({ headers }: ResponseHead, name: string): string {
  const escape = (byte: string): string => `%${byte.charCodeAt(0).toString(16).toUpperCase()}`;
  return (headers.get(name) ?? "").replace(/[\x80-\xff]/g, escape);
}

async function readBody(
  reader: ResponseReader,
  { head, maxBytes, signal }: SendOptions & { head: ResponseHead },
): Promise<Uint8Array> {
  const body = await reader.body(head, maxBytes);
  const names = [...listIn(head, "content-encoding"), ...listIn(head, "transfer-encoding")];
  if (names.every((name) => name === "chunked")) return body;
  const { undoCodings } = await import("./codings.ts");
  return await undoCodings(body, { names, maxBytes, checkpoint: pace(signal) });
}

/** The system's own words are left out, since a certificate's names would be among them. */
function describeTls(error: unknown, { trustsSystem }: NetworkPolicy): string | undefined {
  const said = messageOf(error);
  if (said.startsWith("Failed to load platform certificates")) {
    return "the system's certificates cannot be loaded; check SSL_CERT_FILE and SSL_CERT_DIR, " +
      "or set DENO_TLS_CA_STORE=mozilla";
  }
  if (!/certificate/i.test(said)) return undefined;
  if (/UnknownIssuer|CaUsedAsEndEntity/.test(said)) {
    return "the TLS certificate is from an unknown authority; pass --ca-file if you trust it" +
      (trustsSystem
        ? ""
        : ". For the system's store, give Deno --allow-env=DENO_TLS_CA_STORE and leave that unset");
  }
  if (/expired|not valid yet/i.test(said)) {
    return "the TLS certificate has expired, or is not valid yet";
  }
  return `the TLS certificate is not valid${/name/i.test(said) ? " for that name" : ""}`;
}

function describe(error: unknown, peer: string): string {
  const said = messageOf(error);
  if (/ENOTFOUND|EAI_|failed to lookup/.test(said)) {
    return `no address was found for ${peer}; check the name and the network`;
  }
  if (error instanceof Deno.errors.ConnectionRefused) return `${peer} refused the connection`;
  if (/corrupt|invalid/i.test(said)) {
    return `the answer from ${peer} is damaged or is not TLS; check the scheme and the port`;
  }
  return `the connection to ${peer} failed; check the network, or pass --proxy if there is one`;
}
