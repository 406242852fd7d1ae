import { attempt } from "../base/attempt.ts";
import { ExpiringMap } from "../base/expiring_map.ts";
import { Failure, quote } from "../base/failure.ts";
import { hostOf } from "../policy/hosts.ts";
import type { FetchPolicy } from "../policy/web_policy.ts";
import { CookieJar } from "./cookies.ts";
import { addressIn, type HttpResponse, isRedirect, send } from "./http/client.ts";
import { retryAfter } from "./http/response_reader.ts";
import type { Route } from "./http/socket.ts";
import { parseRobots, robotsAllow, type RobotsRule } from "./robots.ts";
import {
  checkAddress,
  evidentAddress,
  hostGrant,
  isExact,
  notGranted,
  parseWebUrl,
  type Target,
} from "./rules.ts";

const MAX_REDIRECTS = 10;
const MAX_ROBOTS_REDIRECTS = 5;
const ROBOTS_BYTES = 8 << 20;
const ACCEPT = "text/html, text/markdown, application/xhtml+xml, text/*;q=0.9, */*;q=0.8";

export interface Errand<T> extends Route {
  maxBytes: number;
  /** Whether a URL whose host is not granted may be fetched all the same. */
  permits(url: URL): Promise<boolean>;
  /** Makes sense of a download. A `refresh` is where it sends the reader on to, as a redirect would. */
  read(response: HttpResponse, url: URL): Promise<{ content: T; refresh?: string }>;
}

/** A site's rules, or why there are none. */
interface Robots {
  rules: RobotsRule[];
  unread?: string;
}

/** Downloads a URL, judging it and every redirect after it. */
export class Fetcher {
  readonly #policy: FetchPolicy;
  readonly #robots = new ExpiringMap<Robots>({ lifeMs: 3_600_000, capacity: 50_000 });

  constructor(policy: FetchPolicy) {
    this.#policy = policy;
  }

  async download<T>(first: URL, errand: Errand<T>): Promise<{ content: T; notes: string[] }> {
    const jar = new CookieJar();
    let url = first;
    let permitted: URL | undefined;
    for (let hop = 0; hop <= MAX_REDIRECTS; hop++) {
      try {
        const target = this.#target(url);
        // The person is not asked about an address that no answer of theirs would allow.
        const address = evidentAddress(url);
        if (address) checkAddress(address, target, errand.policy);
        if (!hostGrant(this.#policy.hosts, url) && !(permitted && staysOnSite(permitted, url))) {
          if (!await errand.permits(url)) throw notGranted(url);
          permitted = url;
        }
        const notes = this.#policy.robots ? await this.#checkRobots(url, errand) : [];
        const cookies = jar.headerFor(url);
        const response = await send({ ...target, headers: { Accept: ACCEPT, ...cookies } }, errand);
        jar.keep(response.cookies, url);
        if (isRedirect(response)) {
          url = redirectOf(addressIn(response, "location"), url);
          continue;
        }
        const { content, refresh } = await errand.read(checkStatus(response), url);
        const next = refresh === undefined ? undefined : redirectOf(refresh, url);
        // A page that reloads itself would only come again, unless it has set its first cookie.
        const isNew = next?.href !== url.href || !cookies.Cookie && jar.headerFor(url).Cookie;
        if (!next || !isNew) return { content, notes };
        url = next;
      } catch (error) {
        if (!(error instanceof Failure) || url === first) throw error;
        const { message, rule } = error;
        throw new Failure(`it redirects to ${quote(url.href)}: ${message}`, { rule });
      }
    }
    throw new Failure(`it redirects more than ${MAX_REDIRECTS} times, probably in a loop`);
  }

  #target(url: URL): Target {
    return { url, named: isExact(hostGrant(this.#policy.hosts, url)) };
  }

  /** Throws if robots.txt forbids the URL. Returns what the reader should be told. */
  async #checkRobots(url: URL, route: Route): Promise<string[]> {
    if (url.pathname === "/robots.txt") return [];
    let robots = this.#robots.get(url.origin);
    if (!robots) {
      robots = await this.#loadRobots(new URL("/robots.txt", url), route);
      this.#robots.set(url.origin, robots, robots.rules.length + 50);
    }
    if (robots.unread) return [`The site's robots.txt could not be read: ${robots.unread}`];
    if (robotsAllow(robots.rules, url)) return [];
    throw new Failure(
      "the site's robots.txt disallows it; open it in a browser, or set fetch.robots to false in the policy",
      { rule: "robots.txt" },
    );
  }

  // RFC 9309, section 2.3.1
  async #loadRobots(first: URL, route: Route): Promise<Robots> {
    const unread = (cause: string): Robots => ({ rules: [], unread: `it redirects ${cause}` });
    const jar = new CookieJar();
    let url = first;
    for (let hop = 0; hop <= MAX_ROBOTS_REDIRECTS; hop++) {
      const request = { ...this.#target(url), headers: jar.headerFor(url) };
      const response = await send(request, { ...route, maxBytes: ROBOTS_BYTES }).catch((error) => {
        const isOversized = error instanceof Failure && error.rule === "limits.downloadBytes";
        throw isOversized ? keepOut("is too large to read") : error;
      });
      const { status, body } = response;
      if (status >= 500) throw keepOut(`gives status ${status}`);
      if (status < 300) return { rules: parseRobots(body, route.policy.userAgent) };
      if (!isRedirect(response)) return { rules: [] };
      jar.keep(response.cookies, url);
      const next = attempt(() => parseWebUrl(addressIn(response, "location"), url));
      if (!next) return unread("to a URL that cannot be fetched");
      // The RFC would have this followed, but a site cannot widen the grant.
      if (!staysOnSite(first, next) && !hostGrant(this.#policy.hosts, next)) {
        return unread("to a host that is not granted");
      }
      url = next;
    }
    return unread(`more than ${MAX_ROBOTS_REDIRECTS} times`);
  }
}

function keepOut(cause: string): Failure {
  return new Failure(
    `the site's robots.txt ${cause}, which means keep out; try again later, or set fetch.robots to false in the policy`,
  );
}

/**
 * A site may redirect a permitted URL within itself, as to add a slash or move to https. The site
 * chooses that address, not the model, so it can carry nothing that the first request did not.
 */
function staysOnSite(from: URL, to: URL): boolean {
  return hostOf(from) === hostOf(to) && from.port === to.port &&
    (to.protocol === from.protocol || to.protocol === "https:");
}

function redirectOf(address: string, from: URL): URL {
  try {
    return parseWebUrl(address, from);
  } catch (error) {
    const { message, rule } = error as Failure;
    throw new Failure(`it redirects to a URL that cannot be fetched: ${message}`, { rule });
  }
}

function checkStatus(response: HttpResponse): HttpResponse {
  if (response.status < 300 && !isPart(response)) return response;
  throw new Failure(`status ${response.status}: ${causeOf(response)}`);
}

/** No range is ever asked for, but some servers answer with one that covers everything. */
function isPart({ status, headers }: HttpResponse): boolean {
  const [, last, size] = headers.get("content-range")?.match(/^bytes 0-(\d+)\/(\d+)$/) ?? [];
  return status === 206 && Number(last) + 1 !== Number(size);
}

function causeOf(response: HttpResponse): string {
  const { status, headers } = response;
  const seconds = retryAfter(response);
  const later = seconds ? `try again in ${seconds} s` : "try again later";
  if (status === 403 || status === 999 || headers.has("cf-mitigated")) {
    return "the site refuses automated access; open it in a browser, or use another source";
  }
  if (status === 401 || status === 402 || status === 407) {
    return "it needs a login, and no credentials are ever sent; use another source";
  }
  if (status === 206) return "the site sent only a part of it; try again";
  if (status < 400) return "the site redirects without saying where; use another source";
  if (status === 404 || status === 410) return "there is no such page; check the URL";
  if (status === 429) return `the site asks for fewer requests; ${later}`;
  if (status === 451) return "the site withholds it for legal reasons; use another source";
  if (status >= 500 || status === 408) return `the site has a fault; ${later}`;
  return "the site did not accept the request; check the URL";
}
