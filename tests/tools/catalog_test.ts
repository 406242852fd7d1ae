import { assert, assertEquals } from "@std/assert";
import { eachWall } from "../support/scene.ts";

const PLAIN = ["type", "description", "properties", "required", "additionalProperties", "items"]
  .concat(["enum", "minimum", "maximum", "minLength", "maxLength", "minItems", "maxItems"]);

/** Some model APIs reject every request if one schema has any other keyword or shape. */
function assertPlain(schema) {
  assertEquals(Object.keys(schema).filter((keyword) => !PLAIN.includes(keyword)), []);
  assertEquals(typeof schema.type, "string");
  if (schema.type === "array") assertPlain(schema.items);
  if (schema.type === "object") Object.values(schema.properties).forEach(assertPlain);
}

eachWall("the 17 tools are listed compactly, plainly and truthfully", async (scene) => {
  const { url, host } = scene.mock({});
  const client = await scene.connect([
    "--write",
    scene.folder(),
    "--trash",
    "--search-url",
    url,
    "--fetch",
    host,
  ]);
  const answer = await client.request("tools/list");
  const { tools } = answer.result;
  assertEquals(tools.length, 17);
  assert(new TextEncoder().encode(JSON.stringify(answer)).length <= 10_000);
  for (const { name, title, description, annotations, inputSchema, outputSchema } of tools) {
    assert(title && description && !outputSchema);
    assertEquals(
      annotations.readOnlyHint,
      !/^(?:write|edit|move|copy|create|undo|trash)/.test(name),
    );
    assertEquals(annotations.openWorldHint, name.startsWith("web_"));
    assertPlain(inputSchema);
  }
});

eachWall("a model may fill every optional argument with 0 or nothing", async (scene) => {
  const client = await scene.connect([scene.folder({ a: "text" })]);
  const expected = {
    read_file: [{ path: "a" }, "text"],
    list_directory: [{}, "a  4 B"],
    find_files: [{ pattern: "a" }, "a"],
    search_text: [{ pattern: "ex" }, "a:1:text"],
  };
  const { tools } = await client.result("tools/list");
  for (const [name, [args, text]] of Object.entries(expected)) {
    const { properties } = tools.find((tool) => tool.name === name).inputSchema;
    for (const filler of [({ type }) => type === "integer" ? 0 : "", () => null]) {
      const filled = Object.entries(properties).map(([key, schema]) => [key, filler(schema)]);
      assertEquals(await client.text(name, { ...Object.fromEntries(filled), ...args }), text);
    }
  }
});

eachWall("with nothing granted there is only list_permissions", async (scene) => {
  const client = await scene.connect([]);
  assertEquals(await client.toolNames(), ["list_permissions"]);
  assertEquals((await client.result("prompts/list")).prompts, []);
});
