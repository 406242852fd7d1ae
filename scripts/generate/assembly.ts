// deno-lint-ignore-file no-import-prefix -- in deno.json it would be embedded in the binary
import { basename } from "node:path";
import createWabt from "npm:wabt@1.0.39";

/** A module that holds the binary form of a WebAssembly text. Unlike a file, it needs no permission. */
export async function assemble(path: string): Promise<string> {
  const module = (await createWabt()).parseWat(path, await Deno.readTextFile(path));
  module.validate();
  const lines = module.toBinary({}).buffer.toBase64().match(/.{1,92}/g)!;
  return `/** Made from ${basename(path)} by \`deno task generate\`. */

export const CODE: Uint8Array<ArrayBuffer> = Uint8Array.fromBase64(
  ${lines.map((line) => JSON.stringify(line)).join(" +\n    ")},
);
`;
}
