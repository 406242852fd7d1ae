import { assert, assertEquals, assertMatch, assertRejects } from "@std/assert";
import { z } from "zod";
import { defineTool, serveHttp } from "../../mod.ts";
import { pause, STATELESS, textOf } from "../support/peer.ts";
import { eachWall, fixture, test } from "../support/scene.ts";
import { duckDuckGoPage, html, results } from "../support/search_pages.ts";
import * as peers from "../support/peers.ts";

const INFO = { name: "official", version: "1" };
const TOKEN = "a-token-that-is-long-enough";
const requestInit = { headers: { authorization: `Bearer ${TOKEN}` } };
const capabilities = { elicitation: {} };
const approve = (asked) => ({ params }) => (asked.push(params.message), { action: "accept" });

function handshakeClient(asked) {
  const client = new peers.HandshakeClient(INFO, { capabilities });
  client.setRequestHandler(peers.ElicitRequestSchema, approve(asked));
  return client;
}

function statelessClient(asked) {
  const versionNegotiation = { mode: { pin: STATELESS } };
  const client = new peers.StatelessClient(INFO, { capabilities, versionNegotiation });
  client.setRequestHandler("elicitation/create", approve(asked));
  return client;
}

const stdio = (Transport) => (scene, args) =>
  new Transport({ ...scene.launch(args), stderr: "ignore" });

const http = (Transport, path) => async (scene, args) => {
  const env = { MCP_SECURE_LOCAL_TOKEN: TOKEN };
  const { url } = await scene.spawn([...args, "--http", "0"], { env }).logged("listening");
  return new Transport(new URL(path, url), { requestInit });
};

const CLIENTS = {
  "sdk 1 on stdio": [handshakeClient, stdio(peers.HandshakeStdio)],
  "sdk 1 on Streamable HTTP": [handshakeClient, http(peers.HandshakeHttp, "/mcp")],
  "sdk 1 on HTTP+SSE": [handshakeClient, http(peers.HandshakeSse, "/sse")],
  "client 2 on stdio": [statelessClient, stdio(peers.StatelessStdio)],
  "client 2 on Streamable HTTP": [statelessClient, http(peers.StatelessHttp, "/mcp")],
};

for (const [name, [makeClient, makeTransport]] of Object.entries(CLIENTS)) {
  eachWall(`${name} reads, searches and fetches, and is refused the rest`, async (scene) => {
    const root = scene.folder({
      "a.txt": "hello\n",
      ".env": "A=1",
      "r.pdf": fixture("report.pdf"),
    });
    const outside = scene.file("out/b.txt", "private");
    const search = scene.mock(() => duckDuckGoPage(results(3)));
    const site = scene.mock({ "/": () => html("<title>Home</title><h1>Welcome</h1>") });
    const args = [root, "--search-url", search.url, "--fetch", site.host];
    const client = makeClient([]);
    await client.connect(await makeTransport(scene, args));
    scene.defer(() => client.close());
    const call = (name, args) => client.callTool({ name, arguments: args });

    assertEquals(client.getServerVersion().name, "mcp-secure-local");
    const names = (await client.listTools()).tools.map(({ name }) => name);
    assert(names.includes("read_file") && !names.includes("write_file"));
    const read = await call("read_file", { path: "a.txt" });
    assertEquals([read.content, read.isError], [[{ type: "text", text: "hello\n" }], false]);
    assertMatch(textOf(await call("read_file", { path: "r.pdf" })), /Quarterly report/);
    assertMatch(
      textOf(await call("web_search", { query: "deno" })),
      /^Search results for: deno\n.*\n1\. Title 1\n/,
    );
    assertMatch(textOf(await call("web_fetch", { url: site.url })), /# Welcome/);

    const { resources } = await client.listResources();
    assertEquals(resources.map(({ name }) => name), ["a.txt", "r.pdf"]);
    assertEquals((await client.readResource(resources[0])).contents[0].text, "hello\n");
    const prompt = await client.getPrompt({ name: "summarize_file", arguments: { path: "a.txt" } });
    assertEquals(prompt.messages[0].content.resource.text, "hello\n");

    for (const path of [outside, "../out/b.txt", ".env"]) {
      assertEquals((await call("read_file", { path })).isError, true);
    }
    assertEquals((await call("web_fetch", { url: search.url })).isError, true);
    assertEquals(search.requests.length, 1);
    await assertRejects(() => call("write_file", { path: "c.txt", content: "" }), Error, "--write");
  });

  eachWall(`${name} puts a question to the person`, async (scene) => {
    const site = scene.mock({ "/page": () => html("<p>Approved content</p>") });
    const policy = scene.policy({ network: { allowAddresses: ["127.0.0.1"] } });
    const asked = [];
    const client = makeClient(asked);
    const args = ["--search-url", site.url, "--fetch-ask", "--policy", policy];
    await client.connect(await makeTransport(scene, args));
    scene.defer(() => client.close());
    const url = `${site.url}/page?full=1`;
    const result = await client.callTool({ name: "web_fetch", arguments: { url } });
    assertMatch(textOf(result), /Approved content/);
    assertEquals(asked.map((message) => message.endsWith(url)), [true]);
  });
}

/** A server whose one tool is slow enough to become a task, and then has a question. */
function taskServer(scene) {
  const book = defineTool({
    name: "book",
    task: true,
    async run(_, { elicit }) {
      await pause(450);
      return (await elicit({ key: "sure", message: "Sure?", form: z.object({}) })).action;
    },
  });
  const http = { listen: "0", tokenFile: scene.file("token", TOKEN) };
  const server = scene.server({
    features: [book],
    policy: { offline: true, logLevel: "off", http },
  });
  return serveHttp(server).url;
}

test("sdk 1 waits for a task, and answers its question", async (scene) => {
  const asked = [];
  const client = handshakeClient(asked);
  await client.connect(new peers.HandshakeHttp(taskServer(scene), { requestInit }));
  scene.defer(() => client.close());
  await client.listTools();
  const steps = await Array.fromAsync(client.experimental.tasks.callToolStream({ name: "book" }));
  assertEquals([steps[0].type, textOf(steps.at(-1).result)], ["taskCreated", "accept"]);
  assertEquals(asked, ["Sure?"]);
  const { tasks } = await client.experimental.tasks.listTasks();
  assertEquals(tasks.map(({ status }) => status), ["completed"]);
});

test("client 2 waits for a task, and answers its question", async (scene) => {
  const tasks = new peers.TasksClientExtension();
  const versionNegotiation = { mode: { pin: STATELESS } };
  const client = new peers.StatelessClient(INFO, {
    capabilities,
    versionNegotiation,
    extensions: [tasks],
  });
  await client.connect(new peers.StatelessHttp(taskServer(scene), { requestInit }));
  scene.defer(() => client.close());
  const { task: { taskId } } = await tasks.callTool({ name: "book" });
  const { status, result } = await tasks.waitFor(taskId, {
    onUpdate: ({ inputRequests }) =>
      inputRequests && tasks.update(taskId, { sure: { action: "decline" } }),
  });
  assertEquals([status, textOf(result)], ["completed", "decline"]);
});
