/** HTTP/1.1 messages as bytes. */

import { Buffer } from "node:buffer";
import { damageText } from "./damage_text.ts";

/**
 * Frames a body by its length or in chunks, and mostly damages a line of the head or the framing.
 * Unless `isFramed`, a reader may be left waiting for more.
 */
export function frame(mutator, { head, body }) {
  const lines = [...head];
  let isFramed = true;
  for (let left = mutator.below(3); left > 0; left--) {
    const at = mutator.below(lines.length);
    if (at > 0 && mutator.oneIn(6)) {
      lines.splice(at, 1, ...mutator.oneIn(2) ? [] : [lines[at], lines[at]]);
    } else lines[at] = damageText(mutator, lines[at]);
    isFramed &&= !lines.some((line) => line === "" || line.includes("\n"));
  }
  const data = Buffer.from(body).toString("latin1");
  const size = 1 + mutator.below(data.length);
  const chunks = [data.slice(0, size), data.slice(size)].filter(Boolean)
    .map((chunk) => `${chunk.length.toString(16)};a=b\r\n${chunk}\r\n`);
  let rest = mutator.oneIn(2)
    ? `Content-Length: ${data.length}\r\n\r\n${data}`
    : `Transfer-Encoding: chunked\r\n\r\n${chunks.join("")}0\r\nTrailer: 1\r\n\r\n`;
  if (mutator.oneIn(5)) {
    const cut = mutator.oneIn(2) ? rest.length : 40;
    rest = damageText(mutator, rest.slice(0, cut)) + rest.slice(cut);
    isFramed = false;
  }
  return { bytes: Buffer.from(`${lines.join("\r\n")}\r\n${rest}`, "latin1"), isFramed };
}

export async function send(socket, bytes) {
  for (let at = 0; at < bytes.length;) at += await socket.write(bytes.subarray(at));
}
