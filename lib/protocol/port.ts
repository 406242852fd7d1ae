import { Connection } from "./connection.ts";
import { decodeMessage } from "./decode.ts";
import type { Engine } from "./engine.ts";
import { encodeMessage } from "./jsonrpc.ts";

/** The server's end of one connection. */
export interface Port {
  /** Hands the server one JSON-RPC message. Resolves once it has been answered. */
  receive(message: unknown): Promise<void>;
  /** Ends the connection and cancels its calls. */
  close(): void;
}

/** Messages pass through JSON both ways, so that neither side can tell this from a wire. */
export function connectInMemory(engine: Engine, send: (message: unknown) => void): Port {
  const connection = new Connection(engine, {
    id: crypto.randomUUID(),
    token: undefined,
    send: (message) => send(JSON.parse(encodeMessage(message))),
  });
  let isOpen = !engine.closed.aborted;
  function shutDown(): void {
    isOpen = false;
    engine.closed.removeEventListener("abort", shutDown);
    connection.shutDown();
  }
  engine.closed.addEventListener("abort", shutDown);
  return {
    async receive(message): Promise<void> {
      if (!isOpen) throw new TypeError("Cannot receive the message: the connection is closed");
      await connection.receive(decodeMessage(JSON.stringify(message), engine.limits.messageDepth));
    },
    close(): void {
      connection.close();
      shutDown();
    },
  };
}
