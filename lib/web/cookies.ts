/** The cookies of one chain of redirects, as in RFC 6265. Nothing keeps a jar after its chain. */

import { parseAddress } from "../policy/addresses.ts";
import { hostOf } from "../policy/hosts.ts";

interface Cookie {
  pair: string;
  host: string;
  withSubdomains: boolean;
  /** Another port is another site here, as it is to a grant. */
  port: string;
  path: string;
  secure: boolean;
}

/** Servers commonly refuse a longer header. */
const MAX_CHARS = 8000;
/** Names under which unrelated owners register: a top-level domain, or the like of `co.uk`. */
const REGISTRY = /^[^.]*$|^(ac|co|com|edu|go|gob|gov|ne|net|or|org)\.[a-z]{2}$/;

export class CookieJar {
  readonly #cookies = new Map<string, Cookie>();

  /** Takes in the `Set-Cookie` fields that a request for `url` was answered with. */
  keep(fields: string[], url: URL): void {
    for (const field of fields) {
      const [pair, ...rest] = field.split(";").map((part) => part.replace(/^ +| $/g, ""));
      const attributes = new Map(rest.map((part) => {
        const [name, ...value] = part.split("=");
        return [name.trim().toLowerCase(), value.join("=").trim()];
      }));
      const cookie = cookieOf(pair, { attributes, url });
      if (!cookie) continue;
      const key = [pair.split("=")[0], cookie.host, cookie.port, cookie.path].join(" ");
      if (isExpired(attributes)) this.#cookies.delete(key);
      else this.#cookies.set(key, cookie);
    }
  }

  /** The header for a request, if any cookie is meant for it. */
  headerFor(url: URL): Record<string, string> {
    const host = hostOf(url);
    let room = MAX_CHARS;
    const pairs = [...this.#cookies.values()]
      .filter((cookie) =>
        (host === cookie.host || cookie.withSubdomains && host.endsWith(`.${cookie.host}`)) &&
        url.port === cookie.port && (!cookie.secure || url.protocol === "https:") &&
        `${url.pathname}/`.startsWith(cookie.path.replace(/\/?$/, "/"))
      )
      .sort((a, b) => b.path.length - a.path.length)
      .map(({ pair }) => pair).filter((pair) => (room -= pair.length + 2) >= 0);
    return pairs.length > 0 ? { Cookie: pairs.join("; ") } : {};
  }
}

function cookieOf(
  pair: string,
  { attributes, url }: { attributes: Map<string, string>; url: URL },
): Cookie | undefined {
  if (!/^[^=]+=/.test(pair) || /[^ -~\x80-\xff]/.test(pair) || pair.length > 4096) return undefined;
  const own = hostOf(url);
  const domain = attributes.get("domain")?.toLowerCase().replace(/^\./, "");
  const withSubdomains = !!domain && !REGISTRY.test(domain) && parseAddress(own) === undefined;
  if (domain && domain !== own && !(withSubdomains && own.endsWith(`.${domain}`))) return undefined;
  const path = attributes.get("path");
  return {
    pair,
    host: domain || own,
    withSubdomains,
    port: url.port,
    path: path?.startsWith("/") ? path : url.pathname.slice(0, url.pathname.lastIndexOf("/")),
    secure: attributes.has("secure"),
  };
}

function isExpired(attributes: Map<string, string>): boolean {
  const age = attributes.get("max-age") ?? "";
  if (/^-?\d+$/.test(age)) return Number(age) <= 0;
  return Date.parse(attributes.get("expires") ?? "") <= Date.now();
}
