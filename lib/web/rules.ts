/** Which URLs and addresses may be reached. Pure logic, shared by the guard and by `explain`. */

import { Failure, quote } from "../base/failure.ts";
import { inRange, parseAddress, specialRange } from "../policy/addresses.ts";
import { formatHostPattern, hostOf, type HostPattern, matchesHost } from "../policy/hosts.ts";
import type { NetworkPolicy } from "../policy/web_policy.ts";
import { secretIn } from "../secrets/find.ts";

const MAX_URL_CHARS = 4096;

/** Parses a URL that may be requested, as far as its form goes. The fragment is dropped. */
export function parseWebUrl(text: string, base?: URL): URL {
  const refuse = (cause: string): Failure => new Failure(cause, { rule: "url form" });
  const url = URL.parse(text, base?.href);
  if (!url) throw new Failure("it is not a full URL; start it with https://");
  if (url.protocol !== "http:" && url.protocol !== "https:") {
    throw refuse("only http and https are fetched; start it with https://");
  }
  if (url.username || url.password) throw refuse("it holds credentials; leave out user:password@");
  url.hash = "";
  if (url.href.length > MAX_URL_CHARS) throw refuse(`it is over ${MAX_URL_CHARS} characters long`);
  return url;
}

/** Throws if a query or a URL would carry a well-known secret off the machine. */
export function checkNoSecret(text: string): void {
  const kind = secretIn(text);
  if (kind === undefined) return;
  throw new Failure(`it holds a secret (${kind}), which is never sent; leave that out`, {
    rule: "outgoing secret",
  });
}

/** The pattern that grants a URL's host. One that names the very host wins over a wildcard. */
export function hostGrant(hosts: readonly HostPattern[], url: URL): HostPattern | undefined {
  const matching = hosts.filter((pattern) => matchesHost(pattern, url));
  return matching.find(isExact) ?? matching[0];
}

export function isExact(pattern: HostPattern | undefined): boolean {
  return pattern !== undefined && !pattern.host.startsWith("*");
}

export function notGranted(url: URL): Failure {
  return new Failure(`its host is not granted; pass --fetch ${flagFor(url)} to allow it`, {
    rule: "host not granted",
  });
}

/** A request's destination. `named` says that the person granted that very host. */
export interface Target {
  url: URL;
  named: boolean;
}

/** Throws unless a request for the target may go to `address`. */
export function checkAddress(address: string, target: Target, policy: NetworkPolicy): void {
  const { url, named } = target;
  const value = parseAddress(address);
  const rule = "special address";
  if (value === undefined) throw new Failure(`${quote(address)} is not an address`, { rule });
  const special = specialRange(value);
  if (!special || policy.allowAddresses.some((range) => inRange(value, range))) return;
  const isLiteral = parseAddress(hostOf(url)) === value;
  // A granted name may be on the local network, but its DNS must not lead to a cloud's credentials.
  const sensitive = special.kind === "link-local" || special.kind === "cloud metadata";
  if (named && (isLiteral || !sensitive)) return;
  const what = isLiteral ? `${address} is` : `${hostOf(url)} resolves to ${address},`;
  const byName = sensitive && !isLiteral ? "" : `pass --fetch ${flagFor(url)}, or `;
  throw new Failure(
    `${what} a ${special.kind} address; to allow it, ${byName}add "${special.range}" to ` +
      "network.allowAddresses in the policy",
    { rule },
  );
}

/** The address that a URL shows without any lookup. */
export function evidentAddress(url: URL): string | undefined {
  const host = hostOf(url);
  if (parseAddress(host) !== undefined) return host;
  return /(?:^|\.)localhost$/.test(host) ? "127.0.0.1" : undefined;
}

function flagFor(url: URL): string {
  return formatHostPattern({ host: hostOf(url), port: url.port ? Number(url.port) : undefined });
}
