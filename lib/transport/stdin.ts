/**
 * `Deno.stdin` waits on a thread of its own, and waking that takes a quarter of a small call. Node's
 * `Socket` waits in the event loop, but takes 25 ms to load. So a client gets it once it proves busy.
 */

import type { Socket, SocketConstructorOpts } from "node:net";

const READ_BYTES = 1 << 16;
const READS_BEFORE_SOCKET = 32;

export interface Input {
  /** The bytes stay good until the next read. It gives nothing at the end, or on a failure. */
  read(): Promise<Uint8Array | undefined>;
}

export class Stdin implements Input {
  readonly #buffer = new Uint8Array(READ_BYTES);
  #reads = 0;
  #socket: SocketInput | undefined;

  read(): Promise<Uint8Array | undefined> {
    return this.#socket?.read() ?? this.#readDirectly();
  }

  /** A read that is still waiting would keep the process alive. */
  close(): void {
    this.#socket?.close();
    Deno.stdin.close();
  }

  async #readDirectly(): Promise<Uint8Array | undefined> {
    if (++this.#reads === READS_BEFORE_SOCKET && hasSocket()) {
      try {
        this.#socket = new SocketInput(this.#buffer);
        return this.#socket.read();
      } catch {
        // The input is a file or a terminal.
      }
    }
    const count = await Deno.stdin.read(this.#buffer).catch(() => null);
    return count === null ? undefined : this.#buffer.subarray(0, count);
  }
}

/** Some versions before 2.8 fail only once they have taken the input. No other system was tested. */
function hasSocket(): boolean {
  const [major, minor] = Deno.version.deno.split(".").map(Number);
  return Deno.build.os === "linux" && (major > 2 || minor >= 8);
}

class SocketInput implements Input {
  readonly #socket: Socket;
  /** What came while nobody was waiting. It pauses the socket, which keeps memory flat. */
  readonly #early: Uint8Array[] = [];
  #waiting: ((bytes: Uint8Array | undefined) => void) | undefined;
  #isOver = false;

  constructor(buffer: Uint8Array) {
    const { Socket } = process.getBuiltinModule("node:net");
    const onread = { buffer, callback: (count: number) => this.#take(buffer.slice(0, count)) };
    const options = { fd: 0, readable: true, writable: false, onread };
    this.#socket = new Socket(options as SocketConstructorOpts);
    const end = (): void => {
      this.#isOver = true;
      this.#waiting?.(undefined);
    };
    this.#socket.on("end", end).on("error", end).resume();
  }

  read(): Promise<Uint8Array | undefined> {
    const early = this.#early.shift();
    if (early && this.#early.length === 0) this.#socket.resume();
    if (early || this.#isOver) return Promise.resolve(early);
    return new Promise((resolve) => this.#waiting = resolve);
  }

  close(): void {
    this.#socket.destroy();
  }

  /** Returns whether the socket may go on reading. */
  #take(bytes: Uint8Array): boolean {
    if (this.#waiting) this.#waiting(bytes);
    else this.#early.push(bytes);
    this.#waiting = undefined;
    return this.#early.length === 0;
  }
}
