import { Connection } from "../protocol/connection.ts";
import { decodeMessage } from "../protocol/decode.ts";
import type { Host } from "../protocol/host.ts";
import { encodeMessage } from "../protocol/jsonrpc.ts";

/** The server's end of one connection. */
export interface Port {
  /** Hands the server one JSON-RPC message. Resolves once it has been answered. */
  receive(message: unknown): Promise<void>;
  /** Ends the connection and cancels its calls. */
  close(): void;
}

/** Messages pass through JSON both ways, so that neither side can tell this from a wire. */
export function connectInMemory(host: Host, send: (message: unknown) => void): Port {
  const connection = new Connection(host, {
    id: crypto.randomUUID(),
    token: undefined,
    send: (message) => send(JSON.parse(encodeMessage(message))),
  });
  let isOpen = !host.closed.aborted;
  function close(): void {
    isOpen = false;
    host.closed.removeEventListener("abort", close);
    connection.close();
  }
  host.closed.addEventListener("abort", close);
  return {
    async receive(message): Promise<void> {
      if (!isOpen) throw new TypeError("Cannot receive the message: the connection is closed");
      await connection.receive(decodeMessage(JSON.stringify(message), host.limits.messageDepth));
    },
    close,
  };
}
