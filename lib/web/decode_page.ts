import { attempt } from "../base/attempt.ts";
import {
  decode,
  encodingFromBom,
  guessEncoding,
  nameOfLabel,
  SAMPLE_BYTES,
  unitBytes,
} from "../formats/text/encoding.ts";
import { declaredEncoding } from "../formats/text/encodings/declared.ts";

const CHARSET = /charset\s*=\s*["']?([\w:.-]+)/i;

/** The encoding that a `Content-Type` names. An unknown label says nothing. */
export function charsetIn(contentType: string): string | undefined {
  return nameOfLabel(contentType.match(CHARSET)?.[1] ?? "");
}

/**
 * By the byte-order mark, then the header, then the text's own declaration, then its bytes. Servers
 * and templates say UTF-8 by habit, so that label is believed only as far as the bytes agree.
 */
export async function decodePage(body: Uint8Array, contentType: string): Promise<string> {
  const marked = encodingFromBom(body);
  if (marked) return decode(body.subarray(marked.bom), marked.name);
  const named = charsetIn(contentType);
  if (named && named !== "utf-8") return decode(body, named);
  const declared = ownEncoding(decode(body.subarray(0, SAMPLE_BYTES), "latin1"), contentType);
  const text = attempt(() => new TextDecoder("utf-8", { fatal: true }).decode(body));
  // ISO-2022 is all ASCII, so being valid UTF-8 does not rule it out.
  if (text !== undefined) {
    return declared && text.length === body.length ? decode(body, declared) : text;
  }
  // Scripts and styles can fill the start of a page.
  const from = Math.max(0, body.findIndex((byte) => byte > 0x7f) - 200);
  const { name } = await guessEncoding(body.subarray(from, from + SAMPLE_BYTES), declared);
  return decode(body, name);
}

function ownEncoding(start: string, contentType: string): string | undefined {
  if (!/html/i.test(contentType)) return declaredEncoding(start);
  const [meta = ""] =
    start.replace(/<!--[^]*?(?:-->|$)/g, "").match(/<meta\s[^>]{0,200}?charset[^>]{0,60}/i) ?? [];
  const name = charsetIn(meta) ?? declaredEncoding(start);
  // A declaration that could be read as ASCII cannot be in UTF-16.
  return name && unitBytes(name) === 1 ? name : undefined;
}
