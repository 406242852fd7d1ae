import { assertEquals } from "@std/assert";
import { join } from "node:path";
import { REVISIONS } from "../support/peer.ts";
import { PROJECT, test } from "../support/scene.ts";

/** Starts an example by the command in its first line. */
function start(scene, name, folder = "") {
  const [first] = Deno.readTextFileSync(join(PROJECT, "examples", name)).split("\n");
  const args = first.split(" ").slice(3).map((word) => word === "FOLDER" ? folder : word);
  return scene.adopt(scene.deno(args, { cwd: PROJECT }));
}

test("the greeter greets, with no permission at all", async (scene) => {
  const client = await start(scene, "greeter.ts").begin();
  assertEquals(await client.text("greet", { name: "world" }), "Hello, world");
  assertEquals([(await client.finish()).code, client.stderr], [0, []]);
});

for (const revision of REVISIONS.slice(-2)) {
  test(`the booking example asks the person in ${revision}`, async (scene) => {
    const client = await start(scene, "booking.ts").begin(revision, { elicitation: {} });
    client.answers["elicitation/create"] = () => ({ action: "accept", content: { seats: 2 } });
    const { structuredContent } = await client.call("book_table", { day: "Monday" });
    assertEquals(structuredContent, { day: "Monday", seats: 2 });
  });
}

test("the notes server's own tool runs in a worker, under the deny rules", async (scene) => {
  const notes = scene.folder({ "a.md": "- [x] shop\n- [ ] cook\n", ".ssh/b.md": "- [ ] hide\n" });
  const client = await start(scene, "notes_server/main.ts", notes).begin();
  assertEquals(await client.toolNames(), ["open_tasks", "read_file", "list_directory"]);
  assertEquals(await client.text("open_tasks"), "a.md: - [ ] cook");
});

test("the countdown runs as a task", async (scene) => {
  const client = await start(scene, "countdown.ts").begin();
  const call = { name: "countdown", arguments: { seconds: 0 }, task: {} };
  const { task: { taskId } } = await client.result("tools/call", call);
  assertEquals((await client.result("tasks/result", { taskId })).content[0].text, "Lift-off");
});

test("the clock's tool leads to the page of its app", async (scene) => {
  const client = await start(scene, "clock_app.ts").begin();
  const [{ _meta }] = (await client.result("tools/list")).tools;
  const [page] = (await client.result("resources/read", { uri: _meta.ui.resourceUri })).contents;
  assertEquals(page.mimeType, "text/html;profile=mcp-app");
  assertEquals(page._meta, { ui: { prefersBorder: true } });
});
