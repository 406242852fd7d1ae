/** Which proxy requests go through, from the settings or else from the usual variables. */

import { type AddressRange, inRange, parseAddress, parseRange } from "./addresses.ts";
import { variable, type VARIABLES } from "./environment.ts";
import { hostOf, type HostPattern, matchesHost, parseHostPattern, portOf } from "./hosts.ts";
import type { PolicySettings } from "./settings.ts";

/** A proxy's URL, or why it cannot be used. Either way, nothing that it covers goes direct. */
export type ProxyChoice = { url: string } | { fault: string };

export interface ProxyPolicy {
  /** By the scheme of the URL that is requested. */
  http: ProxyChoice;
  https: ProxyChoice;
  /** What is reached without it. */
  direct: HostPattern[];
  directRanges: AddressRange[];
}

type Variable = typeof VARIABLES[number];

const SECURE: Variable[] = ["HTTPS_PROXY", "https_proxy"];
const PLAIN: Variable[] = ["HTTP_PROXY", "http_proxy"];
const ALL: Variable[] = ["ALL_PROXY", "all_proxy"];
const LOOPBACK = ["localhost", "127.0.0.1", "::1"];

export function resolveProxy(
  { proxy, noProxy = [] }: NonNullable<PolicySettings["network"]>,
): ProxyPolicy | undefined {
  const choose = (names: Variable[]): ProxyChoice | undefined => {
    if (proxy) return choiceOf(proxy, "--proxy or network.proxy");
    const name = names.find((name) => variable(name)?.trim());
    return name && choiceOf(variable(name)!, name);
  };
  // Whoever set only one of them did not mean the other scheme to go direct.
  const https = choose([...SECURE, ...ALL, ...PLAIN]);
  const http = choose([...PLAIN, ...ALL, ...SECURE]);
  if (!https || !http) return undefined;
  const listed = (variable("NO_PROXY") ?? variable("no_proxy") ?? "").split(/[\s,]+/);
  const inherited = proxy ? [] : [...listed, ...LOOPBACK].flatMap(patternsOf);
  const entries = [...noProxy, ...inherited];
  return {
    http,
    https,
    direct: entries.flatMap((entry) => parseHostPattern(entry) ?? []),
    directRanges: entries.flatMap((entry) => entry.includes("/") && parseRange(entry) || []),
  };
}

/** The proxy for a URL, or `undefined` if it is reached directly. */
export function proxyChoice(url: URL, policy: ProxyPolicy | undefined): ProxyChoice | undefined {
  if (!policy || policy.direct.some((host) => matchesHost(host, url))) return undefined;
  // A name is not looked up for this, since only the proxy may be able to resolve it.
  const address = parseAddress(hostOf(url));
  if (address !== undefined && policy.directRanges.some((range) => inRange(address, range))) {
    return undefined;
  }
  return url.protocol === "https:" ? policy.https : policy.http;
}

/** Where a proxy listens. */
export function proxyHost(proxy: URL): { host: string; port: number } {
  const port = proxy.protocol === "http:" ? portOf(proxy) : Number(proxy.port || 1080);
  return { host: hostOf(proxy).toLowerCase(), port };
}

/** By convention a name in NO_PROXY covers its subdomains, and an IPv6 address has no brackets. */
function patternsOf(entry: string): string[] {
  if (entry.includes("/")) return [entry];
  if (parseAddress(entry) !== undefined) return [/^[^[].*:|^:/.test(entry) ? `[${entry}]` : entry];
  const name = entry.replace(/^\*?\./, "");
  return name ? [name, `*.${name}`] : [];
}

/** A fault never repeats the value, which may hold a password. */
function choiceOf(text: string, source: string): ProxyChoice {
  const url = URL.parse(text.includes("://") ? text : `http://${text.trim()}`);
  const isUrl = url && parseHostPattern(url.host);
  if (isUrl && /^(http|socks|socks5h?):$/.test(url.protocol)) return { url: url.href };
  // Deno cannot run TLS inside TLS, which a proxy at an https URL would need.
  const cause = isUrl ? `is of the kind ${url.protocol}//, which is not supported` : "is not a URL";
  return {
    fault: `the proxy in ${source} ${cause}, and no request goes round it; ` +
      "name an http:// or socks5:// proxy with --proxy",
  };
}
