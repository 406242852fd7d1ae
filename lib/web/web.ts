import { ExpiringMap } from "../base/expiring_map.ts";
import { Failure, quote } from "../base/failure.ts";
import { pace } from "../base/pace.ts";
import type { Limits } from "../policy/settings.ts";
import type { WebPolicy } from "../policy/web_policy.ts";
import { maskSecrets } from "../secrets/find.ts";
import { readWebContent } from "./content.ts";
import { Fetcher } from "./fetcher.ts";
import { send } from "./http/client.ts";
import { type Resolver, type Route, systemResolver } from "./http/socket.ts";
import { checkNoSecret, parseWebUrl } from "./rules.ts";
import { Searcher } from "./search/searcher.ts";
import type { FetchOptions, Network, SearchOptions, SearchResult, WebContent } from "./types.ts";

const KEPT_SIZE = 32 << 20;

/** What the requests of one call work within. */
export interface WebScope {
  signal: AbortSignal;
  deadline: number;
  limits: Limits;
  callerId: string;
  /** Asks the person, if the client can. */
  approve?(question: { key: string; message: string }): Promise<boolean>;
}

/** The `search` and `fetch` capabilities under one policy, and what they remember between calls. */
export class Web {
  readonly #policy: WebPolicy;
  readonly #resolve: Resolver;
  readonly #searcher: Searcher;
  readonly #fetcher: Fetcher;
  /** The URLs that searches returned, by caller. */
  readonly #returned = new ExpiringMap<true>({ lifeMs: 3_600_000, capacity: 10_000 });
  /** Pages by caller, so that one client's grant never serves another. */
  readonly #pages = new ExpiringMap<WebContent>({ lifeMs: 300_000, capacity: KEPT_SIZE });

  constructor(policy: WebPolicy, resolve: Resolver = systemResolver) {
    this.#policy = policy;
    this.#resolve = resolve;
    this.#searcher = new Searcher(policy.search);
    this.#fetcher = new Fetcher(policy.fetch);
  }

  handle(scope: WebScope): Network {
    return {
      search: (query, options = {}) =>
        this.#search(query, { ...options, scope }).catch(explain("search for", query)),
      fetch: (url, options = {}) =>
        this.#fetch(url, { ...options, scope }).catch(explain("fetch", url)),
    };
  }

  async #search(
    query: string,
    options: SearchOptions & { scope: WebScope },
  ): Promise<SearchResult[]> {
    const { signal, deadline, limits, callerId } = options.scope;
    checkNoSecret(query);
    const results = await this.#searcher.search(query, {
      ...options,
      signal,
      deadline,
      send: (request, signal) =>
        send({ ...request, named: true }, {
          ...this.#route(signal),
          maxBytes: limits.downloadBytes,
        }),
    });
    for (const { url } of results) this.#returned.set(`${callerId} ${parseWebUrl(url)}`, true);
    return results;
  }

  async #fetch(text: string, options: FetchOptions & { scope: WebScope }): Promise<WebContent> {
    const { raw = false, whole = false, cached, scope } = options;
    const { signal, limits } = scope;
    const first = parseWebUrl(text);
    checkNoSecret(`${text}\n${first}`);
    const key = `${scope.callerId} ${raw} ${whole} ${first}`;
    const copy = cached && this.#pages.get(key);
    if (copy) return this.#keep(key, copy);

    const { content, notes } = await this.#fetcher.download(first, {
      ...this.#route(signal),
      maxBytes: limits.downloadBytes,
      permits: (url) => this.#permits(url, scope),
      read: (response, url) =>
        readWebContent(response, { url, raw, whole, limits, checkpoint: pace(signal) }),
    });
    notes.push(...content.notes ?? []);
    return this.#keep(key, notes.length > 0 ? { ...content, notes } : content);
  }

  /** Each use renews a copy, and even the longest is kept, so paging never downloads it again. */
  #keep(key: string, content: WebContent): WebContent {
    const size = content.type === "text" ? content.text.length : content.bytes.length;
    this.#pages.set(key, content, Math.min(size + 4096, KEPT_SIZE * 0.75));
    return content;
  }

  async #permits(url: URL, { callerId, approve }: WebScope): Promise<boolean> {
    const { results, ask } = this.#policy.fetch;
    if (results && this.#returned.get(`${callerId} ${url}`)) return true;
    if (!ask || !approve) return false;
    const approved = await approve({
      // The key binds the answer to this very URL.
      key: `fetch ${url}`,
      message: `Allow one request to this URL? ${url.host} will see everything in it.\n\n${url}`,
    });
    if (approved) return true;
    throw new Failure("the person did not approve it; do not ask again", { rule: "not approved" });
  }

  #route(signal: AbortSignal): Route {
    return { policy: this.#policy.network, resolve: this.#resolve, signal };
  }
}

function explain(action: string, subject: string): (error: unknown) => never {
  return (error) => {
    if (!(error instanceof Failure)) throw error;
    const { message, rule } = error;
    throw new Failure(`Cannot ${action} ${quote(maskSecrets(subject))}: ${message}`, { rule });
  };
}
