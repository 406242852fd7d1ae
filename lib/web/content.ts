import { attempt } from "../base/attempt.ts";
import { formatSize } from "../base/bytes.ts";
import { Failure } from "../base/failure.ts";
import type { Checkpoint } from "../base/pace.ts";
import { extractText } from "../formats/documents/extract.ts";
import { FORMATS } from "../formats/documents/table.ts";
import type { Article } from "../formats/html/to_markdown.ts";
import { identify } from "../formats/identify.ts";
import { mediaKind, sniffType, UNKNOWN_TYPE } from "../formats/media.ts";
import { bytesSource } from "../formats/source.ts";
import { decode } from "../formats/text/encoding.ts";
import { removeInvisible } from "../formats/text/invisible.ts";
import { normalizeNewlines } from "../formats/text/stream.ts";
import type { Limits } from "../policy/settings.ts";
import { charsetIn, decodePage } from "./decode_page.ts";
import { addressIn, type HttpResponse } from "./http/client.ts";
import { refreshTarget } from "./refresh.ts";
import type { WebContent } from "./types.ts";

export interface WebContentOptions {
  url: URL;
  raw: boolean;
  whole: boolean;
  limits: Limits;
  checkpoint: Checkpoint;
}

const XHTML = "application/xhtml+xml";

/** For the formats that can need a name to be told, the name that a media type stands for. */
const NAME_OF_TYPE = new Map([
  ["application/pdf", ".pdf"],
  ["application/x-ipynb+json", ".ipynb"],
  ["message/rfc822", ".eml"],
]);

/**
 * Turns a download into text or an image. Its bytes say what it is, since labels are often wrong.
 * `refresh` is the address that it only stands in for.
 */
export async function readWebContent(
  response: HttpResponse,
  options: WebContentOptions,
): Promise<{ content: WebContent; refresh?: string }> {
  const { body, headers } = response;
  const { url, raw, whole, limits, checkpoint } = options;
  const contentType = headers.get("content-type") ?? "";
  const declared = contentType.toLowerCase().match(/^[a-z]{1,20}\/[\w.+-]{1,80}/)?.[0];
  const sniffed = sniffType(body);
  const mimeType = sniffed ?? declared ?? UNKNOWN_TYPE;
  const asText = (text: string, title = ""): WebContent => ({
    type: "text",
    url: url.href,
    mimeType,
    title: removeInvisible(title),
    text: removeInvisible(normalizeNewlines(text)),
  });

  const format = await identify(
    bytesSource(body),
    NAME_OF_TYPE.get(mimeType) ?? nameOf(response, url),
  );
  if ("document" in format && !(raw && FORMATS[format.document].container === "text")) {
    const extracting = { maxBytes: limits.documentBytes, checkpoint, raw };
    const text = await extractText(format.document, body, extracting).catch(adviseAsFetch);
    return { content: asText(text) };
  }
  if (sniffed && mediaKind(sniffed) === "image") {
    return { content: { type: "image", url: url.href, mimeType, bytes: body } };
  }
  // A browser shows a page whatever zero bytes its template left in it.
  const isPage = /html/.test(mimeType) && /^\s*</.test(decode(body.subarray(0, 256), "utf-8"));
  if ("mimeType" in format && (sniffed || !isPage && !charsetIn(contentType))) {
    const type = sniffed ? format.mimeType : mimeType;
    throw new Failure(
      `it is binary (${type}, ${
        formatSize(body.length)
      }), which cannot be read; use another source`,
    );
  }

  const text = await decodePage(body, contentType);
  const isHtml = /html/.test(mimeType) ||
    mimeType === UNKNOWN_TYPE && /^\s*<(?:!doctype html|html)/i.test(text.slice(0, 1024));
  if (raw) return { content: asText(text) };
  const { htmlToMarkdown } = await import("../formats/html/to_markdown.ts");
  const article = isHtml
    ? await htmlToMarkdown(text, url, { whole, xhtml: mimeType === XHTML })
    : undefined;
  const asked = headers.has("refresh")
    ? { value: addressIn(response, "refresh"), base: url, isForNoScript: false }
    : article?.refresh;
  const refresh = asked && refreshTarget(asked, { url, chars: (article?.markdown ?? text).length });
  if (!article) return { content: asText(text), refresh };
  return {
    content: { ...asText(article.markdown, article.title), notes: notesOn(article) },
    refresh,
  };
}

/** A reader's way out may be to choose a part of the document, which only `read_file` can do. */
function adviseAsFetch(error: unknown): never {
  if (!(error instanceof Failure) || !/\b(pages|sheet|member)=/.test(error.message)) throw error;
  const [cause] = error.message.split("; ");
  throw new Failure(`${cause}; save it in a granted folder, where read_file can show it`, {
    rule: error.rule,
  });
}

/** The name that a browser would save it under. */
function nameOf({ headers }: HttpResponse, url: URL): string {
  const given = headers.get("content-disposition")?.match(/filename\*?\s*=\s*"?([^";]{1,300})/i)
    ?.[1];
  const name = given ?? url.pathname;
  return attempt(() => decodeURIComponent(name)) ?? name;
}

function notesOn({ markdown, isPart, usesHidden, needsScripts }: Article): string[] {
  const notes = [];
  if (markdown === "") {
    notes.push("The page shows no text; it may need JavaScript. raw=true gives its source");
  } else if (needsScripts) {
    notes.push("The page needs JavaScript to show its content; raw=true gives its source");
  }
  if (isPart) notes.push("Main content only; whole=true gives all the text");
  if (usesHidden) notes.push("Includes text that is hidden in the page as it was sent");
  return notes;
}
