import { assert, assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import { join } from "node:path";
import { AUDIT_OPTIONS, GENERAL_OPTIONS, OPTIONS } from "../../lib/cli/options.ts";
import { hello } from "../support/peer.ts";
import { output, PROJECT, test } from "../support/scene.ts";
import { assertAccepts, RELEASE, releasedJson } from "./release.ts";
import * as library from "../../mod.ts";

const surface = releasedJson("surface.json");

Deno.test("every released export is there, and a program against their types checks", async () => {
  for (const name of surface.exports) assert(name in library, name);
  for (const [key, name] of Object.entries(surface.builtins)) {
    assertEquals(library.builtins[key].name, name);
  }
  const args = ["check", "--config", join(PROJECT, "deno.json"), join(RELEASE, "program.ts")];
  const { code, stderr } = await output({ command: Deno.execPath(), args });
  assertEquals(code, 0, stderr);
});

Deno.test("every released option is there, and is written as it was", () => {
  const options = { ...OPTIONS, ...AUDIT_OPTIONS, ...GENERAL_OPTIONS };
  for (const [name, { takesValue, repeats }] of Object.entries(surface.options)) {
    assertEquals(Boolean(options[name].value), takesValue, name);
    assert(options[name].repeats || !repeats, name);
  }
});

test("every released subcommand runs", async (scene) => {
  const root = scene.folder({ "a.txt": "hello" });
  const log = join(scene.folder({}, "logs"), "audit");
  const clients = ["claude-desktop", "claude-code", "cursor", "vscode", "codex", "gemini"];
  for (
    const [args, printed] of [
      [["--version"], /^mcp-secure-local \d/],
      [["help"], /^Usage$/m],
      [["call", "read_file", "path=a.txt", root, "--audit", log], /^hello$/m],
      [["audit", "show", log, "--tool", "read_file", "--since", "1h"], /read_file +ok/],
      [["audit", "verify", log], /intact: 1 record/],
      [["explain", "--read", root], /^Granted$/m],
      [["explain", "a.txt", "--read", root], /^Allowed: reading/],
      ...clients.map((client) => [["config", client, root], /main\.ts/]),
    ]
  ) {
    const { code, stdout, stderr } = await scene.run(args);
    assertEquals(code, 0, stderr);
    assertMatch(stdout, printed);
  }
});

test("every released tool, prompt and template takes the arguments that it took", async (scene) => {
  const { url, host } = scene.mock({});
  const client = await scene.connect([
    "--write",
    scene.folder(),
    "--search-url",
    url,
    "--fetch",
    host,
  ]);
  const { tools } = await client.result("tools/list");
  for (const [name, schema] of Object.entries(surface.tools)) {
    assertAccepts(tools.find((tool) => tool.name === name)?.inputSchema, schema, name);
  }
  const asSchema = (args) => ({
    type: "object",
    properties: Object.fromEntries(args.map(({ name }) => [name, { type: "string" }])),
    required: args.filter(({ required }) => required).map(({ name }) => name),
  });
  const { prompts } = await client.result("prompts/list");
  for (const [name, args] of Object.entries(surface.prompts)) {
    assertAccepts(
      asSchema(prompts.find((one) => one.name === name).arguments),
      asSchema(args),
      name,
    );
  }
  const { resourceTemplates } = await client.result("resources/templates/list");
  for (const template of surface.templates) {
    assert(resourceTemplates.some(({ uriTemplate }) => uriTemplate === template), template);
  }
});

test("every released HTTP route answers", async (scene) => {
  const handler = library.createHttpHandler(scene.server(), { anonymous: true });
  const ask = (path, init) => handler(new Request(`http://localhost${path}`, init));
  const headers = {
    "content-type": "application/json",
    "accept": "application/json, text/event-stream",
  };
  const body = JSON.stringify({ jsonrpc: "2.0", id: 1, method: "initialize", params: hello() });
  assertEquals(await (await ask("/healthz")).text(), "ok\n");
  assertStringIncludes(await (await ask("/metrics")).text(), "mcp_secure_local_calls_total");

  const opened = await ask("/mcp", { method: "POST", headers, body });
  assertStringIncludes(await opened.text(), '"serverInfo"');
  const session = { ...headers, "mcp-session-id": opened.headers.get("mcp-session-id") };
  assertEquals((await ask("/mcp", { headers: session })).status, 200);
  assert((await ask("/mcp", { method: "DELETE", headers: session })).ok);

  const events = (await ask("/sse", { headers })).body.pipeThrough(new TextDecoderStream())
    .values();
  let heard = "";
  while (!/data: \S+\n/.test(heard)) heard += (await events.next()).value;
  const [, endpoint] = heard.match(/data: (\/messages\S+)/);
  assertEquals((await ask(endpoint, { method: "POST", headers, body })).status, 202);
  while (!heard.includes('"serverInfo"')) heard += (await events.next()).value;
});

test("the released example programs run", async (scene) => {
  const notes = scene.folder({ "a.md": "- [ ] cook\n" });
  function start(name) {
    const path = join(RELEASE, "examples", name);
    const args = Deno.readTextFileSync(path).split(/\r?\n/)[0].split(" ").slice(3)
      .map((word) => word === "FOLDER" ? notes : word.endsWith(name) ? path : word);
    return scene.adopt(scene.deno(args, { cwd: PROJECT })).begin("2025-11-25", { elicitation: {} });
  }
  assertEquals(await (await start("greeter.ts")).text("greet", { name: "you" }), "Hello, you");
  assertEquals(await (await start("notes_server/main.ts")).text("open_tasks"), "a.md: - [ ] cook");
  const booking = await start("booking.ts");
  booking.answers["elicitation/create"] = () => ({ action: "accept", content: { seats: 2 } });
  assertStringIncludes(await booking.text("book_table", { day: "Monday" }), '"seats":2');
});
