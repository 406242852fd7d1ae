/** The syntax and framing of a response, as in RFC 9112. */

import { concat, formatSize } from "../../base/bytes.ts";
import { Failure } from "../../base/failure.ts";

const PIECE_BYTES = 65_536;
const MAX_HEAD_BYTES = 131_072;
const MAX_CHUNK_LINE_BYTES = 4096;

export interface ResponseHead {
  status: number;
  /** By lower-case name, with a character for each byte. A repeated field is joined by commas. */
  headers: Map<string, string>;
  /** Each `Set-Cookie`, the one field that cannot be joined. */
  cookies: string[];
}

function malformed(): Failure {
  return new Failure("the server's answer is not valid HTTP; check the scheme and the port");
}

function ambiguous(name: string): Failure {
  return new Failure(`the server sent ${name} headers that differ; use another source`);
}

function brokenOff(): Failure {
  return new Failure("the server closed the connection before it had answered in full; try again");
}

export function tooLarge(maxBytes: number): Failure {
  return new Failure(
    `it is over the limit of ${formatSize(maxBytes)}; raise limits.downloadBytes in the policy`,
    { rule: "limits.downloadBytes" },
  );
}

/** The members of a field that is a list, in lower case. */
export function listIn({ headers }: ResponseHead, name: string): string[] {
  return (headers.get(name) ?? "").toLowerCase().split(",").map((one) => one.trim())
    .filter(Boolean);
}

/** How long `Retry-After` asks for, in seconds. */
export function retryAfter({ headers }: ResponseHead): number | undefined {
  const value = headers.get("retry-after") ?? "";
  const seconds = /^\d+$/.test(value) ? Number(value) : (Date.parse(value) - Date.now()) / 1000;
  return seconds > 0 && seconds < 1e9 ? Math.ceil(seconds) : undefined;
}

function headOf(status: number, lines: string[]): ResponseHead {
  const head: ResponseHead = { status, headers: new Map(), cookies: [] };
  for (const line of lines) {
    const colon = line.indexOf(":");
    if (colon < 1) continue;
    const name = line.slice(0, colon).trim().toLowerCase();
    // Not trim(), which takes the byte A0 for a space. It also ends letters in UTF-8.
    const value = line.slice(colon + 1).match(/[^ \t](?:.*[^ \t])?/s)?.[0] ?? "";
    const earlier = head.headers.get(name);
    if (name === "set-cookie") head.cookies.push(value);
    else if (name === "location" && (earlier ?? value) !== value) throw ambiguous("Location");
    else if (earlier === undefined || /^(location|content-type|refresh)$/.test(name)) {
      head.headers.set(name, value);
    } else head.headers.set(name, `${earlier}, ${value}`);
  }
  return head;
}

/** Reads one HTTP/1.1 response from a socket. */
export class ResponseReader {
  readonly #socket: Pick<Deno.Conn, "read">;
  #held: Uint8Array = new Uint8Array();

  constructor(socket: Pick<Deno.Conn, "read">) {
    this.#socket = socket;
  }

  async head(): Promise<ResponseHead> {
    let room = MAX_HEAD_BYTES;
    const next = async (): Promise<string> => {
      const line = await this.#line(room);
      room -= line.length + 1;
      return line;
    };
    while (true) {
      const first = await next();
      if (first === "") continue;
      const status = Number(first.match(/^HTTP\/1\.\d +([1-9]\d\d)(?!\S)/)?.[1]);
      if (!status || status === 101) throw malformed();
      const lines: string[] = [];
      for (let line = await next(); line !== ""; line = await next()) {
        // An indented line continues the one before: section 5.2.
        lines.push(/^[ \t]/.test(line) ? (lines.pop() ?? "") + line.replace(/^[ \t]+/, " ") : line);
      }
      // An informational response, such as 103 Early Hints, is followed by the real one.
      if (status >= 200) return headOf(status, lines);
    }
  }

  /** The body without its framing, but still in its codings. */
  async body(head: ResponseHead, maxBytes: number): Promise<Uint8Array> {
    let body = new Uint8Array(PIECE_BYTES);
    let size = 0;
    for await (const piece of this.#pieces(head, maxBytes)) {
      const end = size + piece.length;
      if (end > maxBytes) throw tooLarge(maxBytes);
      if (end > body.length) body = concat([body, new Uint8Array(end)]);
      body.set(piece, size);
      size = end;
    }
    return body.subarray(0, size);
  }

  // The order is that of section 6.3.
  async *#pieces(head: ResponseHead, maxBytes: number): AsyncGenerator<Uint8Array> {
    if (head.status === 204 || head.status === 304) return;
    const codings = listIn(head, "transfer-encoding").filter((name) => name !== "identity");
    if (codings.at(-1) === "chunked") return yield* this.#chunks();
    if (codings.includes("chunked")) throw malformed();
    if (codings.length > 0 || !head.headers.has("content-length")) {
      return yield* this.#bytes(Infinity);
    }
    const lengths = listIn(head, "content-length");
    if (lengths.length === 0 || !lengths.every((one) => /^\d+$/.test(one))) throw malformed();
    const [length, other] = new Set(lengths.map(Number));
    if (other !== undefined) throw ambiguous("Content-Length");
    if (length > maxBytes) throw tooLarge(maxBytes);
    yield* this.#bytes(length);
  }

  async *#chunks(): AsyncGenerator<Uint8Array> {
    while (true) {
      const line = await this.#line(MAX_CHUNK_LINE_BYTES);
      const size = parseInt(line.match(/^0*([\da-f]{1,12})[ \t]*(?:;|$)/i)?.[1] ?? "", 16);
      if (Number.isNaN(size)) throw malformed();
      if (size === 0) return;
      yield* this.#bytes(size);
      if (await this.#line(2) !== "") throw malformed();
    }
  }

  async *#bytes(count: number): AsyncGenerator<Uint8Array> {
    while (count > 0) {
      if (this.#held.length === 0 && !await this.#fill()) {
        if (count === Infinity) return;
        throw brokenOff();
      }
      const piece = this.#held.subarray(0, count);
      this.#held = this.#held.subarray(piece.length);
      count -= piece.length;
      yield piece;
    }
  }

  async #line(maxBytes: number): Promise<string> {
    let end: number;
    while ((end = this.#held.indexOf(0x0a)) === -1 && this.#held.length <= maxBytes) {
      if (!await this.#fill()) throw brokenOff();
    }
    if (end === -1 || end > maxBytes) throw malformed();
    const line = Array.from(this.#held.subarray(0, end), (byte) => String.fromCharCode(byte));
    this.#held = this.#held.subarray(end + 1);
    // A bare CR or a NUL counts as a space: section 2.2, and RFC 9110, section 5.5.
    return line.join("").replace(/\r$/, "").replace(/[\r\0]/g, " ");
  }

  async #fill(): Promise<boolean> {
    const piece = new Uint8Array(PIECE_BYTES);
    const count = await this.#socket.read(piece).catch((error) => {
      // Many servers end TLS without its closing message.
      if (error instanceof Deno.errors.UnexpectedEof) return null;
      throw error;
    });
    if (count !== null) this.#held = concat([this.#held, piece.subarray(0, count)]);
    return count !== null;
  }
}
