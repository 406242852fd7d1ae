import { ErrorCode, invalidRequest, isRequestId, type RequestId, RpcError } from "./jsonrpc.ts";

/** A parsed message, or why there is none. */
export type Decoded = { value: unknown } | { error: RpcError; id?: RequestId };

/** How much of each end of a refused message is searched for its id. */
export const EDGE_BYTES = 256;

/** Containers and members beyond this many would take hundreds of megabytes once parsed. */
const MAX_VALUES = 250_000;

const utf8 = new TextDecoder("utf-8", { fatal: true });

/** Parses one message. Its shape is measured first, so that a hostile one is never built. */
export function decodeMessage(source: Uint8Array | string, maxDepth: number): Decoded {
  try {
    const text = typeof source === "string" ? source : utf8.decode(source);
    const excess = findExcess(text, maxDepth);
    if (excess === undefined) return { value: JSON.parse(text) };
    const id = guessId(text.slice(0, EDGE_BYTES), text.slice(-EDGE_BYTES));
    return { error: invalidRequest(excess), id };
  } catch {
    return { error: new RpcError(ErrorCode.parse, "Parse error: a message must be JSON in UTF-8") };
  }
}

/** The refusal of a message that was too large to keep, given its two ends. */
export function oversized(maxBytes: number, ends: { head: Uint8Array; tail: Uint8Array }): Decoded {
  const lossy = new TextDecoder();
  return {
    error: invalidRequest(
      `the message is over ${maxBytes} bytes; send less, or raise limits.messageBytes`,
    ),
    id: guessId(lossy.decode(ends.head), lossy.decode(ends.tail)),
  };
}

function findExcess(text: string, maxDepth: number): string | undefined {
  let depth = 0;
  let values = 0;
  for (let at = 0; at < text.length; at++) {
    const char = text[at];
    if (char === '"') at = closingQuote(text, at);
    else if (char === "}" || char === "]") depth--;
    else if (char === "{" || char === "[" || char === ",") {
      if (char !== "," && ++depth > maxDepth) {
        return `the message is nested over ${maxDepth} deep; flatten it, or raise limits.messageDepth`;
      }
      if (++values > MAX_VALUES) return `the message holds over ${MAX_VALUES} values; send fewer`;
    }
  }
}

function closingQuote(text: string, opening: number): number {
  for (let at = text.indexOf('"', opening + 1); at !== -1; at = text.indexOf('"', at + 1)) {
    let backslashes = 0;
    while (text[at - 1 - backslashes] === "\\") backslashes++;
    if (backslashes % 2 === 0) return at;
  }
  return text.length;
}

const ID = String.raw`"id"\s*:\s*(-?(?:0|[1-9]\d*)|"[\w .:/-]*")\s*`;
const FLAT_MEMBER = String.raw`"(?:jsonrpc|method)"\s*:\s*"[^"\\]*"\s*`;

/** Clients put the id before or after `params`. Finding it spares them a wait for their timeout. */
function guessId(head: string, tail: string): RequestId | undefined {
  const match = head.match(String.raw`^\s*\{\s*(?:${FLAT_MEMBER},\s*)*${ID},`) ??
    tail.match(String.raw`,\s*${ID}(?:,\s*${FLAT_MEMBER})*\}\s*$`);
  const id: unknown = match ? JSON.parse(match[1]) : undefined;
  return isRequestId(id) ? id : undefined;
}
