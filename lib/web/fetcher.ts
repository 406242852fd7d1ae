import { ExpiringMap } from "../base/expiring_map.ts";
import { Failure, quote } from "../base/failure.ts";
import { hostOf } from "../policy/hosts.ts";
import type { FetchPolicy } from "../policy/web_policy.ts";
import { type HttpResponse, isRedirect, send } from "./http/client.ts";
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
const ROBOTS_BYTES = 512 << 10;
const ACCEPT = "text/html, text/markdown, application/xhtml+xml, text/*;q=0.9, */*;q=0.8";

export interface Errand extends Route {
  maxBytes: number;
  /** Whether a URL whose host is not granted may be fetched all the same. */
  permits(url: URL): Promise<boolean>;
}

/** Downloads a URL, judging it and every redirect after it. */
export class Fetcher {
  readonly #policy: FetchPolicy;
  readonly #robots = new ExpiringMap<RobotsRule[]>({ lifeMs: 3_600_000, capacity: 50_000 });

  constructor(policy: FetchPolicy) {
    this.#policy = policy;
  }

  async download(first: URL, errand: Errand): Promise<HttpResponse & { url: URL }> {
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
        if (this.#policy.robots) await this.#checkRobots(target, errand);
        const response = await send({ ...target, headers: { Accept: ACCEPT } }, errand);
        if (!isRedirect(response)) return { ...checkStatus(response), url };
        url = redirectOf(response, url);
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

  async #checkRobots({ url }: Target, errand: Errand): Promise<void> {
    if (url.pathname === "/robots.txt") return;
    let rules = this.#robots.get(url.origin);
    if (!rules) {
      rules = await this.#loadRobots(new URL("/robots.txt", url), errand);
      this.#robots.set(url.origin, rules, rules.length + 50);
    }
    if (robotsAllow(rules, url)) return;
    throw new Failure(
      "the site's robots.txt disallows it; open it in a browser, or set fetch.robots to false in the policy",
      { rule: "robots.txt" },
    );
  }

  async #loadRobots(first: URL, errand: Errand): Promise<RobotsRule[]> {
    const options = { ...errand, maxBytes: ROBOTS_BYTES, truncate: true };
    let url: URL | null = first;
    for (let hop = 0; url && hop <= 5; hop++) {
      if (!staysOnSite(first, url) && !hostGrant(this.#policy.hosts, url)) break;
      const response: HttpResponse = await send(this.#target(url), options);
      const { status, body, headers } = response;
      if (status >= 500) {
        throw new Failure(
          `the site's robots.txt gives status ${status}, which means keep out; try again later`,
        );
      }
      const [agent] = errand.policy.userAgent.split(/[/ ]/);
      if (status < 300) return parseRobots(new TextDecoder().decode(body), agent);
      url = isRedirect(response) ? URL.parse(headers.get("location")!, url.href) : null;
      if (url && (!/^https?:$/.test(url.protocol) || url.username || url.password)) break;
    }
    return [];
  }
}

/**
 * A site may redirect a permitted URL within itself, as to add a slash or move to https. The site
 * chooses that address, not the model, so it can carry nothing that the first request did not.
 */
function staysOnSite(from: URL, to: URL): boolean {
  return hostOf(from) === hostOf(to) && from.port === to.port &&
    (to.protocol === from.protocol || to.protocol === "https:");
}

function redirectOf({ headers }: HttpResponse, from: URL): URL {
  try {
    return parseWebUrl(headers.get("location")!, from);
  } catch (error) {
    const { message, rule } = error as Failure;
    throw new Failure(`it redirects to a URL that cannot be fetched: ${message}`, { rule });
  }
}

function checkStatus(response: HttpResponse): HttpResponse {
  const { status, headers } = response;
  if (status < 300) return response;
  const cause = status === 403 || status === 999 || headers.has("cf-mitigated")
    ? "the site refuses automated access; open it in a browser, or use another source"
    : status === 401 || status === 407
    ? "it needs a login, and no credentials are ever sent; use another source"
    : status === 404 || status === 410
    ? "there is no such page; check the URL"
    : status === 429
    ? "the site asks for fewer requests; wait before you try again"
    : status >= 500
    ? "the site has a fault; try again later"
    : "the site did not accept the request; check the URL";
  throw new Failure(`status ${status}: ${cause}`);
}
