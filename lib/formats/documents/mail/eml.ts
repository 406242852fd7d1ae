/** A mail in the Internet's own format (RFC 5322 and 2046). */

import { decode, encodingFromBom } from "../../text/encoding.ts";
import { type Budget, damaged } from "../budget.ts";
import type { Member, Reader } from "../reader.ts";
import { decodeLabelled } from "./charset.ts";
import { decodeWords, type Headers, parameter, parseHeaders } from "./headers.ts";
import { fullest, htmlBody, showFields } from "./message.ts";
import { fromBase64, fromEscapes, fromUuencode } from "./transfer.ts";

interface Part {
  headers: Headers;
  /** Its media type, in lower case. */
  type: string;
  /** Present if it is an attachment. */
  name?: string;
  /** Still in its transfer encoding. */
  body: Uint8Array;
  parts: Part[];
  /** Whether the line that should follow the last of its parts is missing. */
  isCutShort?: boolean;
}

const FIELDS = [
  "From",
  "Sender",
  "Reply-To",
  "To",
  "Cc",
  "Bcc",
  "Date",
  "Subject",
  "Message-ID",
  "List-Id",
];
const MAX_DEPTH = 24;
const MAX_HEADER_BYTES = 1 << 20;
/** What a part takes in memory. */
const PART_BYTES = 1024;
const BODY_TYPE =
  /^text\/(?:plain|html|rfc822-headers)$|^message\/.*(?:status|notification|report)$/;
const EXTENSIONS: Record<string, string> = { rfc822: "eml", calendar: "ics", plain: "txt" };

export const reader: Reader = {
  async blocks(bytes, budget, { raw }) {
    const mail = await parseMail(bytes, budget);
    const fields: Record<string, string> = {};
    for (const label of FIELDS) {
      fields[label] = await decodeWords(mail.headers.get(label.toLowerCase())?.join(", ") ?? "");
    }
    return [
      showFields(fields, budget),
      budget.text(await bodyOf(mail, { budget, raw })),
      mail.isCutShort ? "[The mail is cut short, so its last part may be incomplete]" : "",
    ];
  },

  async members(source, budget) {
    const members: Member[] = [];
    for (const part of attachmentsOf(await parseMail(source.read(0, source.size), budget))) {
      const bytes = contentOf(part);
      members.push({ name: part.name!, size: bytes.length, bytes: () => Promise.resolve(bytes) });
      await budget.checkpoint();
    }
    return members;
  },
};

/** An editor may have saved it with a mark, in UTF-16, or with the line ends of old Macs. */
function parseMail(bytes: Uint8Array, budget: Budget): Promise<Part> {
  const marked = encodingFromBom(bytes);
  let plain = marked
    ? new TextEncoder().encode(decode(bytes.subarray(marked.bom), marked.name))
    : bytes;
  if (!plain.includes(0x0a)) plain = plain.map((byte) => byte === 0x0d ? 0x0a : byte);
  // One character for each byte, so that positions agree.
  return parsePart(plain, { text: decode(plain, "latin1"), budget, depth: 0 });
}

async function parsePart(
  bytes: Uint8Array,
  options: { text: string; budget: Budget; depth: number; usualType?: string },
): Promise<Part> {
  const { text, budget, depth, usualType = "text/plain" } = options;
  if (depth > MAX_DEPTH) throw damaged("its parts are nested too deeply");
  budget.unpack(PART_BYTES);
  await budget.checkpoint();
  const start = endOfHeaders(text);
  if (start > MAX_HEADER_BYTES) throw damaged("its headers do not end");
  const label = text.slice(0, start).match(/charset="?([\w-]+)/i)?.[1];
  const headers = parseHeaders(await decodeLabelled(bytes.subarray(0, start), label));
  const [contentType = ""] = headers.get("content-type") ?? [];
  const type = contentType.toLowerCase().match(/^[\w.+-]+\/[\w.+-]+/)?.[0] ?? usualType;
  const part: Part = { headers, type, body: bytes.subarray(start), parts: [] };
  if (!type.startsWith("multipart/")) return { ...part, name: await nameOf(part) };

  const boundary = await parameter(contentType, "boundary") ?? text.match(/\n--(\S+)/)?.[1] ?? "";
  const { spans, isClosed } = splitAt(`\n--${boundary}`, { text, start });
  for (const [from, to] of spans) {
    const child = await parsePart(bytes.subarray(from, to), {
      text: text.slice(from, to),
      budget,
      depth: depth + 1,
      usualType: type === "multipart/digest" ? "message/rfc822" : undefined,
    });
    part.parts.push(child);
  }
  return spans.length > 0 ? { ...part, isCutShort: !isClosed } : { ...part, type: "text/plain" };
}

/** After the first empty line. A part that starts with something else has no headers. */
function endOfHeaders(text: string): number {
  if (!/^(?:From |[!-9;-~]{1,200}[ \t]{0,9}:)/.test(text)) {
    return text.match(/^\r?\n/)?.[0].length ?? 0;
  }
  const gap = /\n\r?\n/.exec(text);
  return gap ? gap.index + gap[0].length : text.length;
}

function splitAt(
  delimiter: string,
  { text, start }: { text: string; start: number },
): { spans: [number, number][]; isClosed: boolean } {
  const spans: [number, number][] = [];
  const rest = /(--)?[ \t\r]*(?:\n|$)/y;
  for (let at = start - 2; (at = text.indexOf(delimiter, at + 1)) >= 0;) {
    rest.lastIndex = at + delimiter.length;
    const match = rest.exec(text);
    if (!match) continue;
    if (spans.length > 0) spans.at(-1)![1] = text[at - 1] === "\r" ? at - 1 : at;
    if (match[1]) return { spans, isClosed: true };
    spans.push([rest.lastIndex, text.length]);
  }
  return { spans, isClosed: false };
}

async function nameOf({ headers, type }: Part): Promise<string | undefined> {
  const [disposition = ""] = headers.get("content-disposition") ?? [];
  const name = await parameter(disposition, "filename") ||
    await parameter(headers.get("content-type")?.[0] ?? "", "name");
  if (name) return name;
  if (BODY_TYPE.test(type) && !/^attachment/i.test(disposition)) return undefined;
  const subtype = type.split("/")[1];
  return `unnamed.${EXTENSIONS[subtype] ?? subtype}`;
}

function attachmentsOf(part: Part): Part[] {
  return part.name === undefined ? part.parts.flatMap(attachmentsOf) : [part];
}

function contentOf({ headers, body }: Part): Uint8Array {
  const [transfer = ""] = headers.get("content-transfer-encoding") ?? [];
  if (/base64/i.test(transfer)) return fromBase64(decode(body, "latin1"));
  if (/uue/i.test(transfer)) return fromUuencode(decode(body, "latin1"));
  return /quoted.printable/i.test(transfer) ? fromEscapes(body, "=") : body;
}

/** With `raw`, every version of it, and HTML both as it is written and as it is seen. */
async function bodyOf(part: Part, options: { budget: Budget; raw: boolean }): Promise<string> {
  const { budget, raw } = options;
  const { headers, type, name, parts } = part;
  if (/^multipart\/encrypted$|pkcs7-mime$/.test(type)) {
    return "[The body is encrypted or sealed; open it in a mail program and save its text]";
  }
  if (name !== undefined) return "";
  await budget.checkpoint();
  if (parts.length > 0) {
    const texts: string[] = [];
    for (const child of parts) texts.push(await bodyOf(child, options));
    const shown = texts.filter(Boolean);
    return type === "multipart/alternative" && !raw ? fullest(shown) : shown.join("\n\n");
  }
  const [contentType = ""] = headers.get("content-type") ?? [];
  const text = await decodeLabelled(contentOf(part), await parameter(contentType, "charset"));
  if (type === "text/html") return (raw ? `${text}\n\n` : "") + await htmlBody(text);
  return (/format="?flowed/i.test(contentType) ? unflow(text, contentType) : text).trimEnd();
}

/** Joins the lines that the sender broke to fit a width (RFC 3676). */
function unflow(text: string, contentType: string): string {
  const space = /delsp="?yes/i.test(contentType) ? "" : " ";
  const lines: string[] = [];
  let openQuote: string | undefined;
  for (const line of text.split(/\r?\n/)) {
    const [, quote, rest] = line.match(/^(>*) ?(.*)$/s)!;
    const isOpen = rest.endsWith(" ") && rest !== "-- ";
    const own = isOpen ? rest.slice(0, -1) + space : rest;
    if (quote === openQuote && rest !== "-- ") lines[lines.length - 1] += own;
    else lines.push(quote ? `${quote} ${own}` : own);
    openQuote = isOpen ? quote : undefined;
  }
  return lines.join("\n");
}
