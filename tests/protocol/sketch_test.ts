import { assert, assertEquals } from "@std/assert";
import { join } from "node:path";
import { z } from "zod";
import { FLAG_OF_KEY, loadSettings, OPTIONS } from "../../lib/cli/options.ts";
import { validateSettings } from "../../lib/policy/validate.ts";
import { definitionOf } from "../../lib/protocol/definition.ts";
import { jsonSchemaOf } from "../../lib/protocol/json_schema.ts";
import { sketchOf } from "../../lib/protocol/sketch.ts";
import { builtins } from "../../mod.ts";
import { REVISIONS } from "../support/peer.ts";
import { PROJECT, test } from "../support/scene.ts";

const WITH_INPUT = Object.values(builtins).map(definitionOf).filter(({ input }) => input);

const SCALARS = [null, true, "", "a", "😀", "7", 0, 1, -1, 1.5, 2 ** 53, {}, []];

/** Values that fit a schema, values that nearly do, and those on each side of every bound. */
function around(json) {
  const sizes = Object.entries(json).filter(([key]) => /^m(?:in|ax)/.test(key))
    .flatMap(([, bound]) => [bound - 1, bound, bound + 1]).filter((size) => size >= 0);
  if (json.type === "integer") return [...sizes, ...SCALARS];
  if (json.type === "string") {
    const texts = sizes.flatMap((size) => ["x".repeat(size), "😀".repeat(size / 2)]);
    return [...json.enum ?? [], ...texts, ...SCALARS];
  }
  if (json.type === "array") {
    const filled = sizes.map((size) => Array(size).fill(fitting(json.items)));
    return [...filled, ...around(json.items).map((item) => [item]), ...SCALARS];
  }
  if (json.type !== "object") return SCALARS;
  const whole = fitting(json);
  return [
    ...SCALARS,
    { ...whole, unknown: 1 },
    { ...whole, constructor: 1 },
    ...Object.entries(json.properties).flatMap(([key, member]) => {
      const { [key]: _, ...others } = whole;
      return [others, ...around(member).map((value) => ({ ...others, [key]: value }))];
    }),
  ];
}

function fitting(json) {
  const { type, properties, items, minimum = 1 } = json;
  if (type === "array") return [fitting(items)];
  if (type !== "object") {
    return json.enum?.[0] ?? { integer: minimum, boolean: true }[type] ?? "abc";
  }
  return Object.fromEntries(Object.entries(properties).map(([key, one]) => [key, fitting(one)]));
}

Deno.test("the sketch of each built-in schema lists as zod does, and accepts only what zod would not touch", () => {
  for (const { name, input } of WITH_INPUT) {
    const [sketch, schema] = [sketchOf(input), input(z)];
    assert(sketch, `${name} uses more of zod than the sketch has, which slows every launch`);
    assertEquals(sketch.json, jsonSchemaOf(schema, "input"), name);
    assert(sketch.accepts(fitting(sketch.json)), name);
    for (const value of around(sketch.json).filter(sketch.accepts)) {
      assertEquals(schema.safeParse(value).data, value, name);
    }
  }
});

Deno.test("a schema that the sketch does not know has none", () => {
  const fields = [(z) => z.email(), (z) => z.string().trim(), (z) => z.int().default(1)];
  for (const field of fields) assertEquals(sketchOf((z) => z.object({ a: field(z) })), undefined);
});

Deno.test("the flags that skip the policy's schema would pass it, whatever their text", async () => {
  const checked = [...Object.values(FLAG_OF_KEY), "policy", "rate-limit"];
  const flags = Object.fromEntries(
    Object.entries(OPTIONS).filter(([name]) => !checked.includes(name))
      .map(([name, { value }]) => [name, value ? ["no form at all"] : []]),
  );
  const settings = await loadSettings({ flags, folders: ["a"] });
  assertEquals(validateSettings(settings, () => "The flags"), settings);
});

for (const revision of REVISIONS.slice(-2)) {
  test(`zod is loaded only for arguments that need mending (${revision})`, async (scene) => {
    const { imports } = JSON.parse(Deno.readTextFileSync(join(PROJECT, "deno.json")));
    const zod = scene.file("zod.js", `console.error("zod"); export { z } from "${imports.zod}";`);
    const map = scene.file(
      "map.json",
      JSON.stringify({ imports: { ...imports, zod: "./zod.js" } }),
    );
    const root = scene.folder({ a: "1\n2\n" });
    const launch = scene.deno([
      `--import-map=${map}`,
      `--allow-read=${root},${zod}`,
      join(PROJECT, "main.ts"),
      root,
      "--offline",
    ]);
    const client = await scene.adopt(launch).begin(revision);
    const listed = await client.result("tools/list");
    await client.result("prompts/list");
    assertEquals(await client.text("read_file", { path: "a" }), "1\n2\n");
    assertEquals(client.stderr, []);

    // The second call does not need zod, and still must not overtake the first.
    const order = [];
    await Promise.all(["2", 2].map(async (offset) => {
      assert((await client.text("read_file", { path: "a", offset })).endsWith("2\n"));
      order.push(offset);
    }));
    assertEquals(order, ["2", 2]);
    assertEquals(await client.result("tools/list"), listed);
    await client.finish();
    assertEquals(client.stderr, ["zod"]);
  });
}
