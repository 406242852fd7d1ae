import { assertEquals, assertThrows } from "@std/assert";
import { definePrompt, defineResource, defineResourceTemplate, defineTool } from "../../mod.ts";
import { REVISIONS } from "../support/peer.ts";
import { peerOf, test } from "../support/scene.ts";

const icons = [{ src: "data:image/png;base64,AAAA", sizes: ["48x48"], theme: "dark" }];
const _meta = { ui: { resourceUri: "ui://a" } };
const shown = { name: "a", icons, _meta };

const features = [
  defineTool({ ...shown, run: () => ({ type: "text", text: "", _meta }) }),
  definePrompt({ ...shown, run: () => "" }),
  defineResource({ ...shown, uri: "ui://a", read: () => "" }),
  defineResourceTemplate({
    ...shown,
    uriTemplate: "ui://b/{name}",
    read: () => new Uint8Array(),
    list: () => Promise.resolve({ resources: [{ ...shown, uri: "ui://b/1" }] }),
  }),
];

for (const revision of REVISIONS) {
  test(`icons and _meta are carried as far as ${revision} has them`, async (scene) => {
    const client = await peerOf(scene.server({ features })).begin(revision);
    const listed = [
      ...(await client.result("tools/list")).tools,
      ...(await client.result("prompts/list")).prompts,
      ...(await client.result("resources/list")).resources,
      ...(await client.result("resources/templates/list")).resourceTemplates,
    ];
    const expected = [
      revision >= "2025-11-25" ? icons : undefined,
      revision >= "2025-06-18" ? _meta : undefined,
    ];
    assertEquals(listed.map((one) => [one.icons, one._meta]), Array(5).fill(expected));
    if (revision < "2025-06-18") return;
    assertEquals((await client.call("a")).content[0]._meta, _meta);
    for (const uri of ["ui://a", "ui://b/1"]) {
      assertEquals((await client.result("resources/read", { uri })).contents[0]._meta, _meta);
    }
  });
}

Deno.test("an icon that a client would refuse fails at its definition", () => {
  for (const bad of [{ icons: [{ src: "file:///a.png" }] }, { icons: {} }, { _meta: [] }]) {
    assertThrows(() => defineTool({ name: "a", run: () => "", ...bad }), TypeError, "must be");
  }
});
