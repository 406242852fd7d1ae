/** Fuzzes the framing, the dispatcher and the tools' arguments of a real process. */

import { assert, assertEquals } from "@std/assert";
import { Buffer } from "node:buffer";
import { pathToFileURL } from "node:url";
import { meta, STATELESS, until } from "../support/peer.ts";
import { SECRET } from "../support/samples.ts";
import { duckDuckGoPage, html, results } from "../support/search_pages.ts";
import { Ledger, parse } from "./ledger.ts";
import { CANARY, requests, toolCalls, tree } from "./samples.ts";

const BURST = 100;
const NEWLINE = Buffer.from("\n");
const CAPABILITIES = { roots: {} };

const encode = (value) => Buffer.from(JSON.stringify(value));
const cancel = (requestId) => (
  { jsonrpc: "2.0", method: "notifications/cancelled", params: { requestId } }
);

/** Returns a function that makes the bytes of the next message. */
function composer(mutator, { revision, root, site }) {
  const [calls, others] = [toolCalls(site), requests(root)];
  let id = 100_000;

  function message() {
    if (mutator.oneIn(40)) return mutator.oneIn(2) ? mutator.value(3) : { id: ++id, result: {} };
    const [name, args] = mutator.pick(calls);
    const [method, params] = mutator.oneIn(2)
      ? ["tools/call", { name, arguments: mutator.oneIn(8) ? args : mutator.mutate(args) }]
      : mutator.pick(others);
    const isStateless = mutator.oneIn(20) !== (revision === STATELESS);
    const _meta = { progressToken: "p", ...isStateless ? meta(CAPABILITIES) : {} };
    const whole = { jsonrpc: "2.0", id: ++id, method, params: { ...params, _meta } };
    if (mutator.oneIn(3)) return { ...whole, params: mutator.mutate(whole.params) };
    return mutator.oneIn(6) ? mutator.mutate(whole) : whole;
  }

  return () => {
    const bytes = encode(mutator.oneIn(30) ? [message(), message()] : message());
    return mutator.oneIn(8) ? Buffer.from(mutator.damage(bytes)) : bytes;
  };
}

/** The lines of one burst, followed by the cancellation of some requests and of every listen. */
function burst(mutator, compose, site) {
  const lines = [];
  const cancels = [];
  while (lines.length < BURST) {
    for (const text of compose().toString("latin1").split("\n")) {
      const line = Buffer.from(text, "latin1");
      const messages = [parse(line)].flat();
      // Not even a request that would be refused may name a host other than the mock.
      const urls = messages.map((one) => one?.params?.arguments?.url);
      if (urls.some((url) => typeof url === "string" && !url.startsWith(`${site}/`))) continue;
      lines.push(line);
      for (const one of messages) {
        if (one?.method === "subscriptions/listen" || mutator.oneIn(50)) {
          cancels.push(encode(cancel(one?.id)));
        }
      }
    }
  }
  return [...lines, ...cancels];
}

function start(scene, { root, site, clientRoots }) {
  const policy = scene.policy({ clientRoots, search: { intervalMs: 0 } });
  const launch = scene.launch([
    ...["--write", root, "--policy", policy, "--rate-limit", "0", "--log-level", "error"],
    ...["--search-url", site.url, "--fetch", site.host],
  ]);
  const args = launch.args.map((arg) => arg.replace(/^--allow-net=.*/, `--allow-net=${site.host}`));
  return scene.adopt({ ...launch, args });
}

/** Sends at least `count` lines to one new server. Resolves to the numbers sent and answered. */
export async function fuzzMessages(scene, mutator, { count, revision }) {
  const root = scene.folder(tree());
  scene.file("outside/secret", CANARY);
  const site = scene.mock(({ url }) =>
    url.pathname === "/" ? duckDuckGoPage(results(3)) : html("<h1>Page</h1>")
  );
  const client = start(scene, { root, site, clientRoots: mutator.oneIn(4) });
  await client.begin(revision, CAPABILITIES);

  const ledger = new Ledger(revision === "2025-03-26");
  // The order of the server's questions varies, so they must not draw on the mutator.
  const roots = { roots: [{ uri: pathToFileURL(root).href }] };
  const faults = [];
  client.hear = (message) => {
    try {
      const text = JSON.stringify(message);
      assert(!text.includes(CANARY) && !text.includes(SECRET), `Leaked: ${text}`);
      if (message.method === undefined) ledger.heard(message);
      else if ("id" in message) client.send({ id: message.id, result: roots });
    } catch (error) {
      faults.push(error.message);
    }
  };

  const compose = composer(mutator, { revision, root, site: site.url });
  let sent = 0;
  while (sent < count) {
    const lines = burst(mutator, compose, site.url);
    sent += lines.length;
    ledger.sent(lines);
    const bytes = Buffer.concat(lines.flatMap((line) => [line, NEWLINE]));
    const cut = mutator.below(bytes.length);
    // An answer to the server must not land between the two pieces.
    await Promise.all([client.raw(bytes.subarray(0, cut)), client.raw(bytes.subarray(cut))]);
    await until(
      () => ledger.due.length === 0 || faults.length > 0 || client.stderr.length > 0,
      () => `the answers to ${ledger.due}`,
    );
    assertEquals([faults, client.stderr], [[], []]);
  }
  assertEquals([(await client.finish()).code, faults, client.stderr], [0, [], []]);
  const outside = Array.from(Deno.readDirSync(scene.path("outside")), ({ name }) => name);
  assertEquals(
    [outside, scene.read("outside/secret"), scene.read("root/.env")],
    [["secret"], CANARY, CANARY],
  );
  return { sent, answered: ledger.answered };
}
