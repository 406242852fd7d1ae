import { assert, assertEquals } from "@std/assert";
import { readdirSync } from "node:fs";
import { posix } from "node:path";
import { PROJECT } from "./support/scene.ts";

/** A folder imports only from rows below its own. Two in one row never import each other. */
const LAYERS = [
  ["lib/cli"],
  ["lib/transport"],
  ["lib/server"],
  ["tools"],
  ["lib/audit"],
  ["lib/sandbox"],
  ["lib/features"],
  ["lib/files", "lib/web"],
  ["lib/policy"],
  ["lib/formats"],
  ["lib/secrets", "lib/protocol"],
  ["lib/base"],
];

/** Every `[file, imported file]`: static, dynamic, of types, or by URL. */
const IMPORTS = ["lib", "tools"].flatMap((top) =>
  readdirSync(`${PROJECT}/${top}`, { recursive: true })
    .filter((name) => name.endsWith(".ts"))
    .map((name) => `${top}/${name.replaceAll("\\", "/")}`)
).flatMap((file) =>
  Array.from(
    Deno.readTextFileSync(`${PROJECT}/${file}`).matchAll(/"(\.\.?\/[\w./]+\.ts)"/g),
    ([, path]) => [file, posix.join(posix.dirname(file), path)],
  )
);

function layerOf(file) {
  const folder = LAYERS.flat().find((one) => file.startsWith(`${one}/`));
  assert(folder, `${file} is in no layer`);
  return { folder, row: LAYERS.findIndex((row) => row.includes(folder)) };
}

function findLoop(edges) {
  const from = Map.groupBy(edges, ([start]) => start);
  const cleared = new Set();
  function visit(node, trail) {
    if (trail.includes(node)) return [...trail.slice(trail.indexOf(node)), node];
    if (cleared.has(node)) return undefined;
    const loop = from.get(node)?.values().map(([, next]) => visit(next, [...trail, node])).find(
      Boolean,
    );
    cleared.add(node);
    return loop;
  }
  return from.keys().map((node) => visit(node, [])).find(Boolean);
}

Deno.test("imports run down the layers, and never between files and the web", () => {
  assert(IMPORTS.length > 500);
  const upward = IMPORTS.filter((pair) => {
    const [from, to] = pair.map(layerOf);
    return from.folder !== to.folder && from.row >= to.row;
  });
  assertEquals(upward, []);
});

Deno.test("no files, and no folders side by side, import each other in a loop", () => {
  assertEquals(findLoop([["a", "b"], ["b", "c"], ["c", "b"]]), ["b", "c", "b"]);
  assertEquals(findLoop(IMPORTS), undefined);
  const betweenFolders = IMPORTS.flatMap((pair) => {
    const [from, to] = pair.map((file) => file.replace(/^lib\//, "").split("/").slice(0, -1));
    const fork = from.findIndex((name, at) => name !== to[at]);
    return fork === -1 || fork === to.length
      ? []
      : [[from, to].map((names) => names.slice(0, fork + 1).join("/"))];
  });
  assertEquals(findLoop(betweenFolders), undefined);
});
