/** `SHA256SUMS`, in the format that `sha256sum --check` reads. */

import { createHash } from "node:crypto";
import { basename, dirname, join } from "node:path";

const SUMS = "SHA256SUMS";

function lineFor(path: string): string {
  return `${createHash("sha256").update(Deno.readFileSync(path)).digest("hex")}  ${basename(path)}`;
}

export function writeChecksums(folder: string): void {
  const names = Array.from(Deno.readDirSync(folder), ({ name }) => name).sort();
  const lines = names.map((name) => `${lineFor(join(folder, name))}\n`);
  Deno.writeTextFileSync(join(folder, SUMS), lines.join(""));
}

/** Throws unless the list beside a file has its checksum. */
export function checkChecksum(path: string): void {
  const lines = Deno.readTextFileSync(join(dirname(path), SUMS)).split("\n");
  if (lines.includes(lineFor(path))) return;
  throw new Error(`Cannot verify "${path}": its checksum is not in ${SUMS}; build it again`);
}
