/** A client for the tests of reading, which needs no process. */

import { builtins } from "../../mod.ts";
import { peerOf } from "./scene.ts";

/** Serves some files, and gives `read_file` as functions of a path and the other arguments. */
export async function reader(scene, files, policy = {}) {
  const settings = { read: [scene.folder(files)], rateLimits: { total: 0 }, ...policy };
  const server = scene.server({ features: Object.values(builtins), policy: settings });
  const client = await peerOf(server).begin();
  return {
    client,
    read: (path, args) => client.text("read_file", { path, ...args }),
    fail: (path, args) => client.failure("read_file", { path, ...args }),
    blocks: async (path, args) => (await client.call("read_file", { path, ...args })).content,
  };
}
