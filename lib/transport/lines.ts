import { Connection } from "../protocol/connection.ts";
import type { Decoded } from "../protocol/decode.ts";
import type { Engine } from "../protocol/engine.ts";
import { encodeMessage, type Message } from "../protocol/jsonrpc.ts";
import { MessageBuffer } from "./message_buffer.ts";
import type { Input } from "./stdin.ts";

const FLUSH_CHARS = 1 << 16;
const NEWLINE = 0x0a;

export interface Pipe extends Input {
  /** Blocks while the client does not read, which is what keeps memory flat. */
  write(bytes: Uint8Array): void;
}

/** Serves one message a line. Resolves when the input has ended and all is answered, or the pipe breaks. */
export function serveLines(engine: Engine, pipe: Pipe): Promise<void> {
  const { promise: finished, resolve } = Promise.withResolvers<void>();
  const connection = new Connection(engine, { id: "stdio", token: undefined, send });
  const encoder = new TextEncoder();
  let output = "";
  let stopped = false;
  /** Messages that are not answered yet, and one for the input itself. */
  let open = 1;

  function stop(): void {
    stopped = true;
    engine.closed.removeEventListener("abort", shutDown);
    connection.close();
    resolve();
  }

  /** The closing results of listens come within this turn. */
  function shutDown(): void {
    connection.shutDown();
    setTimeout(stop);
  }

  /** The answers of one turn go out in one write. */
  function send(message: Message | Message[]): void {
    if (output === "") queueMicrotask(flush);
    output += `${encodeMessage(message)}\n`;
    if (output.length > FLUSH_CHARS) flush();
  }

  function flush(): void {
    try {
      if (output !== "" && !stopped) pipe.write(encoder.encode(output));
    } catch {
      stop();
    }
    output = "";
  }

  function settled(): void {
    if (--open > 0) return;
    flush();
    stop();
  }

  function receive(decoded: Decoded | undefined): void {
    if (!decoded || stopped || engine.closed.aborted) return;
    open++;
    connection.receive(decoded).then(settled);
  }

  async function pump(): Promise<void> {
    const message = new MessageBuffer(engine);
    while (!stopped) {
      let rest = await pipe.read();
      if (!rest) break;
      for (let end = rest.indexOf(NEWLINE); end !== -1; end = rest.indexOf(NEWLINE)) {
        receive(message.finish(rest.subarray(0, end)));
        rest = rest.subarray(end + 1);
        const congestion = engine.congestion();
        if (congestion) await congestion;
      }
      if (rest.length > 0) message.add(rest);
    }
    receive(message.finish(new Uint8Array()));
    connection.endInput();
  }

  if (engine.closed.aborted) stop();
  engine.closed.addEventListener("abort", shutDown);
  pump().catch((error) => engine.reportError(error)).then(settled);
  return finished;
}
