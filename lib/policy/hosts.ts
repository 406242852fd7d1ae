/** A host that was granted: a name or an address, `*.suffix`, or `*`. Without a port, any port. */
export interface HostPattern {
  host: string;
  port: number | undefined;
}

const HOST_AND_PORT = /^(\*$|\*(?=:)|\*\.)?(\[[\da-f:.]+\]|[^\s*:/\\?#@[\],%]*)(?::(\d{1,5}))?$/i;

/** The host is normalised as in a URL, so every spelling of an address or a name compares equal. */
export function parseHostPattern(text: string): HostPattern | undefined {
  const match = text.match(HOST_AND_PORT);
  if (!match) return undefined;
  const [, wildcard = "", name, digits] = match;
  const port = digits === undefined ? undefined : Number(digits);
  if (port !== undefined && port > 65535) return undefined;
  if (wildcard === "*") return { host: "*", port };
  const url = URL.parse(`http://${name}`);
  return url && hostOf(url) ? { host: wildcard + hostOf(url), port } : undefined;
}

export function formatHostPattern({ host, port }: HostPattern): string {
  return port === undefined ? host : `${host}:${port}`;
}

export function hostOf(url: URL): string {
  return url.hostname.replace(/\.$/, "");
}

export function portOf(url: URL): number {
  return url.port ? Number(url.port) : url.protocol === "https:" ? 443 : 80;
}

export function exactHost(url: URL): HostPattern {
  return { host: hostOf(url), port: portOf(url) };
}

export function matchesHost({ host, port }: HostPattern, url: URL): boolean {
  if (port !== undefined && port !== portOf(url)) return false;
  return host.startsWith("*") ? hostOf(url).endsWith(host.slice(1)) : hostOf(url) === host;
}

/** An IPv6 address without the brackets that it has in a URL. */
export function unbracket(host: string): string {
  return host.replace(/^\[|\]$/g, "");
}

/** Reads `[HOST:]PORT`. */
export function parseListen(text: string): { host: string; port: number } | undefined {
  const pattern = parseHostPattern(/^\d+$/.test(text) ? `127.0.0.1:${text}` : text);
  if (pattern?.port === undefined || pattern.host.startsWith("*")) return undefined;
  return { host: pattern.host, port: pattern.port };
}

export function isLoopbackHost(host: string): boolean {
  return host === "localhost" || host === "[::1]" || /^127(?:\.\d+){3}$/.test(host);
}
