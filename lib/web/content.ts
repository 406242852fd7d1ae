import { formatSize } from "../base/bytes.ts";
import { Failure } from "../base/failure.ts";
import type { Checkpoint } from "../base/pace.ts";
import { extractText } from "../formats/documents/extract.ts";
import { documentKind } from "../formats/documents/kind.ts";
import { htmlToMarkdown } from "../formats/html/to_markdown.ts";
import { mediaKind, sniffType, UNKNOWN_TYPE } from "../formats/media.ts";
import { decode, detectEncoding, encodingFromBom, SAMPLE_BYTES } from "../formats/text/encoding.ts";
import { removeInvisible } from "../formats/text/invisible.ts";
import { normalizeNewlines } from "../formats/text/stream.ts";
import type { Limits } from "../policy/settings.ts";
import type { WebContent } from "./types.ts";

export interface WebContentOptions {
  url: URL;
  /** The header, with its parameters. */
  contentType: string;
  raw: boolean;
  limits: Limits;
  checkpoint: Checkpoint;
}

/** Turns a download into text or an image. Its bytes say what it is, since labels are often wrong. */
export async function readWebContent(
  body: Uint8Array,
  { url, contentType, raw, limits, checkpoint }: WebContentOptions,
): Promise<WebContent> {
  const head = body.subarray(0, SAMPLE_BYTES);
  const declared = contentType.toLowerCase().match(/^[a-z]{1,20}\/[\w.+-]{1,80}/)?.[0];
  const sniffed = sniffType(head);
  const mimeType = sniffed ?? declared ?? UNKNOWN_TYPE;
  const asText = (text: string, title = ""): WebContent => ({
    type: "text",
    url: url.href,
    mimeType,
    title: removeInvisible(title),
    text: removeInvisible(normalizeNewlines(text)),
  });

  const kind = documentKind(declared === "application/pdf" ? ".pdf" : url.pathname, head);
  if (kind && !(raw && kind === "notebook")) {
    return asText(await extractText(kind, body, { maxBytes: limits.documentBytes, checkpoint }));
  }
  if (sniffed && mediaKind(sniffed) === "image") {
    if (body.length <= limits.mediaBytes) {
      return { type: "image", url: url.href, mimeType, bytes: body };
    }
    throw new Failure(
      `it is an image of ${formatSize(body.length)}; raise limits.mediaBytes in the policy`,
      { rule: "limits.mediaBytes" },
    );
  }
  if (sniffed || !/charset=/i.test(contentType) && !await detectEncoding(head)) {
    throw new Failure(`it is binary (${mimeType}, ${formatSize(body.length)}), and has no text`);
  }

  const start = decode(head.subarray(0, 1024), "utf-8");
  const isHtml = /html/.test(mimeType) ||
    mimeType === UNKNOWN_TYPE && /^\s*<(?:!doctype html|html)/i.test(start);
  const text = decodePage(body, { contentType, isHtml });
  if (!isHtml || raw) return asText(text);
  const { title, markdown } = await htmlToMarkdown(text, url);
  return asText(markdown, title);
}

/** By the byte-order mark, then the header, then the page's own declaration, then as UTF-8. */
export function decodePage(
  body: Uint8Array,
  { contentType, isHtml }: { contentType: string; isHtml: boolean },
): string {
  const marked = encodingFromBom(body);
  if (marked) return decode(body.subarray(marked.bom), marked.name);
  const start = decode(body.subarray(0, 8192), "latin1").replace(/<!--.*?-->/gs, "");
  const own = isHtml
    ? start.match(/<meta\s[^>]{0,200}?charset\s*=\s*["']?([\w:.-]+)/i)
    : start.match(/^<\?xml[^>]{0,100}?encoding=["']([\w:.-]+)/);
  const labels = [
    contentType.match(/charset\s*=\s*["']?([\w:.-]+)/i)?.[1],
    // A declaration that could be read as ASCII cannot be in UTF-16.
    own?.[1].replace(/^utf-16.*/i, "utf-8"),
  ];
  for (const label of labels) {
    try {
      if (label) return decode(body, label);
    } catch {
      // An unknown label says nothing, so the next source decides.
    }
  }
  return decode(body, "utf-8");
}
