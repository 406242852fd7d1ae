/** Writes requests, as in RFC 9112. */

import { concat } from "../../base/bytes.ts";

export interface HttpRequest {
  url: URL;
  headers?: Record<string, string>;
  /** Makes it a POST. Only search providers send one. */
  body?: { type: string; text: string };
}

/** `proxy` is the HTTP proxy that is to pass the request on, if there is one. */
export function formatRequest(
  { url, headers, body }: HttpRequest,
  { userAgent, proxy }: { userAgent: string; proxy: URL | undefined },
): Uint8Array {
  const content = new TextEncoder().encode(body?.text);
  // `search` is empty for a lone "?", which is part of the address all the same.
  const query = url.search || (url.href.endsWith("?") ? "?" : "");
  const head = formatHead(
    `${body ? "POST" : "GET"} ${proxy ? url.origin : ""}${url.pathname}${query}`,
    {
      "Host": url.host,
      "User-Agent": userAgent,
      "Accept-Encoding": "gzip, deflate, br, zstd",
      "Connection": "close",
      ...proxy && basicHeader(proxy, "Proxy-Authorization"),
      // Only a search provider's URL, which the person wrote, can hold credentials.
      ...basicHeader(url, "Authorization"),
      ...body && { "Content-Type": body.type, "Content-Length": String(content.length) },
      ...headers,
    },
  );
  return concat([head, content]);
}

export function formatHead(start: string, headers: Record<string, string>): Uint8Array {
  const lines = Object.entries(headers).map(([name, value]) => `${name}: ${value}\r\n`);
  return bytesOf(`${start} HTTP/1.1\r\n${lines.join("")}\r\n`);
}

export function basicHeader({ username, password }: URL, name: string): Record<string, string> {
  if (!username && !password) return {};
  return { [name]: `Basic ${unescapeBytes(`${username}:${password}`).toBase64()}` };
}

/** The bytes of a part of a URL. A "%" that starts no escape, as in a password, stands for itself. */
export function unescapeBytes(text: string): Uint8Array {
  return bytesOf(
    text.replace(/%([\da-f]{2})/gi, (_, hex) => String.fromCharCode(parseInt(hex, 16))),
  );
}

function bytesOf(text: string): Uint8Array {
  return Uint8Array.from(text, (char) => char.charCodeAt(0));
}

export async function write(socket: Deno.Conn, bytes: Uint8Array): Promise<void> {
  for (let at = 0; at < bytes.length;) at += await socket.write(bytes.subarray(at));
}
