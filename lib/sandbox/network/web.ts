import { ExpiringMap } from "../../expiring_map.ts";
import { Failure, quote } from "../../failure.ts";
import type { BaseContext } from "../../features/context.ts";
import { readWebContent } from "../../formats/web_content.ts";
import { maskSecrets } from "../../guard/secrets.ts";
import type { WebPolicy } from "../../policy/policy.ts";
import { Searcher } from "../../search/searcher.ts";
import { pace } from "../pace.ts";
import { Fetcher } from "./fetcher.ts";
import { send } from "./http_client.ts";
import { checkNoSecret, parseWebUrl } from "./rules.ts";
import { type Resolver, type Route, systemResolver } from "./socket.ts";
import type { FetchOptions, Network, SearchOptions, SearchResult, WebContent } from "./types.ts";

/** The call that a handle serves. */
export type WebCall =
  & Pick<BaseContext, "signal" | "deadline" | "limits" | "client" | "elicit">
  & { callerId: string };

/** The `search` and `fetch` capabilities under one policy, and what they remember between calls. */
export class Web {
  readonly #policy: WebPolicy;
  readonly #resolve: Resolver;
  readonly #searcher: Searcher;
  readonly #fetcher: Fetcher;
  /** The URLs that searches returned, by caller. */
  readonly #returned = new ExpiringMap<true>({ lifeMs: 3_600_000, capacity: 10_000 });
  /** Pages by caller, so that one client's grant never serves another. */
  readonly #pages = new ExpiringMap<WebContent>({ lifeMs: 300_000, capacity: 32 << 20 });

  constructor(policy: WebPolicy, resolve: Resolver = systemResolver) {
    this.#policy = policy;
    this.#resolve = resolve;
    this.#searcher = new Searcher(policy.search);
    this.#fetcher = new Fetcher(policy.fetch);
  }

  handle(call: WebCall): Network {
    return {
      search: (query, options = {}) =>
        this.#search(query, { ...options, call }).catch(explain("search for", query)),
      fetch: (url, options = {}) =>
        this.#fetch(url, { ...options, call }).catch(explain("fetch", url)),
    };
  }

  async #search(
    query: string,
    options: SearchOptions & { call: WebCall },
  ): Promise<SearchResult[]> {
    const { signal, deadline, limits, callerId } = options.call;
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

  async #fetch(text: string, options: FetchOptions & { call: WebCall }): Promise<WebContent> {
    const { raw = false, cached, call } = options;
    const { signal, limits } = call;
    const first = parseWebUrl(text);
    checkNoSecret(`${text}\n${first}`);
    const key = `${call.callerId} ${raw} ${first}`;
    const copy = cached && this.#pages.get(key);
    if (copy) return copy;

    const { url, headers, body } = await this.#fetcher.download(first, {
      ...this.#route(signal),
      maxBytes: limits.downloadBytes,
      permits: (url) => this.#permits(url, call),
    });
    const contentType = headers.get("content-type") ?? "";
    const checkpoint = pace(signal);
    const content = await readWebContent(body, { url, contentType, raw, limits, checkpoint });
    if (content.type === "text") this.#pages.set(key, content, content.text.length + 4096);
    return content;
  }

  async #permits(url: URL, { callerId, client, elicit }: WebCall): Promise<boolean> {
    const { results, ask } = this.#policy.fetch;
    if (results && this.#returned.get(`${callerId} ${url}`)) return true;
    if (!ask || !client.abilities.includes("elicitation")) return false;
    const { z } = await import("zod");
    const { action } = await elicit({
      // The key binds the answer to this very URL.
      key: `fetch ${url}`,
      message: `Allow one request to this URL? ${url.host} will see everything in it.\n\n${url}`,
      form: z.object({}),
    });
    if (action === "accept") return true;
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
