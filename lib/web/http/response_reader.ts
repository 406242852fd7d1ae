import { concat } from "../../base/bytes.ts";
import { Failure } from "../../base/failure.ts";

/** Small, because each piece of a compressed body can grow a thousandfold before it is counted. */
const PIECE_BYTES = 16_384;
const MAX_HEAD_BYTES = 65_536;

export interface ResponseHead {
  status: number;
  /** By lower-case name. */
  headers: Map<string, string>;
}

function malformed(): Failure {
  return new Failure("the server's answer is not valid HTTP; check the scheme and the port");
}

function brokenOff(): Failure {
  return new Failure("the server closed the connection before it had answered in full; try again");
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
    while (true) {
      const first = await this.#line(room);
      const status = Number(first.match(/^HTTP\/1\.[01] (\d{3})\b/)?.[1]);
      if (!status) throw malformed();
      room -= first.length;
      const headers = new Map<string, string>();
      for (let line = await this.#line(room); line !== ""; line = await this.#line(room)) {
        room -= line.length;
        const colon = line.indexOf(":");
        headers.set(line.slice(0, colon).toLowerCase(), line.slice(colon + 1).trim());
      }
      // An informational response, such as 103 Early Hints, is followed by the real one.
      if (status >= 200) return { status, headers };
    }
  }

  async *body({ status, headers }: ResponseHead): AsyncGenerator<Uint8Array> {
    if (status === 204 || status === 304) return;
    if (!/chunked/i.test(headers.get("transfer-encoding") ?? "")) {
      const length = headers.get("content-length");
      if (length !== undefined && !/^\d+$/.test(length)) throw malformed();
      return yield* this.#bytes(Number(length ?? Infinity));
    }
    while (true) {
      const size = (await this.#line(1024)).match(/^[\da-f]{1,12}\b/i);
      if (!size) throw malformed();
      if (parseInt(size[0], 16) === 0) return;
      yield* this.#bytes(parseInt(size[0], 16));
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
    const line = new TextDecoder().decode(this.#held.subarray(0, end));
    this.#held = this.#held.subarray(end + 1);
    return line.replace(/\r$/, "");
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
