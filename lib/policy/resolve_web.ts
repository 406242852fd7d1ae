import { NAME, VERSION } from "../base/product.ts";
import { parseRange } from "./addresses.ts";
import { checkSecret, holds, readSecret, readSetting, variable } from "./environment.ts";
import {
  exactHost,
  formatHostPattern,
  type HostPattern,
  isProxyUrl,
  matchesHost,
  parseHostPattern,
} from "./hosts.ts";
import type { Warning } from "./policy.ts";
import { PolicyError, type PolicySettings, type SearchProviderSettings } from "./settings.ts";
import type { NetworkPolicy, SearchProvider, WebPolicy } from "./web_policy.ts";

const DEFAULT_URLS = {
  duckduckgo: "https://html.duckduckgo.com/html/",
  brave: "https://api.search.brave.com/res/v1/web/search",
  searxng: undefined,
};

const ANY_HOST: HostPattern = { host: "*", port: undefined };

export function resolveWeb(settings: PolicySettings, warnings: Warning[]): WebPolicy {
  return resolveWithin(settings, { warnings, mayReach: (host) => holds({ name: "net", host }) });
}

/** The hosts that Deno would have to allow for all that the settings grant. */
export function hostsWanted(settings: PolicySettings): string[] | true {
  return hostsNeeded(resolveWithin(settings, { warnings: [], mayReach: () => true }));
}

function resolveWithin(
  settings: PolicySettings,
  { warnings, mayReach }: { warnings: Warning[]; mayReach(host: string | undefined): boolean },
): WebPolicy {
  const online = !settings.offline;
  const { search = {}, fetch = {} } = online ? settings : {};
  const network = resolveNetwork(online ? settings.network ?? {} : {});

  function permitted(capability: "search" | "fetch", pattern: HostPattern): boolean {
    const host = netPermission(firstHop(network, pattern));
    if (mayReach(host)) return true;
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
export function hostsNeeded({ search, fetch, network }: WebPolicy): string[] | true {
  const hosts = [
    ...search.providers.map(({ url }) => exactHost(new URL(url))),
    ...fetch.hosts,
    ...fetch.results || fetch.ask ? [ANY_HOST] : [],
  ].map((pattern) => netPermission(firstHop(network, pattern)));
  return hosts.every((host) => host !== undefined) ? [...new Set(hosts)] : true;
}

/** Whom a request for a host connects to. */
function firstHop({ proxy, noProxy }: NetworkPolicy, pattern: HostPattern): HostPattern {
  if (!proxy) return pattern;
  const url = URL.parse(`https://${formatHostPattern(pattern).replace("*", "any")}`);
  return url && noProxy.some((direct) => matchesHost(direct, url))
    ? pattern
    : exactHost(new URL(proxy));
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
  if (name !== "brave") return { name, url };
  if (apiKeyFile) return { name, url, apiKey: readSecret(apiKeyFile, "Brave key") };
  const key = variable("BRAVE_API_KEY");
  if (key) return { name, url, apiKey: checkSecret(key, "BRAVE_API_KEY") };
  throw new PolicyError(
    "Cannot search with Brave: there is no key; set BRAVE_API_KEY " +
      "(with --allow-env=BRAVE_API_KEY for Deno), or search.apiKeyFile in the policy",
  );
}

function resolveNetwork(settings: NonNullable<PolicySettings["network"]>): NetworkPolicy {
  const inherited = settings.proxy ? undefined : proxyFromEnvironment();
  const noProxy = [...settings.noProxy ?? [], ...inherited?.noProxy ?? []];
  return {
    allowAddresses: (settings.allowAddresses ?? []).map((range) => parseRange(range)!),
    userAgent: settings.userAgent ?? `${NAME}/${VERSION}`,
    proxy: settings.proxy ?? inherited?.proxy,
    noProxy: noProxy.map(parseHostPattern).filter((pattern) => pattern !== undefined),
    caCerts: settings.caFile ? [readCertificates(settings.caFile)] : [],
  };
}

function readCertificates(path: string): string {
  const pem = readSetting(path, "CA file");
  if (pem.includes("-----BEGIN CERTIFICATE-----")) return pem;
  throw new PolicyError(
    `Cannot use the CA file "${path}": it holds no certificate; save it as PEM`,
  );
}

function proxyFromEnvironment(): { proxy: string; noProxy: string[] } | undefined {
  const value = variable("HTTPS_PROXY") ?? variable("https_proxy") ?? variable("HTTP_PROXY") ??
    variable("http_proxy");
  if (!value) return undefined;
  const proxy = value.includes("://") ? value : `http://${value}`;
  if (!isProxyUrl(proxy)) {
    throw new PolicyError(
      "Cannot use the proxy in HTTPS_PROXY or HTTP_PROXY: it is not an http URL; " +
        "unset it, or pass --proxy or --offline",
    );
  }
  // By convention a name in NO_PROXY covers its subdomains.
  const names = (variable("NO_PROXY") ?? variable("no_proxy") ?? "").split(",")
    .map((name) => name.trim().replace(/^\*?\./, "")).filter(Boolean);
  const noProxy = names.flatMap((name) => [name, `*.${name}`]);
  return { proxy, noProxy: [...noProxy, "localhost", "127.0.0.1", "[::1]"] };
}
