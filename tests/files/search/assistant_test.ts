/** The second thread of a first search saves time, and changes nothing else. */

import { assert, assertEquals, assertMatch } from "@std/assert";
import { pathToFileURL } from "node:url";
import { assembleServer } from "../../../lib/server/server.ts";
import { builtins } from "../../../mod.ts";
import { docxOf, serve, settle } from "../../support/finding.ts";
import { pagesOf } from "../../support/pages.ts";
import { SECRET, utf16le } from "../../support/samples.ts";
import { peerOf, PROJECT, test } from "../../support/scene.ts";

const moduleAt = (name) => pathToFileURL(`${PROJECT}/lib/cli/${name}.ts`);
const HAS_CORES = navigator.hardwareConcurrency > 1;

function fill(scene) {
  const names = Array.from({ length: 1200 }, (_, at) => `${at % 3}/${at}.txt`);
  return scene.folder({
    ...Object.fromEntries(names.map((name) => [name, `common ${name}\n`])),
    "2/z.docx": docxOf("a needle"),
    "2/z-broken.pdf": "%PDF-1.4\n1 0 obj",
    "2/z-legacy.txt": utf16le("\ufeffneedle"),
    "2/z-secret.txt": `needle ${SECRET}`,
    [`3/${"d/".repeat(101)}deep.txt`]: "needle",
    "4/.env": "needle",
    "4/last.txt": "needle one",
  });
}

function isolated(scene, { root, assistant, worker }) {
  const server = assembleServer({
    name: "test",
    version: "1",
    features: Object.values(builtins),
    policy: { read: [root], offline: true, logLevel: "off", rateLimits: { total: 0 } },
    isolate: worker ?? moduleAt("worker"),
  }, { assistant });
  scene.defer(() => server.close());
  return peerOf(server).begin();
}

test("a search answers alike with a second thread, a broken one and none", async (scene) => {
  const root = fill(scene);
  const channel = new BroadcastChannel(root);
  scene.defer(() => channel.close());
  const opened = [];
  channel.onmessage = ({ data }) => opened.push(data);
  const watching = (name, code) =>
    pathToFileURL(scene.file(
      `${name}.ts`,
      `import "${moduleAt(name)}";
      const [channel, open] = [new BroadcastChannel(${JSON.stringify(root)}), Deno.openSync];
      ${code}`,
    ));
  const assistant = watching(
    "assistant",
    "Deno.openSync = (path) => (channel.postMessage(path), open(path));",
  );
  // The search dawdles until it has help, or it could be over before that.
  const worker = watching(
    "worker",
    `const still = new Int32Array(new SharedArrayBuffer(4));
    Deno.openSync = (path) => (Atomics.wait(still, 0, 0, 8), open(path));
    let count = 0;
    channel.onmessage = () => ++count > 100 && (Deno.openSync = open);`,
  );
  await settle();
  const alone = await serve(scene, { read: [root] });
  const helped = await isolated(scene, { root, assistant, worker });
  const broken = await isolated(scene, { root, assistant: moduleAt("missing") });
  // The first page ends long before what the walk leaves out.
  for (const pattern of ["common", "needle", SECRET.slice(4, 16), "COMMON 2/1199"]) {
    const expected = await pagesOf(alone, "search_text", { pattern });
    for (const client of [helped, broken]) {
      assertEquals(await pagesOf(client, "search_text", { pattern }), expected);
    }
  }
  assert(opened.length > 100, `the second thread opened ${opened.length} files`);
  assert(!opened.some((path) => path.endsWith(".env")));

  const last = `${root}/4/last.txt`;
  const { atime, mtime } = Deno.statSync(last);
  Deno.writeTextFileSync(last, "needle two");
  Deno.utimeSync(last, atime, mtime);
  assertMatch(await helped.text("search_text", { pattern: "needle two" }), /^4\/last\.txt:1:/);
}, { only: HAS_CORES });
