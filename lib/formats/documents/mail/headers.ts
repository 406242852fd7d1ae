/** The headers of a mail or of one of its parts (RFC 5322, 2047 and 2231). */

import { concat } from "../../../base/bytes.ts";
import { decodeLabelled } from "./charset.ts";
import { fromBase64, fromEscapes } from "./transfer.ts";

/** The values of each header, by its name in lower case. */
export type Headers = Map<string, string[]>;

const WORD = /=\?([^?\s*]+)[^?\s]*\?([bq])\?([^?]*)\?=/gi;
const PARAMETER =
  /[;\s]([\w.-]+)(?:\*(\d+))?(\*)?\s*=\s*(?:"((?:[^"\\]|\\.)*)"?|([^;]*?(?=;|\s[\w-]+=|$)))/g;

export function parseHeaders(text: string): Headers {
  const headers: Headers = new Map();
  for (const line of text.replace(/\r?\n(?=[ \t])/g, "").split(/\r?\n/)) {
    const [, name, value] = line.match(/^([!-9;-~]+)[ \t]*:(.*)$/s) ?? [];
    if (name === undefined) continue;
    const values = headers.get(name.toLowerCase()) ?? [];
    values.push(value.trim());
    headers.set(name.toLowerCase(), values);
  }
  return headers;
}

/** Decodes the words like `=?utf-8?q?caf=C3=A9?=` in a value. */
export async function decodeWords(value: string): Promise<string> {
  // A character may be split between two words, so neighbours are joined before they are decoded.
  const runs: { before: string; charset: string; pieces: Uint8Array[] }[] = [];
  let end = 0;
  for (const { 0: word, 1: charset, 2: kind, 3: data, index } of value.matchAll(WORD)) {
    const bytes = /b/i.test(kind) ? fromBase64(data) : fromEscapes(data.replaceAll("_", " "), "=");
    const gap = value.slice(end, index);
    const before = runs.length > 0 && gap.trim() === "" ? "" : gap;
    if (before === "" && runs.at(-1)?.charset === charset) runs.at(-1)!.pieces.push(bytes);
    else runs.push({ before, charset, pieces: [bytes] });
    end = index + word.length;
  }
  let text = "";
  for (const { before, charset, pieces } of runs) {
    text += before + await decodeLabelled(concat(pieces), charset);
  }
  return text + value.slice(end);
}

/** A parameter of a value such as `text/plain; charset=utf-8`. It may come in numbered pieces. */
export async function parameter(value: string, name: string): Promise<string | undefined> {
  const all = [...value.matchAll(PARAMETER)].filter((match) => match[1].toLowerCase() === name);
  const extended = all.filter(([, , number, star]) => number ?? star);
  const pieces = (extended.length > 0 ? extended : all.slice(0, 1))
    .sort((a, b) => Number(a[2] ?? 0) - Number(b[2] ?? 0))
    .map(([, , , star, quoted, bare]) => ({
      isEscaped: star !== undefined,
      text: quoted?.replace(/\\(["\\])/g, "$1") ?? bare.trim(),
    }));
  if (pieces.length === 0) return undefined;
  const joined = pieces.map(({ text }) => text).join("");
  if (!pieces.some(({ isEscaped }) => isEscaped)) {
    return name.endsWith("name") ? await decodeWords(joined) : joined;
  }
  const [, charset, escaped] = joined.match(/^(?:([^']*)'[^']*')?(.*)$/s)!;
  return await decodeLabelled(fromEscapes(escaped, "%"), charset);
}
