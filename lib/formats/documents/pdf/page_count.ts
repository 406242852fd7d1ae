import { Buffer } from "node:buffer";

/**
 * How many pages a file says it has, if it says so in plain sight. pdf.js tells only how many it
 * could find. An update is added to the end of a file, so the last statement is the one that holds.
 */
export function statedPageCount(bytes: Uint8Array): number | undefined {
  const file = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  for (let at = file.length; at > 0 && (at = file.lastIndexOf("/Pages", at - 1)) > 0;) {
    if (!/\/Type\s*$/.test(file.toString("latin1", Math.max(0, at - 16), at))) continue;
    const [start, end] = [file.lastIndexOf("obj", at), file.indexOf("obj", at)];
    if (start < 0 || end < 0) return undefined;
    const node = file.toString("latin1", start, end);
    at = start;
    if (node.includes("/Parent")) continue;
    const count = node.match(/\/Count\s+(\d+)\s*[/>]/)?.[1];
    // A later statement could be packed away.
    return count && !file.includes("/ObjStm", at) ? Number(count) : undefined;
  }
}
