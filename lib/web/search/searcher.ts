import { attempt } from "../../base/attempt.ts";
import { ExpiringMap } from "../../base/expiring_map.ts";
import { Failure, quote } from "../../base/failure.ts";
import { removeInvisible } from "../../formats/text/invisible.ts";
import type { SearchPolicy, SearchProvider } from "../../policy/web_policy.ts";
import { addressIn, type HttpResponse } from "../http/client.ts";
import type { HttpRequest } from "../http/request.ts";
import { parseWebUrl } from "../rules.ts";
import type { SearchOptions, SearchResult } from "../types.ts";
import { brave } from "./brave.ts";
import { duckDuckGo } from "./duckduckgo.ts";
import { Blocked, type Provider, type Query, type ResultPage } from "./provider.ts";
import { parseRegion } from "./region.ts";
import { searxng } from "./searxng.ts";
import { tavily } from "./tavily.ts";

const PROVIDERS: Record<SearchProvider["name"], Provider> = {
  duckduckgo: duckDuckGo,
  searxng,
  brave,
  tavily,
};

const MAX_QUERY_CHARS = 499;
const MAX_PAGES = 5;
const MAX_MOVES = 3;

export interface Errand extends SearchOptions {
  signal: AbortSignal;
  deadline: number;
  send(request: HttpRequest, signal: AbortSignal): Promise<HttpResponse>;
}

/** A provider in use. */
interface Service {
  settings: SearchProvider;
  /** When the next request may go out. */
  nextAt: number;
  block?: { cause: string; until: number };
  pages: ExpiringMap<ResultPage>;
}

/** Asks the providers in order, politely: paced, cached, and not at all for a while after a block. */
export class Searcher {
  readonly #policy: SearchPolicy;
  readonly #services: Service[];

  constructor(policy: SearchPolicy) {
    this.#policy = policy;
    this.#services = policy.providers.map((settings) => (
      { settings, nextAt: 0, pages: new ExpiringMap({ lifeMs: 300_000, capacity: 5000 }) }
    ));
  }

  async search(given: string, errand: Errand): Promise<SearchResult[]> {
    const text = given.toWellFormed().replace(/\s+/g, " ").trim();
    if (text === "") throw new Failure("the query is empty; give some words");
    if (text.length > MAX_QUERY_CHARS) {
      throw new Failure(`the query is over ${MAX_QUERY_CHARS} characters long; shorten it`);
    }
    const region = parseRegion(errand.region || this.#policy.region);
    const query = {
      text,
      region,
      timeRange: errand.timeRange,
      safeSearch: this.#policy.safeSearch,
    };
    const causes: string[] = [];
    let isBlocked = false;
    for (const [at, service] of this.#services.entries()) {
      const { title } = PROVIDERS[service.settings.name];
      // A provider that hangs must leave time for those after it.
      const share = (errand.deadline - Date.now()) / (this.#services.length - at);
      const timeout = AbortSignal.timeout(Math.max(1, Math.floor(share)));
      try {
        const signal = AbortSignal.any([errand.signal, timeout]);
        return await this.#collect(service, query, { ...errand, signal });
      } catch (error) {
        errand.signal.throwIfAborted();
        if (!timeout.aborted && !(error instanceof Failure)) throw error;
        isBlocked ||= error instanceof Blocked;
        causes.push(
          `${title} ${error instanceof Failure ? error.message : "did not answer in time"}`,
        );
      }
    }
    if (isBlocked) causes.push(this.#wayRoundBlock());
    throw new Failure(causes.join(". "));
  }

  /** Tavily is never asked unless the person chose it, since it is one more company to see queries. */
  #wayRoundBlock(): string {
    return this.#policy.providers.some(({ name }) => name === "tavily")
      ? "Wait, or pass --search-fallback with another provider"
      : "Wait, or pass --search-fallback tavily, which needs no key and sends queries to Tavily";
  }

  async #collect(service: Service, first: Query, errand: Errand): Promise<SearchResult[]> {
    const { maxResults = 5 } = errand;
    const found = new Map<string, SearchResult>();
    let page: ResultPage = await this.#page(service, first, errand);
    for (let count = 1;; count++) {
      const before = found.size;
      for (const result of page.results) if (!found.has(result.url)) found.set(result.url, result);
      if (found.size >= maxResults || found.size === before || !page.next || count === MAX_PAGES) {
        return [...found.values()].slice(0, maxResults);
      }
      // Some results are better than an error about the rest.
      page = await this.#page(service, { ...first, page: page.next }, errand)
        .catch(() => ({ results: [] }));
    }
  }

  async #page(service: Service, query: Query, errand: Errand): Promise<ResultPage> {
    const key = JSON.stringify(query);
    const known = service.pages.get(key);
    if (known) return known;
    await this.#awaitTurn(service, errand.signal);
    const provider = PROVIDERS[service.settings.name];
    const response = await ask(service, query, errand);
    try {
      const { results, next } = await provider.read(response, query);
      const page = { results: results.slice(0, 100).flatMap((one) => clean(one, service)), next };
      service.pages.set(key, page, page.results.length + 10);
      return page;
    } catch (error) {
      if (!(error instanceof Blocked)) throw error;
      service.block = { cause: error.message, until: Date.now() + error.waitMs };
      throw coolingDown(service.block);
    }
  }

  async #awaitTurn(service: Service, signal: AbortSignal): Promise<void> {
    while (true) {
      signal.throwIfAborted();
      const now = Date.now();
      if (service.block && service.block.until > now) throw coolingDown(service.block);
      if (service.nextAt <= now) return void (service.nextAt = now + this.#policy.intervalMs);
      await new Promise((resolve) => setTimeout(resolve, Math.min(service.nextAt - now, 250)));
    }
  }
}

/**
 * Sends a query, and follows the service if it has moved within its own origin. The query and the
 * key go nowhere else.
 */
async function ask(service: Service, query: Query, errand: Errand): Promise<HttpResponse> {
  let { settings } = service;
  for (let moves = 0;; moves++) {
    const request = PROVIDERS[settings.name].request(query, settings);
    const response = await errand.send(request, errand.signal).catch((error) => {
      throw error instanceof Failure
        ? new Failure(`could not be reached: ${error.message}`)
        : error;
    });
    const location = [301, 307, 308].includes(response.status) && addressIn(response, "location");
    const next = location && URL.parse(location, request.url.href);
    if (!next) {
      if (response.status === 200) service.settings = settings;
      return response;
    }
    if (next.origin !== request.url.origin || moves === MAX_MOVES) {
      const place = quote(next.origin + next.pathname);
      throw new Failure(`redirects to ${place}; pass that as --search-url if you trust it`);
    }
    const url = Object.assign(new URL(settings.url), { pathname: next.pathname });
    settings = { ...settings, url: url.href };
  }
}

function coolingDown({ cause, until }: NonNullable<Service["block"]>): Blocked {
  const waitMs = Math.max(1, until - Date.now());
  return new Blocked(`${cause}; it gets no requests for ${Math.ceil(waitMs / 1000)} s`, waitMs);
}

/** Cuts between characters as a reader sees them, so that no half of a flag or an emoji is left. */
function cutWhole(text: string, most: number): string {
  return text.slice(
    0,
    new Intl.Segmenter().segment(text.slice(0, most + 2)).containing(most)!.index,
  );
}

/** Bounds a result and puts each part on one line. One that could not be fetched is dropped. */
function clean({ title, url, snippet }: SearchResult, { settings }: Service): SearchResult[] {
  const { apiKey } = settings;
  const line = (text: string, most: number): string => {
    const flat = removeInvisible(text.replace(/\s+/g, " ")).trim();
    const safe = apiKey ? flat.replaceAll(apiKey, "[masked]") : flat;
    return (safe.length > most ? `${cutWhole(safe, most)}…` : safe).toWellFormed();
  };
  if (!attempt(() => parseWebUrl(url)) || apiKey && url.includes(apiKey)) return [];
  return [{ title: line(title, 200), url: new URL(url).href, snippet: line(snippet, 500) }];
}
