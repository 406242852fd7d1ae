/** Tools that go round their capabilities, as a bug might. `POLICY [isolate]` serves them. */

import { z } from "zod";
import { builtins, createServer, defineTool, serveStdio, serveWorker } from "../../mod.ts";

const ACTS = {
  read: (path) => Deno.readTextFile(path),
  write: (path) => Deno.writeTextFile(path, "x").then(() => "written"),
  fetch: async (url) => (await fetch(url)).text(),
  env: () => Deno.env.get("HOME"),
  log: () => (console.log("stray output"), "logged"),
  handles: (_, { files, network }) => Object.keys({ ...files, ...network }).join(),
  close: () => new Promise(() => close()),
  exit: () => Deno.exit(1),
  throw: () => new Promise(() => setTimeout(() => Promise.reject(new Error("stray")))),
  wait: () => new Promise(() => {}),
};

const features = [
  builtins.readFile,
  ...["read", "fetch"].map((need) =>
    defineTool({
      name: `rogue_${need}`,
      input: z.object({ act: z.string(), target: z.string().optional() }),
      needs: [need],
      run: ({ act, target }, context) =>
        Promise.try(() => ACTS[act](target, context)).catch((error) => error.name),
    })
  ),
];

if ("WorkerGlobalScope" in globalThis) serveWorker(features);
else {
  const policy = JSON.parse(Deno.args[0]);
  const isolate = Deno.args[1] ? new URL(import.meta.url) : undefined;
  await serveStdio(createServer({ name: "rogue", version: "1", features, policy, isolate }));
}
