/** Outlook keeps a formatted body as packed RTF (MS-OXRTFCP), and HTML inside that (MS-OXRTFEX). */

import { decode, nameOfLabel } from "../../text/encoding.ts";
import { Bytes } from "../binary/bytes.ts";
import { type Budget, damaged } from "../budget.ts";
import { htmlBody } from "./message.ts";

/** What the format puts in the window before the first byte. */
const PRELUDE = new TextEncoder().encode(
  "{\\rtf1\\ansi\\mac\\deff0\\deftab720{\\fonttbl;}{\\f0\\fnil \\froman \\fswiss \\fmodern " +
    "\\fscript \\fdecor MS Sans SerifSymbolArialTimes New RomanCourier" +
    "{\\colortbl\\red0\\green0\\blue0\r\n\\par \\pard\\plain\\f0\\fs20\\b\\i\\u\\tab\\tx",
);
const WINDOW = 4096;
const MAX_DEPTH = 1000;
const UNPACKED = 0x414c454d;

const TOKEN = /\\([a-z]+)(-?\d+)? ?|((?:\\'[\da-f]{2}[\r\n]*)+)|\\([^])|([{}])|([^\\{}\r\n]+)/gi;
const CHARACTERS = new Map(Object.entries({
  par: "\n",
  tab: "\t",
  lquote: "‘",
  rquote: "’",
  ldblquote: "“",
  rdblquote: "”",
  bullet: "•",
  endash: "–",
  emdash: "—",
  "~": "\u00a0",
  "\\": "\\",
  "{": "{",
  "}": "}",
}));

export async function rtfBody(packed: Uint8Array, budget: Budget): Promise<string> {
  const rtf = unpackRtf(new Bytes(packed), budget);
  if (decode(rtf.subarray(0, 200), "latin1").includes("\\fromhtml")) {
    return await htmlBody(await htmlIn(decode(rtf, "latin1"), budget));
  }
  const { reader } = await import("../rtf/rtf.ts");
  const blocks = await reader.blocks(rtf, budget, { raw: false });
  return blocks.filter((block) => typeof block === "string" && block !== "").join("\n\n");
}

function unpackRtf(packed: Bytes, budget: Budget): Uint8Array {
  if (packed.u32(8) === UNPACKED) return packed.data.subarray(16);
  // Two bytes stand for 17 at most.
  const size = Math.min(packed.u32(4), 9 * packed.length);
  budget.unpack(size);
  const all = new Uint8Array(PRELUDE.length + size);
  all.set(PRELUDE);
  let length = PRELUDE.length;
  for (let at = 16, flags = 1; at < packed.length && length < all.length; flags >>= 1) {
    if (flags === 1) flags = packed.u8(at++) | 0x100;
    if (flags % 2 === 0) {
      all[length++] = packed.u8(at++);
      continue;
    }
    const reference = packed.u8(at++) << 8 | packed.u8(at++);
    const back = (length - (reference >> 4) + WINDOW) % WINDOW;
    if (back === 0) break;
    for (let left = (reference & 15) + 2; left > 0; left--, length++) {
      all[length] = all[length - back];
    }
  }
  return all.subarray(PRELUDE.length, length);
}

/** The HTML is what stands in `\*\htmltag` groups, and the text that `\htmlrtf` does not turn off. */
async function htmlIn(rtf: string, budget: Budget): Promise<string> {
  const encoding = nameOfLabel(rtf.match(/\\ansicpg(\d+)/)?.[1] ?? "") ?? "windows-1252";
  const outer: (typeof state)[] = [];
  let state = { isSkipped: false, isOff: false, isTag: false, fallback: 1 };
  let [html, dropped, count] = ["", 0, 0];
  for (const token of rtf.matchAll(TOKEN)) {
    const { 1: word, 2: number, 3: escapes, 4: symbol, 5: brace, 6: plain, index } = token;
    if (++count % 4096 === 0) await budget.checkpoint();
    let text = CHARACTERS.get(word ?? symbol) ?? "";
    if (outer.length > MAX_DEPTH) throw damaged("its body is nested too deeply");
    if (brace === "{") outer.push({ ...state });
    else if (brace) state = outer.pop() ?? state;
    else if (word === "htmlrtf") state.isOff = number !== "0";
    else if (word === "uc") state.fallback = Number(number);
    else if (word === "u") [text, dropped] = [String.fromCharCode(Number(number)), state.fallback];
    else if (/^(?:fonttbl|colortbl|stylesheet|pict)$/.test(word)) state.isSkipped = true;
    else if (symbol === "*") {
      if (/^\s*\\htmltag/.test(rtf.slice(index + 2, index + 14))) state.isTag = true;
      else state.isSkipped = true;
    } else if (escapes ?? plain) {
      const bytes = escapes && Uint8Array.fromHex(escapes.replace(/[^\da-f]/gi, ""));
      text = bytes ? decode(bytes.subarray(dropped), encoding) : plain.slice(dropped);
      dropped = 0;
    }
    if (!state.isSkipped && (state.isTag || !state.isOff)) html += text;
  }
  return html;
}
