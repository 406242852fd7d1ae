import { assertEquals, assertMatch } from "@std/assert";
import { pagesOf } from "../support/pages.ts";
import { utf16le } from "../support/samples.ts";
import { eachWall, link, UNIX } from "../support/scene.ts";

eachWall("list_directory shows a tree by name, size or time", async (scene) => {
  const root = scene.folder({
    "a.txt": "1",
    "b/c.txt": "x".repeat(2048),
    "b/d/e.txt": "",
    "node_modules/m.js": "",
    "z.txt": "123",
    "y": link("a.txt"),
  });
  const client = await scene.connect([root]);
  const list = async (args) => (await client.text("list_directory", args)).split("\n");
  assertEquals(await list({ depth: 2 }), [
    "a.txt  1 B",
    "b/",
    "  c.txt  2 KiB",
    "  d/",
    "y  (link)",
    "z.txt  3 B",
    "node_modules/",
  ]);
  assertEquals((await list({ sort: "size" })).slice(0, 2), ["z.txt  3 B", "a.txt  1 B"]);
  Deno.utimeSync(`${root}/z.txt`, 0, new Date("2099-01-02T03:04Z"));
  assertEquals((await list({ sort: "time" }))[0], "z.txt  3 B  2099-01-02T03:04Z");
  assertEquals(await list({ path: "node_modules" }), ["m.js  0 B"]);
  assertMatch(await client.failure("list_directory", { path: "a.txt" }), /use read_file/);
});

eachWall("find_files matches names at any depth, and paths from the start", async (scene) => {
  const root = scene.folder({ "A.PDF": "", "src/a.ts": "", "src/x/b.js": "", "x/src/c.ts": "" });
  const client = await scene.connect([root]);
  const find = (pattern, path) => client.text("find_files", { pattern, path });
  assertEquals(await find("*.pdf"), "A.PDF");
  assertEquals(await find("src/**/*.{ts,js}"), "src/a.ts\nsrc/x/b.js");
  assertEquals(await find("*.ts", "x"), "x/src/c.ts");
  assertEquals(await find("x"), "src/x/\nx/");
  assertMatch(await find("*.Ts", "x"), /^\[No name matches exactly.*\]\nx\/src\/c\.ts$/);
  assertEquals(await find("*.tsx"), '[No file matches "*.tsx"]');
  assertEquals(await find(`${root}/src/*.ts`), "src/a.ts");
  assertMatch(await client.failure("find_files", { pattern: "../*" }), /relative to path/);
});

eachWall("thousands of files come in bounded pages that miss none", async (scene) => {
  const names = Array.from(
    { length: 3000 },
    (_, at) => `node_modules/p${at % 30}/a-long-file-name-${at}.js`,
  );
  const root = scene.folder(Object.fromEntries([...names, "own.js"].map((name) => [name, "hit"])));
  const client = await scene.connect([root]);
  const lines = async (...call) => (await pagesOf(client, ...call)).join("\n").split("\n");
  const found = await lines("find_files", { pattern: "*.js" });
  assertEquals([found[0], found.slice(1).sort()], ["own.js", names.toSorted()]);
  assertEquals((await lines("list_directory", { path: "node_modules", depth: 2 })).length, 3030);
  assertEquals(await lines("search_text", { pattern: "hit" }), ["own.js:1:hit"]);
  const hits = await lines("search_text", { pattern: "hit", path: "node_modules" });
  assertEquals(hits.sort(), names.map((name) => `${name}:1:hit`).sort());
});

eachWall("a file's name cannot forge a line of a result", async (scene) => {
  const client = await scene.connect([scene.folder({ "a\nfake.txt": "x" })]);
  assertEquals(await client.text("find_files", { pattern: "*" }), '"a\\nfake.txt"');
  assertEquals(await client.text("search_text", { pattern: "x" }), '"a\\nfake.txt":1:x');
}, { only: UNIX });

eachWall("file_info and list_permissions tell what may be done", async (scene) => {
  const root = scene.folder({ "a.txt": utf16le("\ufeffhi"), ".bashrc": "" });
  const client = await scene.connect(["--write", root, "--deny", "*.csv"]);
  const info = await client.text("file_info", { path: "a.txt" });
  assertMatch(
    info,
    /type: file\nsize: 6 bytes\nformat: text, utf-16le with BOM\n[^]*writable: yes$/,
  );
  assertMatch(await client.text("file_info", { path: ".bashrc" }), /writable: no$/);
  const lines = (await client.text("list_permissions")).split("\n");
  assertEquals([lines[0], lines[3]], [`Read and write: ${root}`, "Search: off"]);
  assertMatch(lines[1], /\*\.csv$/);
});
