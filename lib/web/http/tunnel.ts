/** Asks a proxy for a connection to a URL's host. The proxy resolves the name. */

import { concat } from "../../base/bytes.ts";
import { Failure } from "../../base/failure.ts";
import { parseAddress } from "../../policy/addresses.ts";
import { hostOf, portOf } from "../../policy/hosts.ts";
import { basicHeader, formatHead, unescapeBytes, write } from "./request.ts";
import { ResponseReader } from "./response_reader.ts";

interface Ends {
  url: URL;
  proxy: URL;
}

const [NO_LOGIN, PASSWORD] = [0, 2];
const [IPV4, NAME, IPV6] = [1, 3, 4];

export function openTunnel(socket: Deno.Conn, ends: Ends): Promise<void> {
  return ends.proxy.protocol === "http:" ? byConnect(socket, ends) : bySocks(socket, ends);
}

export function wantsLogin(): Failure {
  return new Failure("the proxy wants a login that it accepts; put user:password@ in its URL");
}

// RFC 9110, section 9.3.6
async function byConnect(socket: Deno.Conn, { url, proxy }: Ends): Promise<void> {
  const authority = `${hostOf(url)}:${portOf(url)}`;
  const headers = { Host: authority, ...basicHeader(proxy, "Proxy-Authorization") };
  await write(socket, formatHead(`CONNECT ${authority}`, headers));
  const { status } = await new ResponseReader(socket).head();
  if (status === 407) throw wantsLogin();
  if (status < 300) return;
  throw new Failure(`the proxy refused the connection with status ${status}; ask whoever runs it`);
}

// RFC 1928, and RFC 1929 for the password
async function bySocks(socket: Deno.Conn, { url, proxy }: Ends): Promise<void> {
  async function ask(parts: ArrayLike<number>[], length: number): Promise<Uint8Array> {
    await write(socket, concat(parts.map((part) => Uint8Array.from(part))));
    return await readExactly(socket, length);
  }
  const methods = proxy.username ? [NO_LOGIN, PASSWORD] : [NO_LOGIN];
  const [version, method] = await ask([[5, methods.length], methods], 2);
  if (version !== 5) throw notSocks();
  if (!methods.includes(method)) throw wantsLogin();
  if (method === PASSWORD) {
    const [, refused] = await ask([[1], counted(proxy.username), counted(proxy.password)], 2);
    if (refused) throw wantsLogin();
  }
  const port = portOf(url);
  const [, code, , kind] = await ask([[5, 1, 0], addressOf(url), [port >> 8, port & 255]], 4);
  if (code !== 0) {
    throw new Failure(`the proxy could not connect (SOCKS code ${code}); check the URL`);
  }
  const length = kind === NAME ? (await readExactly(socket, 1))[0] : kind === IPV4 ? 4 : 16;
  await readExactly(socket, length + 2);
}

function addressOf(url: URL): number[] {
  const host = hostOf(url);
  const address = parseAddress(host);
  if (address === undefined) return [NAME, ...counted(host)];
  const bytes = Uint8Array.fromHex(address.toString(16).padStart(32, "0"));
  return host.includes(":") ? [IPV6, ...bytes] : [IPV4, ...bytes.subarray(12)];
}

function counted(text: string): number[] {
  const bytes = unescapeBytes(text);
  if (bytes.length <= 255) return [bytes.length, ...bytes];
  throw new Failure("SOCKS takes no name or password over 255 bytes; shorten it");
}

function notSocks(): Failure {
  return new Failure("the proxy does not answer in SOCKS5; check its scheme and its port");
}

async function readExactly(socket: Deno.Conn, length: number): Promise<Uint8Array> {
  const bytes = new Uint8Array(length);
  for (let at = 0; at < length;) {
    const count = await socket.read(bytes.subarray(at));
    if (count === null) throw notSocks();
    at += count;
  }
  return bytes;
}
