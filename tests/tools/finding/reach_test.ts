/** Every granted folder, every link to one, and every kind of file that has text. */

import { assert, assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import { isPlaceholder } from "../../../lib/files/search/glance.ts";
import { pagesOf } from "../../support/pages.ts";
import { PNG, SECRET } from "../../support/samples.ts";
import { eachWall, fixture, link, LINUX, output, test, UNIX } from "../../support/scene.ts";
import { docxOf, hitsOf, pdfOf, serve } from "../../support/finding.ts";

eachWall("with no path, every granted folder is covered, the first one first", async (scene) => {
  const first = scene.folder({ "z.md": "rent", "in/x.md": "rent" }, "z");
  const second = scene.folder({ "a.md": "rent" }, "a");
  const client = await scene.connect([first, second, `${first}/in`]);
  const other = scene.path("a", "a.md");
  const found = await client.text("find_files", { pattern: "*.md" });
  assertEquals(found.split("\n"), ["in/x.md", "z.md", other]);
  assertEquals(
    await client.text("search_text", { pattern: "rent" }),
    `in/x.md:1:rent\nz.md:1:rent\n${other}:1:rent`,
  );
  assertEquals(await client.text("read_file", { path: other }), "rent");
  assertEquals(await client.text("find_files", { pattern: "a/*.md" }), other);
  assertEquals((await client.text("list_directory")).split("\n").slice(0, 4), [
    "in/",
    "z.md  4 B",
    `${second}/`,
    "  a.md  4 B",
  ]);
  assertEquals(await client.text("list_directory", { path: "." }), "in/\nz.md  4 B");
});

test("a granted folder within another is searched once, even if that ignores it", async (scene) => {
  const outer = scene.folder({ ".gitignore": "build", "build/out/a": "hit", "sub/b": "hit" });
  for (const read of [[outer, `${outer}/build/out`], [`${outer}/sub`, outer, `${outer}/build`]]) {
    const client = await serve(scene, { read });
    const hits = hitsOf(await client.text("search_text", { pattern: "hit" }));
    assertEquals(hits.map((hit) => hit.match(/(\w):1/)[1]).sort(), ["a", "b"]);
  }
});

test("links to granted places are followed, with no loop and no file twice", async (scene) => {
  const other = scene.folder({ "p/a.md": "hit", "p/.env": "hit", "p/back": link("..") }, "other");
  const root = scene.folder({
    "own.md": "hit",
    "also.md": link("own.md"),
    "loop": link("."),
    "more": link(`${other}/p`),
    "plans": link(`${other}/p`),
    "out": link(scene.folder({ "no.md": "hit" }, "outside")),
    "hidden": link(`${other}/p/.env`),
  });
  const client = await serve(scene, { read: [root, other] });
  const search = (args) => client.text("search_text", { pattern: "hit", ...args });
  assertEquals(await client.text("find_files", { pattern: "plans/*.md" }), "plans/a.md");
  assertEquals(await search({ glob: "plans/*.md" }), "plans/a.md:1:hit");
  assertEquals(await search(), `own.md:1:hit\n${other}/p/a.md:1:hit`);
  assertEquals(await search({ path: "." }), "own.md:1:hit\nmore/a.md:1:hit");
  assertEquals(await client.text("read_file", { path: "more/a.md" }), "hit");
  assertMatch(await search({ pattern: "none" }), /Skipped 2 links leading to nothing/);
  const tree = await client.text("list_directory", { path: ".", depth: 3 });
  assertStringIncludes(tree, `more/  (link to ${other}/p)\n  a.md  3 B\n`);
  assertEquals(tree.match(/a\.md/g).length, 1);
}, { only: UNIX });

test("pages miss nothing and repeat nothing, across folders and links", async (scene) => {
  const fill = (start) =>
    Object.fromEntries(Array.from({ length: 40 }, (_, at) => [`${start}${at % 3}/f${at}`, "hit"]));
  const far = scene.folder({ ...fill("far"), "far0/on": link("../far1") }, "b");
  const root = scene.folder({ ...fill("near"), x: link(`${far}/far0`), y: link(far) });
  const paged = await serve(scene, { read: [root, far], limits: { resultChars: 1000 } });
  const whole = await serve(scene, { read: [root, far] });
  for (const path of [undefined, "."]) {
    for (
      const [name, args] of [
        ["search_text", { pattern: "hit" }],
        ["search_text", { pattern: "HIT" }],
        ["find_files", { pattern: "f?*" }],
        ["find_files", { pattern: "F" }],
        ["list_directory", { depth: 3, sort: "size" }],
      ]
    ) {
      const expected = hitsOf(await whole.text(name, { ...args, path }));
      const lines = hitsOf((await pagesOf(paged, name, { ...args, path }, 1000)).join("\n"));
      assert(expected.length >= 65, name);
      // The first row of a page of a tree has its whole path.
      const ends = (all) => all.map((line) => line.trim().replace(/^\S*\/(?=\w)/, ""));
      assertEquals(...[lines, expected].map((all) => name === "list_directory" ? ends(all) : all));
    }
  }
}, { only: UNIX });

eachWall("a hit in a document has read_file's line, and its page or sheet", async (scene) => {
  const names = ["report.pdf", "report.docx", "budget.xlsx", "slides.pptx", "analysis.ipynb"];
  const client = await scene.connect([
    scene.folder(Object.fromEntries(names.map((name) => [name, fixture(name)]))),
  ]);
  const labels = new Set();
  for (const path of names) {
    const lines = (await client.text("read_file", { path })).split("\n");
    const hits = (await client.text("search_text", { pattern: "e", path })).split("\n");
    assertEquals(hits.length, lines.filter((line) => line.includes("e")).length);
    for (const hit of hits) {
      const [, number, label, text] = hit.match(/^[^:]+:(\d+):(?:\[(\w+) [^\]]+\] )?(.*)$/);
      if (lines[number - 1].length <= 300) assertEquals(text, lines[number - 1]);
      labels.add(label);
    }
  }
  assert(labels.isSupersetOf(new Set(["page", "sheet", "slide"])));
});

test("a secret in a document is masked, and cannot be guessed", async (scene) => {
  const output = { output_type: "stream", name: "stdout", text: [`\x1b[1m${SECRET}`] };
  const cells = [{ cell_type: "code", source: [], outputs: [output] }];
  const root = scene.folder({
    "a.docx": docxOf(`key ${SECRET}`),
    "b.pdf": pdfOf(`key ${SECRET}`),
    "c.ipynb": JSON.stringify({ nbformat: 4, cells }),
    "d.txt": `key ${SECRET}`,
  });
  const client = await serve(scene, { read: [root] });
  for (const args of [{}, { regex: true }, { ignore_case: true }]) {
    const text = await client.text("search_text", { pattern: SECRET.slice(0, 9), ...args });
    assertMatch(text, /^\[No matches\]\n\[Searched 4 files\]/);
  }
  assertMatch(await client.text("find_passages", { query: SECRET.slice(4) }), /^\[No matches\]/);
  for (const pattern of ["[masked:", "github", "token]"]) {
    assertEquals(hitsOf(await client.text("search_text", { pattern })).length, 4);
  }
  assert(!(await client.text("find_passages", { query: "key" })).includes(SECRET.slice(4, 12)));
});

test("an empty result says what was searched and skipped, but for denied files", async (scene) => {
  const root = scene.folder({
    ".gitignore": "*.log\n/build/\n./kept/\n.\n",
    "kept/a.md": "text",
    "run.log": "needle",
    "build/out.js": "needle",
    "node_modules/m.js": "needle",
    "locked.pdf": fixture("encrypted.pdf"),
    "photo.png": PNG,
    "private/locked.pdf": fixture("encrypted.pdf"),
    "private.log": "needle",
    ".env": "needle",
  });
  const client = await serve(scene, { read: [root], deny: ["private*"] });
  const search = (args) => client.text("search_text", { pattern: "needle", ...args });
  const [first, searched, locked, ...skipped] = (await search()).split("\n");
  assertEquals([first, searched], ["[No matches]", "[Searched 2 files]"]);
  assertMatch(locked, /^\[locked\.pdf was skipped: .*password/);
  assertEquals(skipped.map((note) => note.match(/^\[Skipped (\d \w+(?: \(.*\))?)/)[1]), [
    "1 file (run.log)",
    "2 folders (build, node_modules)",
    "1 file",
  ]);
  assertEquals(hitsOf(await search({ glob: "*.log" })), ["run.log:1:needle"]);
  assertEquals(hitsOf(await search({ glob: "build/*.js" })), ["build/out.js:1:needle"]);
  assertEquals(hitsOf(await search({ glob: "*" })), ["build/out.js:1:needle", "run.log:1:needle"]);
  assertEquals(await search({ path: "node_modules" }), "node_modules/m.js:1:needle");
  assertMatch(await search({ pattern: "text" }), /^kept\/a\.md:1:text\n\[locked\.pdf was skipped/);
  assertMatch(await search({ pattern: "red|blue" }), /^\[No matches\]\n[^]*set regex to true/);
  assertMatch(
    await client.failure("search_text", { pattern: "a", path: "locked.pdf" }),
    /password/,
  );
});

test("a name that is not UTF-8 is named as the cause", async (scene) => {
  const root = scene.folder();
  await output({ command: "sh", args: ["-c", `echo hit > "$(printf 'caf\\351')"`], cwd: root });
  const client = await serve(scene, { read: [root] });
  for (const name of ["list_directory", "find_files", "search_text"]) {
    const args = name === "list_directory" ? {} : { pattern: "caf" };
    assertMatch(await client.text(name, args), /caf\ufffd.* not valid UTF-8/);
  }
}, { only: LINUX });

test("a tree that is too deep says where it was left", async (scene) => {
  const root = scene.folder({ [`${"d/".repeat(110)}a.md`]: "" });
  const client = await serve(scene, { read: [root] });
  const text = await client.text("find_files", { pattern: "*.md" });
  const [, path] = text.match(/^\[No file.*\n\[Skipped 1 folder \((.*)\) over 100 levels deep/);
  assertMatch(await client.text("find_files", { pattern: "*.md", path }), /^(?:d\/){110}a\.md$/);
}, { only: UNIX });

Deno.test("a file that has a size and takes no room is in the cloud, on macOS and Windows", () => {
  const judged = (info) => ["darwin", "windows", "linux"].map((os) => isPlaceholder(info, os));
  assertEquals(judged({ size: 90_000, blocks: 0 }), [true, true, false]);
  assertEquals(judged({ size: 300, blocks: 0 }), [true, false, false]);
  for (
    const info of [{ size: 9000, blocks: 24 }, { size: 0, blocks: 0 }, { size: 9, blocks: null }]
  ) {
    assertEquals(judged(info), [false, false, false]);
  }
});

test("the audit log names each file whose text was shown, and no other", async (scene) => {
  const root = scene.folder({ "a.md": "rent", "b.pdf": pdfOf("deposit"), "c.md": "other" });
  const client = await scene.connect([root, "--audit", scene.path("logs/audit")]);
  await client.text("search_text", { pattern: "rent" });
  await client.text("search_text", { pattern: "deposit", path: "b.pdf" });
  await client.text("find_passages", { query: "deposit" });
  await client.finish();
  const named = scene.read("logs/audit").split("\n")
    .filter((line) => /search_text|find_passages/.test(line))
    .map((line) => ["a.md", "b.pdf", "c.md"].filter((name) => line.includes(`${root}/${name}`)));
  assertEquals(named.filter(({ length }) => length > 0), [["a.md"], ["b.pdf"], ["b.pdf"]]);
}, { only: UNIX });
