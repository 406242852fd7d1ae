/** Who may talk to the server at all: the Host and Origin checks, and the bearer token. */

import { quote } from "../../base/failure.ts";
import { sha256 } from "../../base/sha256.ts";
import { hostOf, isLoopbackHost, matchesHost } from "../../policy/hosts.ts";
import type { HttpPolicy, Token } from "../../policy/policy.ts";
import { ErrorCode, RpcError } from "../../protocol/jsonrpc.ts";
import { HttpError, refuse } from "./responses.ts";

/** A web page can make a browser send requests here, under its own name or its own origin. */
export function checkHostAndOrigin(request: Request, policy: HttpPolicy): void {
  const isOurs = (url: URL): boolean =>
    isLoopbackHost(hostOf(url)) || hostOf(url) === policy.listen?.host ||
    policy.allowedHosts.some((pattern) => matchesHost(pattern, url));
  const own = new URL(request.url);
  const host = request.headers.get("host") ?? own.host;
  const url = /^[\w.:[\]-]+$/.test(host) ? URL.parse(`${own.protocol}//${host}`) : null;
  if (!url || !isOurs(url)) {
    throw refuse(
      403,
      `Forbidden: the Host ${quote(host)} is not ours; add it to http.allowedHosts`,
    );
  }
  const origin = request.headers.get("origin");
  if (origin === null || policy.allowedOrigins.includes(origin)) return;
  const page = URL.parse(origin);
  if (page && isOurs(page) && page.port === url.port) return;
  throw refuse(
    403,
    `Forbidden: the Origin ${quote(origin)} is not allowed; add it to http.allowedOrigins`,
  );
}

const digests = new WeakMap<Token, string>();

/** The name of the token that a request carries. */
export async function authenticate(request: Request, tokens: Token[]): Promise<string> {
  const given = request.headers.get("authorization")?.match(/^Bearer +(\S+)$/i)?.[1];
  const digest = given && await sha256(given);
  let holder: string | undefined;
  // Every token is compared, so that the time does not tell which one matched.
  for (const token of tokens) {
    if (!digests.has(token)) {
      digests.set(token, token.sha256?.toLowerCase() ?? await sha256(token.secret!));
    }
    if (digest && equalInConstantTime(digest, digests.get(token)!)) holder = token.name;
  }
  if (holder !== undefined) return holder;
  const cause = given ? "the token is not known" : 'send "Authorization: Bearer TOKEN"';
  throw new HttpError(
    401,
    new RpcError(ErrorCode.authenticationFailed, `Authentication failed: ${cause}`),
    { headers: { "www-authenticate": given ? 'Bearer error="invalid_token"' : "Bearer" } },
  );
}

function equalInConstantTime(a: string, b: string): boolean {
  let difference = a.length ^ b.length;
  for (let at = 0; at < a.length; at++) difference |= a.charCodeAt(at) ^ b.charCodeAt(at);
  return difference === 0;
}
