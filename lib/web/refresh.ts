import type { Article } from "../formats/html/to_markdown.ts";

/** A page that says no more than this only announces where it has moved. */
const STUB_CHARS = 1000;
const MAX_WAIT_SECONDS = 30;

/**
 * Where a refresh leads, if it stands for a redirect. Pages also use one to stay fresh, or to log
 * out a reader who has left, and those are read as they are.
 * https://html.spec.whatwg.org/multipage/semantics.html#shared-declarative-refresh-steps
 */
export function refreshTarget(
  { value, base, isForNoScript }: NonNullable<Article["refresh"]>,
  { url, chars }: { url: URL; chars: number },
): string | undefined {
  const [, wait, rest = ""] = value.trim().match(/^([\d.]+)(?:[\s;,]+(?:url\s*=\s*)?(.*))?$/is) ??
    [];
  if (wait === undefined) return undefined;
  const seconds = parseInt(wait) || 0;
  const isMove = chars < STUB_CHARS ? seconds <= MAX_WAIT_SECONDS : seconds <= 1 && !isForNoScript;
  if (!isMove) return undefined;
  const address = /^["']/.test(rest) ? rest.slice(1).split(rest[0])[0] : rest;
  const target = address === "" ? url : URL.parse(address, base.href);
  // One that opens an app or a mail leaves the page in place.
  return target && /^https?:$/.test(target.protocol) ? target.href : undefined;
}
