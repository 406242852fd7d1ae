/** What narrows a web search. */
export interface SearchOptions {
  /** The most results. 5 by default. */
  maxResults?: number;
  /** Country and language, such as `us-en` or `de-de`. The policy's region by default. */
  region?: string;
  /** How recent the pages must be. Any age by default. */
  timeRange?: "day" | "week" | "month" | "year";
}

/** One search result. Its text comes from the web, and is untrusted. */
export interface SearchResult {
  /** The page's title. */
  title: string;
  /** Its address. */
  url: string;
  /** A few lines from it. */
  snippet: string;
}

/** How to fetch a URL. */
export interface FetchOptions {
  /** Give HTML as its source, not as Markdown. Off by default. */
  raw?: boolean;
  /** Give all the visible text of a page, not only its main content. Off by default. */
  whole?: boolean;
  /** Take the copy that this client fetched in the last minutes, if there is one. Off by default. */
  cached?: boolean;
}

/** What a URL holds. It comes from the web, and is untrusted. */
export type WebContent =
  & {
    /** The address after redirects. */
    url: string;
    /** The media type. */
    mimeType: string;
    /** What the reader should know, such as that a part was left out. None of it is from the web. */
    notes?: string[];
  }
  & (
    | {
      type: "text";
      /** Empty unless it is a page with a title. */
      title: string;
      /** All of it, without invisible characters. */
      text: string;
    }
    | { type: "image"; bytes: Uint8Array }
  );

/** The web, as far as the policy grants it. A refusal is a `Failure`. */
export interface Network {
  /** Asks the search provider. Needs the `search` capability. */
  search(query: string, options?: SearchOptions): Promise<SearchResult[]>;
  /** GETs a page, a document or an image. Needs the `fetch` capability. */
  fetch(url: string, options?: FetchOptions): Promise<WebContent>;
}
