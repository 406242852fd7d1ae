import { assertEquals, assertMatch } from "@std/assert";
import { pathToFileURL } from "node:url";
import { compileUriTemplate } from "../../lib/protocol/uri_template.ts";
import { defineResource, defineTool } from "../../mod.ts";
import { meta, STATELESS } from "../support/peer.ts";
import { numbered, PNG } from "../support/samples.ts";
import { eachWall, peerOf, test } from "../support/scene.ts";

const UPDATED = "notifications/resources/updated";
const LISTED = "notifications/resources/list_changed";

Deno.test("a URI is matched against each kind of RFC 6570 expression", () => {
  for (
    const [template, uri, variables] of [
      ["n://{a}/{b}", "n://x%20y/z", { a: "x y", b: "z" }],
      ["n://{a}", "n://x/y", undefined],
      ["n://{+a}/end", "n://x/y/end", { a: "x/y" }],
      ["n://a{/b*}{.c}", "n://a/1/2", { b: "1,2" }],
      ["n://a{;b}{?c,d}{#e}", "n://a;b=1?d=3&c=2#4", { b: "1", c: "2", d: "3", e: "4" }],
      ["n://a{?c}", "n://a", {}],
      ["n://{a}", "n://%ZZ", undefined],
    ]
  ) assertEquals(compileUriTemplate(template)(uri), variables, template);
});

eachWall(
  "granted files are resources, listed in pages and read as read_file reads",
  async (scene) => {
    const many = Object.fromEntries(Array.from({ length: 150 }, (_, at) => [`m/${at}`, ""]));
    const root = scene.folder({ "a #1%.txt": numbered(9000), "b.png": PNG, ...many });
    const client = await scene.connect([root]);
    const first = await client.result("resources/list");
    const rest = await client.result("resources/list", { cursor: first.nextCursor });
    assertEquals(new Set([...first.resources, ...rest.resources].map(({ uri }) => uri)).size, 152);
    const read = async ({ uri }) => (await client.result("resources/read", { uri })).contents[0];
    assertMatch((await read(first.resources[0])).text, /^\[Cut: continue with read_file offset=/);
    assertEquals((await read(first.resources[1])).blob, PNG.toBase64());
    const uri = pathToFileURL(scene.file("out/a", "private")).href;
    assertMatch((await client.error("resources/read", { uri })).message, /outside/);
    const { completion } = await client.result("completion/complete", {
      ref: { type: "ref/prompt", name: "summarize_file" },
      argument: { name: "path", value: "m/14" },
    });
    assertEquals([completion.values[0], completion.total], ["m/14", 11]);
  },
);

eachWall("a session hears of changes on disk", async (scene) => {
  const uri = pathToFileURL(scene.file("root/d/a", "1")).href;
  const client = await scene.connect([scene.folder()]);
  await client.result("resources/subscribe", { uri });
  // Editors save by replacing the file.
  for (const text of ["2", "3"]) {
    Deno.renameSync(scene.file("new", text), scene.path("root/d/a"));
    assertEquals((await client.take(UPDATED)).params, { uri });
  }
  await client.result("resources/list");
  await client.result("resources/unsubscribe", { uri });
  scene.file("root/d/b", "new");
  await client.take(LISTED);
  assertEquals((await client.finish()).code, 0);
});

eachWall(
  "subscriptions/listen reports what was asked for, until it is cancelled",
  async (scene) => {
    const [uri, denied] = ["a", ".env"].map((name) =>
      pathToFileURL(scene.file(`root/${name}`, "1")).href
    );
    const client = await scene.connect([scene.folder()], { revision: STATELESS });
    const params = { notifications: { resourceSubscriptions: [uri, denied] }, _meta: meta() };
    client.send({ id: "s", method: "subscriptions/listen", params });
    const _meta = { "io.modelcontextprotocol/subscriptionId": "s" };
    assertEquals((await client.take()).params, {
      notifications: { resourceSubscriptions: [uri] },
      _meta,
    });
    scene.file("root/a", "2");
    assertEquals((await client.take(UPDATED)).params, { uri, _meta });
    client.send({ method: "notifications/cancelled", params: { requestId: "s" } });
    assertEquals((await client.finish()).code, 0);
    assertEquals(client.heard.filter(({ id }) => id === "s"), []);
  },
);

test("a program tells its clients of its own changes", async (scene) => {
  const clock = defineResource({ uri: "clock://now", name: "now", read: () => "noon" });
  const server = scene.server({ features: [clock] });
  const client = await peerOf(server).begin();
  server.resourceUpdated("clock://now");
  await client.result("resources/subscribe", { uri: "clock://now" });
  server.resourceUpdated("clock://now");
  server.add(defineTool({ name: "late", run: () => "" }));
  server.remove(clock);
  const methods = client.heard.map(({ method }) => method);
  assertEquals(methods, [UPDATED, "notifications/tools/list_changed", LISTED]);
  assertEquals(await client.toolNames(), ["late"]);
});
