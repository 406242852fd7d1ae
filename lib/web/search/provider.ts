import type { z } from "zod";
import { attempt } from "../../base/attempt.ts";
import { Failure } from "../../base/failure.ts";
import { type Element, parse } from "../../formats/html/tree.ts";
import type { SearchPolicy, SearchProvider } from "../../policy/web_policy.ts";
import type { HttpResponse } from "../http/client.ts";
import type { HttpRequest } from "../http/request.ts";
import { retryAfter } from "../http/response_reader.ts";
import type { SearchOptions, SearchResult } from "../types.ts";
import type { Region } from "./region.ts";

export interface Query {
  text: string;
  region: Region | undefined;
  timeRange: SearchOptions["timeRange"];
  safeSearch: SearchPolicy["safeSearch"];
  /** The fields that ask for a later page. */
  page?: Record<string, string>;
}

export interface ResultPage {
  results: SearchResult[];
  /** The `page` of the query that continues this one, if there is more. */
  next?: Record<string, string>;
}

/** One search service. It only translates: pacing, caching and the network are the searcher's. */
export interface Provider {
  title: string;
  request(query: Query, settings: SearchProvider): HttpRequest;
  /** Throws a `Failure` with advice for anything but results or a clear absence of them. */
  read(response: HttpResponse, query: Query): Promise<ResultPage>;
}

/** The service wants no more requests for a while. */
export class Blocked extends Failure {
  constructor(cause: string, readonly waitMs: number) {
    super(cause);
  }
}

/** How long to stay away: what the response asks for, or else `seconds`, and an hour at most. */
export function waitMsOf(response: HttpResponse, seconds: number): number {
  return Math.min(retryAfter(response) ?? seconds, 3600) * 1000;
}

const CHECK_SETTINGS = "check --search-url, and that --search names its kind";

export function notUnderstood({ status }: HttpResponse): Failure {
  return new Failure(
    status >= 500
      ? `has a fault (status ${status}); try again later`
      : `sent a page that was not understood (status ${status}); ${CHECK_SETTINGS}`,
  );
}

/** A service's HTML. The parser's own way out is an argument that a search does not have. */
export function readHtml(html: string): Promise<Element> {
  return parse(html).catch((error) => {
    if (!(error instanceof Failure)) throw error;
    const [cause] = error.message.split("; ");
    throw new Failure(`sent a page that was not understood (${cause}); ${CHECK_SETTINGS}`);
  });
}

/** Quotes the words that a service would take as commands, such as `!g`, which redirects. */
export function quoteCommands(text: string, command: RegExp): string {
  return text.replace(/\S+/g, (word) => command.test(word) ? `'${word}'` : word);
}

/** The body, if it is JSON of the given shape. zod loads here, so that a file worker never loads it. */
export async function readJson<T>(
  { body }: HttpResponse,
  shape: (zod: typeof z) => z.ZodType<T>,
): Promise<T | undefined> {
  const zod = await import("zod");
  return shape(zod.z).safeParse(attempt(() => JSON.parse(new TextDecoder().decode(body)))).data;
}
