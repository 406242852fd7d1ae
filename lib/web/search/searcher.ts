import { attempt } from "../../base/attempt.ts";
import { ExpiringMap } from "../../base/expiring_map.ts";
import { Failure } from "../../base/failure.ts";
import { removeInvisible } from "../../formats/text/invisible.ts";
import type { SearchPolicy, SearchProvider } from "../../policy/web_policy.ts";
import type { HttpRequest, HttpResponse } from "../http/client.ts";
import { parseWebUrl } from "../rules.ts";
import type { SearchOptions, SearchResult } from "../types.ts";
import { brave } from "./brave.ts";
import { duckDuckGo } from "./duckduckgo.ts";
import { Blocked, type Provider, type Query, type ResultPage } from "./provider.ts";
import { parseRegion } from "./region.ts";
import { searxng } from "./searxng.ts";

const PROVIDERS: Record<SearchProvider["name"], Provider> = {
  duckduckgo: duckDuckGo,
  searxng,
  brave,
};

const MAX_QUERY_CHARS = 499;
const MAX_PAGES = 5;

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
        causes.push(
          `${title} ${error instanceof Failure ? error.message : "did not answer in time"}`,
        );
      }
    }
    throw new Failure(causes.join(". "));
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

  async #page(service: Service, query: Query, { send, signal }: Errand): Promise<ResultPage> {
    const key = JSON.stringify(query);
    const known = service.pages.get(key);
    if (known) return known;
    await this.#awaitTurn(service, signal);
    const provider = PROVIDERS[service.settings.name];
    const response = await send(provider.request(query, service.settings), signal).catch(
      (error) => {
        throw error instanceof Failure
          ? new Failure(`could not be reached: ${error.message}`)
          : error;
      },
    );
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

function coolingDown({ cause, until }: NonNullable<Service["block"]>): Failure {
  const seconds = Math.max(1, Math.ceil((until - Date.now()) / 1000));
  return new Failure(
    `${cause}; it gets no requests for ${seconds} s, so wait, or pass --search to use another provider`,
  );
}

/** Bounds a result and puts each part on one line. One that could not be fetched is dropped. */
function clean({ title, url, snippet }: SearchResult, { settings }: Service): SearchResult[] {
  const { apiKey } = settings;
  const line = (text: string, most: number): string => {
    const flat = removeInvisible(text.replace(/\s+/g, " ")).trim();
    const safe = apiKey ? flat.replaceAll(apiKey, "[masked]") : flat;
    return safe.length > most ? `${safe.slice(0, most).toWellFormed()}…` : safe;
  };
  if (!attempt(() => parseWebUrl(url)) || apiKey && url.includes(apiKey)) return [];
  return [{ title: line(title, 200), url: new URL(url).href, snippet: line(snippet, 500) }];
}
