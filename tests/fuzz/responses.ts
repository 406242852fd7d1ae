/** Fuzzes the HTTP client, and the readers of pages and search results, from a loopback socket. */

import { Buffer } from "node:buffer";
import { brotliCompressSync, deflateRawSync, deflateSync, gzipSync } from "node:zlib";
import { bytes, PNG, utf16le } from "../support/samples.ts";
import { fixture } from "../support/scene.ts";
import {
  bravePage,
  duckDuckGoPage,
  results,
  searxngPage,
  tavilyPage,
} from "../support/search_pages.ts";
import { spoil } from "./damage_file.ts";
import { APPLICATION, ARTICLE } from "./seeds/pages.ts";
import { judgeResult, QUIET, runTrials, Tally } from "./trial.ts";
import { frame, send } from "./wire.ts";

const BODIES = [
  ["text/html; charset=utf-8", bytes(ARTICLE)],
  ["text/html", bytes(APPLICATION)],
  ['text/plain; charset="utf-16le"', utf16le("Some text é\r\n")],
  ["application/json", bytes('{"a":[1,"b"]}')],
  ["application/octet-stream", fixture("report.docx")],
  ["image/png", PNG],
];
const ROBOTS = "User-agent: *\nDisallow: /private*/a$ # Why\nAllow: /%7Ea?b=é\nCrawl-delay: 1\n";
const CODINGS = [
  ["identity", (body) => body],
  ["gzip", gzipSync],
  ["deflate", deflateSync],
  ["deflate", deflateRawSync],
  ["br", (body) => brotliCompressSync(body, { params: { 1: 1 } })],
];
const STATUSES = ["204 None", "206 Part", "302 Found", "429 Slow", "103 Hint\r\n\r\nHTTP/1.0 200"];
const HEADERS = [
  "Set-Cookie: a=1; Path=/; Max-Age=60; Expires=Thu, 02 May 2030 09:30:00 GMT; Domain=127.0.0.1",
  "Content-Disposition: attachment; filename*=utf-8''a%20b.docx",
  "Content-Range: bytes 0-9/10",
  "Retry-After: 1",
  // A damaged address could name another host. So this becomes a Location only if it is left whole.
  "X-Moved: /end",
];
const PROVIDERS = {
  duckduckgo: (found) => duckDuckGoPage(found, { next: 10 }),
  searxng: searxngPage,
  brave: bravePage,
  tavily: tavilyPage,
};

const whole = (body, status = 200) =>
  bytes(`HTTP/1.1 ${status} -\r\nContent-Type: text/html\r\n\r\n`, body);

/** A socket that answers each request with the bytes that `answerTo` gives for its path. */
function listen(scene, answerTo) {
  const listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  scene.defer(() => listener.close());
  async function serve(socket) {
    const head = Buffer.alloc(4096);
    await socket.read(head);
    await send(socket, answerTo(head.toString().split(" ")[1]));
    await socket.closeWrite();
    // Closing with a request's body unread would reset the connection.
    while (await socket.read(head) !== null);
  }
  (async () => {
    // A client may hang up as soon as it has seen enough.
    for await (const socket of listener) {
      serve(socket).catch(() => {}).finally(() => socket.close());
    }
  })();
  return `127.0.0.1:${listener.addr.port}`;
}

/** `make` gives each input as { name, bytes, call }. `call` is a tool's name and arguments. */
async function fuzzWeb(scene, mutator, { count, make, provider = "duckduckgo" }) {
  let answer;
  const robots = await spoil(mutator, bytes(ROBOTS));
  const fixed = { "/robots.txt": whole(robots), "/end": whole("<p>Moved here</p>") };
  const host = listen(scene, (path) => fixed[path] ?? answer);
  const search = { provider, intervalMs: 0 };
  const launch = scene.launch(
    [
      "--policy",
      scene.policy({ search }),
      "--search-url",
      `http://${host}`,
      "--fetch",
      host,
      ...QUIET,
    ],
    { env: { BRAVE_API_KEY: "made-up" } },
  );
  const args = launch.args.map((arg) => arg.replace(/^--allow-net=.*/, `--allow-net=${host}`));
  const server = await scene.adopt({ ...launch, args }).begin();
  let number = 0;

  async function next() {
    const { call, ...input } = await make(`http://${host}/${number++}`);
    answer = input.bytes;
    return { ...input, calls: [call], run: async () => judgeResult(await server.call(...call)) };
  }

  return runTrials(server, { count, next });
}

/** Damage to the status, the headers, the framing and the compression. */
export function fuzzResponses(scene, mutator, { count }) {
  async function make(url) {
    const [type, body] = mutator.pick(BODIES);
    const [coding, pack] = mutator.pick(CODINGS);
    const status = mutator.oneIn(4) ? mutator.pick(STATUSES) : "200 OK";
    const head = [`HTTP/1.1 ${status}`, `Content-Type: ${type}`, `Content-Encoding: ${coding}`];
    const packed = mutator.oneIn(4) ? await spoil(mutator, pack(body)) : pack(body);
    const sent = frame(mutator, { head: [...head, ...HEADERS], body: packed });
    const text = sent.bytes.toString("latin1").replace("\nX-Moved: /end\r", "\nLocation: /end\r");
    return {
      name: "response.http",
      bytes: Buffer.from(text, "latin1"),
      call: ["web_fetch", { url }],
    };
  }
  return fuzzWeb(scene, mutator, { count, make });
}

/** Damaged HTML in a sound response. No seed has a refresh, which could lead to another host. */
export function fuzzPages(scene, mutator, { count }) {
  async function make(url) {
    const page = await spoil(mutator, bytes(mutator.oneIn(4) ? APPLICATION : ARTICLE));
    const call = ["web_fetch", { url, ...mutator.oneIn(3) && { whole: true } }];
    return { name: "page.http", bytes: whole(page), call };
  }
  return fuzzWeb(scene, mutator, { count, make });
}

/** The damaged results of each provider in turn. */
export async function fuzzSearches(scene, mutator, { count }) {
  const providers = Object.entries(PROVIDERS);
  const total = new Tally();
  for (const [provider, pageOf] of providers) {
    const page = await pageOf(results(3)).bytes();
    const make = async (url) => ({
      name: `${provider}.http`,
      bytes: whole(await spoil(mutator, page)),
      call: ["web_search", { query: `words ${url.split("/").at(-1)}`, max_results: 4 }],
    });
    const share = Math.ceil(count / providers.length);
    total.add(await fuzzWeb(scene, mutator, { count: share, make, provider }));
  }
  return total;
}
