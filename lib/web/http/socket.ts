/** Opens connections, each to an address that was checked. */

import { Failure } from "../../base/failure.ts";
import { parseAddress } from "../../policy/addresses.ts";
import { holds } from "../../policy/environment.ts";
import { hostOf, portOf, unbracket } from "../../policy/hosts.ts";
import { proxyChoice, proxyHost } from "../../policy/proxy.ts";
import type { NetworkPolicy } from "../../policy/web_policy.ts";
import { checkAddress, evidentAddress, type Target } from "../rules.ts";

/** The addresses of a name, or `undefined` if Deno's permissions allow no lookup. */
export type Resolver = (host: string) => Promise<string[] | undefined>;

export interface Route {
  policy: NetworkPolicy;
  resolve: Resolver;
  signal: AbortSignal;
}

/** How long one address of several may stay silent before the next is tried. */
const ATTEMPT_MS = 3000;

export async function systemResolver(host: string): Promise<string[] | undefined> {
  if (!holds({ name: "net", host })) return undefined;
  const { lookup } = await import("node:dns/promises");
  return (await lookup(host, { all: true })).map(({ address }) => address);
}

/** Throws if the URL has a proxy that cannot be used, since the request must not go round it. */
export function proxyFor(url: URL, { proxy }: NetworkPolicy): URL | undefined {
  const choice = proxyChoice(url, proxy);
  if (choice && "fault" in choice) throw new Failure(choice.fault, { rule: "network.proxy" });
  return choice && new URL(choice.url);
}

/** A proxy resolves names itself, so only an address that the URL shows can be checked. */
export function connectToProxy(proxy: URL, target: Target, route: Route): Promise<Deno.TcpConn> {
  const address = evidentAddress(target.url);
  if (address) checkAddress(address, target, route.policy);
  const { host, port } = proxyHost(proxy);
  return open(host, { port, signal: route.signal });
}

/** The name is looked up once, so a DNS server cannot answer the check and the connection apart. */
export async function connectDirectly(target: Target, route: Route): Promise<Deno.TcpConn> {
  const { policy, resolve, signal } = route;
  const host = hostOf(target.url);
  const port = portOf(target.url);
  const addresses = parseAddress(host) === undefined ? await resolve(host) : [host];
  for (const address of addresses ?? []) checkAddress(address, target, policy);

  // Where Deno grants only the name, Deno must resolve it. The peer is checked before a byte is sent.
  const permitted = (addresses ?? []).filter((address) => mayConnect(address, port));
  const candidates = permitted.length > 0 ? permitted.slice(0, 4) : [host];
  for (let at = 0;; at++) {
    const isLast = at === candidates.length - 1;
    const patience = isLast ? signal : AbortSignal.any([signal, AbortSignal.timeout(ATTEMPT_MS)]);
    let socket: Deno.TcpConn | undefined;
    try {
      socket = await open(candidates[at], { port, signal: patience });
      checkAddress(socket.remoteAddr.hostname, target, policy);
      return socket;
    } catch (error) {
      socket?.close();
      if (isLast || socket || signal.aborted) throw error;
    }
  }
}

function mayConnect(host: string, port: number): boolean {
  const bare = unbracket(host);
  return holds({ name: "net", host: `${bare.includes(":") ? `[${bare}]` : bare}:${port}` });
}

function open(
  host: string,
  { port, signal }: { port: number; signal: AbortSignal },
): Promise<Deno.TcpConn> {
  if (!mayConnect(host, port)) {
    throw new Failure(`Deno does not permit it; give Deno --allow-net=${host}:${port}`, {
      rule: "deno permission",
    });
  }
  signal.throwIfAborted();
  return Deno.connect({ hostname: unbracket(host), port, signal });
}
