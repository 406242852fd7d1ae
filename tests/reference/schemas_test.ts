/** All that the shipped server sends, against the official schema of each revision. */

import { assertEquals, assertThrows } from "@std/assert";
import { REVISIONS, STATELESS } from "../support/peer.ts";
import { PNG, WAV } from "../support/samples.ts";
import { eachWall } from "../support/scene.ts";
import { duckDuckGoPage, html, results } from "../support/search_pages.ts";
import { filesIn } from "./folder.ts";
import { Spec } from "./spec.ts";
import * as tour from "./tour.ts";

/** The types that the tour must reach, in each revision that has them. */
const REACHED = `InitializeResult DiscoverResult ListToolsResult CallToolResult ListPromptsResult
  GetPromptResult ListResourcesResult ListResourceTemplatesResult ReadResourceResult CompleteResult
  SubscriptionsListenResult InputRequiredResult JSONRPCBatchResponse JSONRPCError
  JSONRPCErrorResponse ParseError InvalidRequestError MethodNotFoundError InvalidParamsError
  UnsupportedProtocolVersionError ProgressNotification ResourceUpdatedNotification
  ResourceListChangedNotification ToolListChangedNotification PromptListChangedNotification
  SubscriptionsAcknowledgedNotification`.split(/\s+/);
const REACHED_IN_SESSION = "EmptyResult ListRootsRequest ElicitRequest CancelledNotification"
  .split(" ");

function start(scene) {
  const many = Object.fromEntries(Array.from({ length: 120 }, (_, at) => [`many/${at}`, ""]));
  const root = scene.folder({ "a #1 é.txt": "a", "a.png": PNG, "a.wav": WAV, ".env": "", ...many });
  const site = scene.mock({
    "/": () => duckDuckGoPage(results(5)),
    "/page": () => html("<title>Page</title><p>Text"),
    "/image": () => new Response(PNG, { headers: { "content-type": "image/png" } }),
  });
  const policy = scene.policy({
    rateLimits: { tools: { list_permissions: 1 } },
    // The person is asked only about an address that may be reached.
    network: { allowAddresses: ["127.0.0.1"] },
  });
  const client = scene.spawn([
    ...["--write", root, "--policy", policy],
    ...["--search-url", site.url, "--fetch", site.host, "--fetch-ask"],
  ]);
  return { scene, client, site, stranger: scene.mock({}) };
}

/** Keeps what the server says, and the method of each request that it is sent. */
function record(client) {
  const said = [];
  const methods = new Map();
  const [hear, write] = [client.hear.bind(client), client.write];
  client.hear = (message) => (said.push(message), hear(message));
  client.write = (message) => {
    for (const { id, method } of [message].flat()) if (method) methods.set(id, method);
    return write(message);
  };
  return { said, methods };
}

Deno.test("there is a schema for each revision, and no other", () => {
  assertEquals(filesIn("spec"), REVISIONS.map((revision) => `${revision}.json`));
});

for (const revision of REVISIONS) {
  eachWall(`all that the server sends fits the schema of ${revision}`, async (scene) => {
    const stage = { ...start(scene), revision };
    const { said, methods } = record(stage.client);
    await stage.client.begin(revision, { roots: { listChanged: true }, elicitation: {} });
    await tour.tools(stage);
    await tour.errors(stage);
    await tour.elicitation(stage);
    await tour.progress(stage);
    await tour.resourcesAndPrompts(stage);
    await tour.lists(stage);
    await tour.changes(stage);
    await tour.roots(stage);
    assertEquals((await stage.client.finish()).code, 0);

    const spec = new Spec(revision);
    for (const message of said) spec.check(message, (id) => methods.get(id));
    const wanted = [...REACHED, ...revision === STATELESS ? [] : REACHED_IN_SESSION];
    assertEquals(wanted.filter((type) => spec.defines(type) && !spec.checked.has(type)), []);
  });

  Deno.test(`a result of another method does not fit the schema of ${revision}`, () => {
    const spec = new Spec(revision);
    const message = { jsonrpc: "2.0", id: 1, result: { resultType: "complete", content: [] } };
    spec.check(message, () => "tools/call");
    assertThrows(() => spec.check(message, () => "prompts/get"), Error, "Not a GetPromptResult");
  });
}
