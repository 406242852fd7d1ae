import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { Buffer } from "node:buffer";
import { assertFails, extract, fixture } from "./builders.ts";

const read = (value: unknown) => extract("notebook", Buffer.from(`\ufeff${JSON.stringify(value)}`));

Deno.test("a notebook shows cells, outputs and errors, without colours or images", async () => {
  const text = await extract("notebook", fixture("analysis.ipynb"));
  assertStringIncludes(text, "--- Cell 1 of 4 (markdown) ---\n\n# Sales analysis\n\nTotals");
  assertStringIncludes(text, "```python\n# Two regions\nsales = [120, 80]\n");
  assertStringIncludes(text, "Output:\n```\nregions: 2\n```\n\nOutput:\n```\n200\n```");
  assertStringIncludes(text, "[Not shown: image/png]");
  assertStringIncludes(text, "\nIndexError: list index out of range\n");
  assert(!text.includes("\x1b") && !text.includes("iVBOR"));
});

Deno.test("inline images, progress bars and fences are tamed", async () => {
  const outputs = [{ output_type: "stream", name: "stderr", text: "1%\r100%\r\ndone\r\n" }, null];
  const cells = [
    { cell_type: "markdown", source: "![dot](data:image/png;base64,iVBORw0K==)" },
    { cell_type: "code", source: ["a = '''\n", "```'''"], outputs },
  ];
  assertEquals((await read({ cells })).split("\n\n"), [
    "--- Cell 1 of 2 (markdown) ---",
    "![dot](data:image/png;base64,…)",
    "--- Cell 2 of 2 (code) ---",
    "````\na = '''\n```'''\n````",
    "Output (stderr):\n```\n100%\ndone\n```\n",
  ]);
});

Deno.test("JSON that is not a current notebook names its cause", async () => {
  await assertFails(read({ worksheets: [] }), "format 3");
  await assertFails(read({ cells: 1 }), "no list of cells");
});

Deno.test("the NaN and Infinity that Python writes are read", async () => {
  const output = '{"data":{"application/json":[NaN,-Infinity,"a \\" NaN"]}}';
  const text = await extract("notebook", Buffer.from(`{"cells":[{"outputs":[${output}]}]}`));
  assertStringIncludes(text, '["NaN","-Infinity","a \\" NaN"]');
  await assertFails(extract("notebook", Buffer.from("{\n<<<<<<< HEAD")), "not valid JSON", "raw");
});
