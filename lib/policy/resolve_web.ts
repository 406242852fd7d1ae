import { NAME, VERSION } from "../base/product.ts";
import { parseRange } from "./addresses.ts";
import { checkSecret, holds, readSecret, readSetting, variable } from "./environment.ts";
import { exactHost, formatHostPattern, type HostPattern, parseHostPattern } from "./hosts.ts";
import type { Warning } from "./policy.ts";
import { type ProxyChoice, proxyChoice, proxyHost, resolveProxy } from "./proxy.ts";
import { PolicyError, type PolicySettings, type SearchProviderSettings } from "./settings.ts";
import type { NetworkPolicy, SearchProvider, WebPolicy } from "./web_policy.ts";

const DEFAULT_URLS = {
  duckduckgo: "https://html.duckduckgo.com/html/",
  brave: "https://api.search.brave.com/res/v1/web/search",
  tavily: "https://api.tavily.com/search",
  searxng: undefined,
};

const ANY_HOST: HostPattern = { host: "*", port: undefined };

/** Whether Deno allows a host, or with `undefined` every host. */
type Reach = (host: string | undefined) => boolean;

const HELD: Reach = (host) => holds({ name: "net", host });

export function resolveWeb(settings: PolicySettings, warnings: Warning[]): WebPolicy {
  const web = resolveWithin(settings, { warnings, mayReach: HELD });
  const trustsSystem = grantedHosts(web).length > 0 && trustSystemStore();
  return { ...web, network: { ...web.network, trustsSystem } };
}

/** The hosts that Deno would have to allow for all that the settings grant. */
export function hostsWanted(settings: PolicySettings): string[] | true {
  const mayReach: Reach = () => true;
  return hostsNeeded(resolveWithin(settings, { warnings: [], mayReach }), mayReach);
}

/**
 * Deno trusts only the authorities that it was built with, unless this variable says otherwise at
 * the first TLS connection of the process. A value that the person set stays.
 */
function trustSystemStore(): boolean {
  const name = "DENO_TLS_CA_STORE";
  if (!variable(name) && holds({ name: "env", variable: name })) {
    Deno.env.set(name, "system,mozilla");
  }
  return variable(name)?.includes("system") ?? false;
}

function resolveWithin(
  settings: PolicySettings,
  { warnings, mayReach }: { warnings: Warning[]; mayReach: Reach },
): WebPolicy {
  const online = !settings.offline;
  const { search = {}, fetch = {} } = online ? settings : {};
  const network = resolveNetwork(online ? settings.network ?? {} : {});
  const choices = online && network.proxy ? [network.proxy.https, network.proxy.http] : [];
  for (const fault of new Set(choices.flatMap((one) => "fault" in one ? one.fault : []))) {
    warnings.push({ message: `Cannot reach the web: ${fault}` });
  }

  function permitted(capability: "search" | "fetch", pattern: HostPattern): boolean {
    const lacking = firstHops(network, pattern).map(netPermission).filter((one) => !mayReach(one));
    if (lacking.length === 0) return true;
    const host = lacking.join();
    const message =
      `Cannot ${capability} at ${formatHostPattern(pattern)}: the process lacks the ` +
      `permission; restart it, with --allow-net${host ? `=${host}` : ""} for Deno` +
      (capability === "search" ? ", or pass --offline" : "");
    warnings.push({ capability, message, permission: true });
    return false;
  }

  const providers = (online ? [search, ...search.fallbacks ?? []] : []).map(resolveProvider)
    .filter(({ url }) => permitted("search", exactHost(new URL(url))));
  const hosts = (fetch.hosts ?? []).map((text) => parseHostPattern(text)!)
    .filter((pattern) => permitted("fetch", pattern));
  const anywhere = Boolean(fetch.results || fetch.ask) && permitted("fetch", ANY_HOST);
  return {
    search: {
      providers,
      region: search.region,
      safeSearch: search.safeSearch ?? "moderate",
      intervalMs: search.intervalMs ?? (settings.rateLimits?.total === 0 ? 0 : 1000),
    },
    fetch: {
      hosts,
      results: anywhere && Boolean(fetch.results),
      ask: anywhere && Boolean(fetch.ask),
      robots: fetch.robots ?? true,
    },
    network,
  };
}

/** The hosts that Deno must allow for a policy, or `true` for all of them. */
export function hostsNeeded(web: WebPolicy, mayReach: Reach = HELD): string[] | true {
  const hosts = grantedHosts(web).flatMap((pattern) => [
    ...firstHops(web.network, pattern).map(netPermission),
    ...directWithin(web.network, pattern).map(netPermission).filter(mayReach),
  ]);
  return hosts.every((host) => host !== undefined) ? [...new Set(hosts)] : true;
}

function grantedHosts({ search, fetch }: WebPolicy): HostPattern[] {
  return [
    ...search.providers.map(({ url }) => exactHost(new URL(url))),
    ...fetch.hosts,
    ...fetch.results || fetch.ask ? [ANY_HOST] : [],
  ];
}

/** Whom a request for a host connects to: nobody, if its proxy cannot be used. */
function firstHops({ proxy }: NetworkPolicy, pattern: HostPattern): HostPattern[] {
  const host = formatHostPattern(pattern).replace("*", "any");
  const hopOf = (choice: ProxyChoice | undefined): HostPattern | [] =>
    !choice ? pattern : "url" in choice ? proxyHost(new URL(choice.url)) : [];
  return ["https", "http"].flatMap((scheme) => {
    const url = URL.parse(`${scheme}://${host}`);
    return hopOf(url ? proxyChoice(url, proxy) : proxy?.https);
  }).filter((hop, at, [first]) => at === 0 || formatHostPattern(hop) !== formatHostPattern(first));
}

/** The part of a wildcard that goes round the proxy. A range cannot be named to every Deno. */
function directWithin({ proxy }: NetworkPolicy, { host, port }: HostPattern): HostPattern[] {
  if (!proxy || !host.startsWith("*")) return [];
  if (host === "*" && proxy.directRanges.length > 0) return [ANY_HOST];
  return proxy.direct.filter((one) => one.host.endsWith(host.slice(1)))
    .map((one) => ({ host: one.host, port: one.port ?? port }));
}

function netPermission(pattern: HostPattern): string | undefined {
  return pattern.host === "*" ? undefined : formatHostPattern(pattern);
}

function resolveProvider(settings: SearchProviderSettings): SearchProvider {
  const { provider: name = "duckduckgo", url = DEFAULT_URLS[name], apiKeyFile } = settings;
  if (!url) {
    throw new PolicyError(
      "Cannot search with SearXNG: it has no default address; pass --search-url",
    );
  }
  if (name !== "brave" && name !== "tavily") return { name, url };
  if (apiKeyFile) return { name, url, apiKey: readSecret(apiKeyFile, "search key") };
  const source = name === "brave" ? "BRAVE_API_KEY" : "TAVILY_API_KEY";
  const key = variable(source);
  if (key) return { name, url, apiKey: checkSecret(key, source) };
  if (name === "tavily") return { name, url };
  throw new PolicyError(
    "Cannot search with Brave: there is no key; set BRAVE_API_KEY " +
      "(with --allow-env=BRAVE_API_KEY for Deno), or search.apiKeyFile in the policy",
  );
}

function resolveNetwork(settings: NonNullable<PolicySettings["network"]>): NetworkPolicy {
  return {
    allowAddresses: (settings.allowAddresses ?? []).map((range) => parseRange(range)!),
    userAgent: settings.userAgent ?? `${NAME}/${VERSION}`,
    proxy: resolveProxy(settings),
    caCerts: settings.caFile ? [readCertificates(settings.caFile)] : [],
    trustsSystem: false,
  };
}

function readCertificates(path: string): string {
  const pem = readSetting(path, "CA file");
  if (pem.includes("-----BEGIN CERTIFICATE-----")) return pem;
  throw new PolicyError(
    `Cannot use the CA file "${path}": it holds no certificate; save it as PEM`,
  );
}
