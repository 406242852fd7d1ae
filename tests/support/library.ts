import { readdirSync } from "node:fs";
import { builtins } from "../../mod.ts";
import { peerOf } from "./scene.ts";

/** A client of all the built-in features, in this process. It is far quicker than starting one. */
export function connect(scene, policy) {
  const features = Object.values(builtins);
  return peerOf(scene.server({ features, policy: { rateLimits: { total: 0 }, ...policy } }))
    .begin();
}

/** Every entry of a folder with its mode and its bytes, to compare. */
export function snapshot(root) {
  return Object.fromEntries(
    readdirSync(root, { recursive: true }).sort().map((name) => {
      const { isFile, mode } = Deno.lstatSync(`${root}/${name}`);
      const content = isFile ? Deno.readFileSync(`${root}/${name}`).toBase64() : "folder";
      return [name, `${mode?.toString(8)} ${content}`];
    }),
  );
}
