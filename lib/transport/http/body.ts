import type { Decoded } from "../../protocol/decode.ts";
import type { Engine } from "../../protocol/engine.ts";
import { MessageBuffer } from "../message_buffer.ts";
import { HttpError, refuse } from "./responses.ts";

/** Reads the message in a POST. An oversized one is dropped as it arrives. */
export async function readMessage(request: Request, engine: Engine): Promise<{ value: unknown }> {
  if (!/^application\/json\s*(?:;|$)/i.test(request.headers.get("content-type") ?? "")) {
    throw refuse(415, 'Unsupported media type: send "Content-Type: application/json"');
  }
  while (engine.congestion()) await engine.congestion();
  const buffer = new MessageBuffer(engine);
  try {
    // The rest of an oversized body is read too, as most clients hear no answer until it is sent.
    for await (const piece of request.body ?? []) buffer.add(piece);
  } catch {
    throw refuse(400, "Bad request: the body broke off");
  }
  const status = buffer.isOversized ? 413 : 400;
  const decoded: Decoded | undefined = buffer.finish(new Uint8Array());
  if (!decoded) throw refuse(400, "Bad request: the body is empty; send one JSON-RPC message");
  if ("error" in decoded) throw new HttpError(status, decoded.error, { id: decoded.id });
  return decoded;
}
