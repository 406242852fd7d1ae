/** The second thread of a search saves time, and changes nothing else. */

import { assert, assertEquals, assertMatch } from "@std/assert";
import { pathToFileURL } from "node:url";
import { Assistant } from "../../../lib/files/search/assistant.ts";
import { runErrands } from "../../../lib/files/search/errand.ts";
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

/** A server whose search dawdles in each use of `call` until its second thread has made 100. */
async function helpedIn(scene, { root, call }) {
  const name = `${root} ${call}`;
  const channel = new BroadcastChannel(name);
  scene.defer(() => channel.close());
  const paths = [];
  channel.onmessage = ({ data }) => paths.push(data);
  const watching = (entry, code) =>
    pathToFileURL(scene.file(
      `${entry}.ts`,
      `import "${moduleAt(entry)}";
      const [channel, call] = [new BroadcastChannel(${JSON.stringify(name)}), Deno.${call}];
      ${code}`,
    ));
  const assistant = watching(
    "assistant",
    `Deno.${call} = (path) => (channel.postMessage(path), call(path));`,
  );
  const worker = watching(
    "worker",
    `const still = new Int32Array(new SharedArrayBuffer(4));
    let count = 0;
    channel.onmessage = ({ data }) => data === "again" ? count = 0 : count++;
    Deno.${call} = (path) => {
      if (count <= 100 && path.endsWith(".txt")) Atomics.wait(still, 0, 0, 8);
      return call(path);
    };`,
  );
  const client = await isolated(scene, { root, assistant, worker });
  return { client, paths, dawdleAgain: () => channel.postMessage("again") };
}

test("a search answers alike with a second thread, a broken one and none", async (scene) => {
  const root = fill(scene);
  await settle();
  const alone = await serve(scene, { read: [root] });
  const { client: helped, paths: opened } = await helpedIn(scene, { root, call: "openSync" });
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
}, { only: HAS_CORES });

test("the second thread vouches for no file that changed since the last search", async (scene) => {
  const root = fill(scene);
  await settle();
  const { client, paths, dawdleAgain } = await helpedIn(scene, { root, call: "lstatSync" });
  assertMatch(await client.text("search_text", { pattern: "unique" }), /^\[No matches\]/);
  const changed = [];
  for (let at = 2; at < 1200; at += 9) {
    const name = `2/${at}.txt`;
    const { atime, mtime } = Deno.statSync(`${root}/${name}`);
    Deno.writeTextFileSync(`${root}/${name}`, `unique ${name}\n`);
    Deno.utimeSync(`${root}/${name}`, atime, mtime);
    changed.push(`${name}:1:unique ${name}`);
  }
  // First the files are too fresh to have a version, and then they have a new one.
  for (const wait of [() => {}, settle]) {
    await wait();
    paths.length = 0;
    dawdleAgain();
    const text = await client.text("search_text", { pattern: "unique" });
    assertEquals(text.split("\n").filter((line) => !line.startsWith("[")), changed.toSorted());
    assert(paths.length > 100, `the second thread looked at ${paths.length} files`);
  }
}, { only: HAS_CORES });

test("the second thread ends after a spell without use, and starts again", async (scene) => {
  const { timeout } = AbortSignal;
  const spells = [];
  AbortSignal.timeout = () => spells[spells.push(new AbortController()) - 1].signal;
  scene.defer(() => AbortSignal.timeout = timeout);
  const threads = [];
  const assistant = new Assistant(() => {
    const { port1, port2 } = new MessageChannel();
    threads.push(runErrands(port2).then(() => port2.close()));
    return port1;
  });
  const batch = { files: `${scene.path("missing")}\0`, marks: new Uint8Array(1), signs: true };
  const send = () => new Promise((hear) => assistant.send(batch, hear));
  for (const count of [1, 2]) {
    assistant.wake();
    assertEquals(await send(), []);
    spells.pop().abort();
    assertEquals([threads.length, spells.length], [count, 1]);
    spells.pop().abort();
    await threads.at(-1);
    assertEquals(spells, []);
  }
});
