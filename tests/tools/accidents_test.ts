import { assert, assertEquals, assertMatch } from "@std/assert";
import { connect } from "../support/library.ts";
import { fc, holdsFor } from "../support/property.ts";
import { bytes, latin1, numbered, utf16le } from "../support/samples.ts";
import { exists, test, UNIX } from "../support/scene.ts";

const overwrite = (
  path,
  content,
  rest,
) => ["write_file", { path, content, mode: "overwrite", ...rest }];
const edit = (
  path,
  old_text,
  new_text,
  rest,
) => ["edit_file", { path, edits: [{ old_text, new_text }], ...rest }];
const writer = (scene, files) => connect(scene, { write: [scene.folder(files)] });

test("a write-back of a stale read is refused, and any other overwrite goes through", async (scene) => {
  const client = await writer(scene, { todo: "- milk\n- eggs\n" });
  const read = await client.text("read_file", { path: "todo" });
  scene.file("root/todo", `${read}- added elsewhere\n`);
  const back = read.replace("eggs", "[x] eggs");
  assertMatch(
    await client.failure(...overwrite("todo", back)),
    /changed since it was read.*edit_file/,
  );
  const stranger = await connect(scene, { write: [scene.path("root")] });
  assertMatch(await stranger.text(...overwrite("todo", `${back}- tea\n`)), /replaced 3 lines/);
  assertMatch(await client.text(...overwrite("todo", "Something else")), /replaced 3 lines/);

  await client.text("read_file", { path: "todo" });
  await client.text(...edit("todo", "else", "else again"));
  await client.text(...overwrite("todo", "Something else, twice"));
  scene.file("root/todo", "Something else, twice");
  await client.text(...overwrite("todo", "Something else, thrice"));
});

test("a write-back of a part is refused until the rest has been read", async (scene) => {
  const whole = numbered(2000, " of a long list, which does not fit in a page");
  const client = await writer(scene, { a: whole, json: JSON.stringify(whole.split("\n")) });
  const page = async (path, offset) =>
    (await client.text("read_file", { path, offset })).replace(/\[Cut.*\]\n?/, "");
  for (const path of ["a", "json"]) {
    const back = (await page(path)).replace("line 1 ", "first ").replace("line 400 ", "late ");
    assertMatch(await client.failure(...overwrite(path, back)), /only a part of it was read/);
  }
  for (let cause; (cause = await client.call(...overwrite("a", `${whole}end\n`))).isError;) {
    await page("a", Number(cause.content[0].text.match(/offset=(\d+)/)[1]));
  }
  assertEquals(scene.read("root/a"), `${whole}end\n`);
});

test("a notebook is edited as it is shown, and stays valid", async (scene) => {
  const cell = (source) => ({ cell_type: "code", metadata: { source: "x" }, outputs: [], source });
  const spell = (...cells) =>
    `${JSON.stringify({ cells: cells.map(cell), nbformat: 4 }, null, 1)}\n`;
  const client = await writer(scene, {
    "n.ipynb": spell(['name = "a"\n', "print(name)"], "é = 1"),
  });
  assertMatch(
    await client.text(...edit("n.ipynb", 'name = "a"\nprint', 'name = "b\\n"\n\nshow')),
    /^-name = "a"$/m,
  );
  await client.text(...edit("n.ipynb", "é = 1\n", 'é = "2"\n'));
  const now = spell(['name = "b\\n"\n', "\n", "show(name)"], 'é = "2"');
  assertEquals(scene.read("root/n.ipynb"), now);
  assertMatch(await client.failure(...edit("n.ipynb", '"nbformat": 4', '"')), /valid notebook/);
  assertMatch(await client.failure(...edit("n.ipynb", "absent", "")), /any one cell/);
  assertMatch(await client.failure(...overwrite("n.ipynb", "--- Cell 1 ---")), /valid notebook/);
  assertMatch(await client.failure(...overwrite("n.ipynb", "x", { mode: "append" })), /valid/);
  await client.text(...edit("n.ipynb", '"nbformat": 4', '"nbformat":  4'));
  assertEquals(JSON.parse(scene.read("root/n.ipynb")), JSON.parse(now));
});

test("text gets no binary format's name, and says when it joins a line", async (scene) => {
  const client = await writer(scene, { csv: "1,2", "README.doc": "text", "empty.png": "" });
  assertMatch(await client.failure(...overwrite("new.DOCX", "x")), /binary format.*\.md/);
  assertMatch(await client.failure(...overwrite("new.xlsx", "x")), /\.csv/);
  assertMatch(await client.failure(...overwrite("empty.png", "x")), /binary format/);
  await client.text(...overwrite("README.doc", "still text"));
  assertMatch(
    await client.text(...overwrite("csv", "3\n", { mode: "append" })),
    /onto its last line/,
  );
  assertEquals(
    await client.text(...overwrite("csv", "4", { mode: "append" })),
    'Appended to "csv" (1 character)',
  );
});

test("CRLF is written where it is asked for or needed, and an object as JSON", async (scene) => {
  const client = await writer(scene, { lf: "a\nb\n" });
  await client.text(...overwrite("lf", "a\r\nb\r\n"));
  await client.text(...overwrite("hello.cmd", "echo\nexit\n"));
  await client.text(...overwrite("data", { a: [1] }));
  assertEquals([scene.read("root/lf"), scene.read("root/hello.cmd")], [
    "a\r\nb\r\n",
    "echo\r\nexit\r\n",
  ]);
  assertEquals(JSON.parse(scene.read("root/data")), { a: [1] });
  if (UNIX) assertMatch(await client.failure(...overwrite("Q:\\w\\a.txt", "")), /Windows path/);
});

test("a hint names the character that differs", async (scene) => {
  const client = await writer(scene, {
    a: "x\nWe meet in the hall at 9\u00a0am, so don’t be late\n\tgo\n",
  });
  assertMatch(
    await client.failure(...edit("a", "9 am", "")),
    /line 2.*U\+00A0 \(a no-break space\)/,
  );
  assertMatch(await client.failure(...edit("a", "don't", "")), /U\+2019/);
  assertMatch(await client.failure(...edit("a", "late\n    go", "")), /line 3.*a tab/);
});

test("encoding names a new file's, and settles a weak guess", async (scene) => {
  const client = await writer(scene, { weak: latin1("a;\xe8\n"), sure: "é" });
  assertMatch(await client.failure(...edit("weak", "a", "é")), /only guessed.*pass encoding/);
  assertMatch(await client.failure(...overwrite("weak", "é", { mode: "append" })), /only guessed/);
  await client.text(...edit("weak", "a", "b"));
  await client.text(...edit("weak", "b;č", "ř;č", { encoding: "windows-1250" }));
  assertEquals(Deno.readFileSync(scene.path("root/weak")), latin1("\xf8;\xe8\n"));
  await client.text(...overwrite("wide", "é", { encoding: "utf-16" }));
  assertEquals(Deno.readFileSync(scene.path("root/wide")), utf16le("\ufeffé"));
  assertMatch(
    await client.failure(...edit("sure", "é", "è", { encoding: "latin1" })),
    /would garble/,
  );
  assertMatch(await client.failure(...overwrite("x/y", "", { encoding: "nope" })), /not supported/);
  assert(!exists(scene.path("root/x")));
});

test("many edits of a long text give what plain replacement gives, and a diff that applies", async (scene) => {
  const { applyPatch } = await import("diff");
  const client = await writer(scene);
  const text = fc.constantFrom(
    numbered(1500),
    numbered(1500, " é😀").replaceAll("0 é😀\n", "0 "),
    numbered(2500).replaceAll("\n", ";"),
  );
  const one = fc.tuple(
    fc.nat(9999),
    fc.constantFrom(12, 30, 300, 5000),
    fc.constantFrom("", "\n", "new\nlines\n", "é"),
    fc.boolean(),
  );
  const form = fc.constantFrom(
    bytes,
    (text) => bytes(text.replaceAll("\n", "\r\n")),
    (text) => utf16le(`\ufeff${text}`),
  );
  await holdsFor(
    fc.noBias(fc.tuple(text, fc.array(one, { minLength: 1, maxLength: 14, size: "max" }), form)),
    40,
    async ([start, wanted, spell]) => {
      const before = `first\n${start}`;
      let now = before;
      const edits = wanted.flatMap(([place, length, new_text, all]) => {
        const at = 6 + Math.floor(place / 1e4 * (now.length - 6));
        const old_text = now.slice(at, at + (all ? 3 : length));
        const isUnique = now.indexOf(old_text) === now.lastIndexOf(old_text);
        if (!old_text || !old_text.isWellFormed() || !all && !isUnique) return [];
        now = now.replaceAll(old_text, new_text);
        return [{ old_text, new_text, replace_all: all }];
      });
      if (now === before) return;
      const path = scene.file("root/a", spell(before));
      const roomy = await connect(scene, {
        write: [scene.path("root")],
        limits: { resultChars: 1e6 },
      });
      const diff = await roomy.text("edit_file", { path, edits });
      assertEquals(Deno.readFileSync(path), spell(now));
      assertEquals(applyPatch(before, diff), now);
    },
  );
  assertMatch(await client.failure(...edit("a", "i", "")), /occurs .* times.*replace_all/);
});

test("a file too large to hold as text is edited and restored byte for byte", async (scene) => {
  const before = numbered(350_000, " é").replaceAll("\n", "\r\n");
  const client = await writer(scene, { a: before });
  const edits = [
    { old_text: "line 7 é\nline 8", new_text: "seven\neight" },
    { old_text: "9999 é", new_text: "nines", replace_all: true },
  ];
  assertMatch(await client.text("edit_file", { path: "a", edits }), /^@@ -349996,5 /m);
  const after = before.replace("line 7 é\r\nline 8", "seven\r\neight").replaceAll(
    "9999 é",
    "nines",
  );
  assertEquals(scene.read("root/a") === after, true);
  await client.text("undo_change", { path: "a" });
  assertEquals(scene.read("root/a") === before, true);
});

test("a glance, an undo or a move does not make a write-back safe", async (scene) => {
  const whole = numbered(3000, " of a long list, which does not fit in a page");
  const client = await writer(scene, { a: whole, b: whole, c: whole, short: numbered(20) });
  const read = async (path, rest) =>
    (await client.text("read_file", { path, ...rest })).replace(/\[Cut.*\]\n?/, "");
  const pages = {
    a: await read("a"),
    b: await read("b"),
    d: await read("c"),
    short: await read("short"),
  };
  scene.folder({ a: `${whole}more\n`, short: `${pages.short}more\n` });
  await client.text(...edit("b", "line 7 ", "seven "));
  await client.text("undo_change", { path: "b" });
  await client.text("move_file", { source: "c", destination: "d" });
  for (const [path, page] of Object.entries(pages)) {
    await read(path, { offset: -3 });
    assertMatch(await client.failure(...overwrite(path, page)), /would be lost/);
  }
  const now = await read("short");
  await client.text(...edit("short", "more", "less"));
  await client.text("undo_change", { path: "short" });
  await client.text(...overwrite("short", `${now}end\n`));
});

test("an edit of a notebook's JSON breaks nothing that its format requires", async (scene) => {
  const cell = { cell_type: "code", metadata: {}, execution_count: null, outputs: [], source: "x" };
  const json = JSON.stringify({
    cells: [cell],
    metadata: { a: 1 },
    nbformat: 4,
    nbformat_minor: 5,
  });
  const client = await writer(scene, { "n.ipynb": json });
  for (const word of ["outputs", "code", "nbformat_minor", "null"]) {
    assertMatch(
      await client.failure(...edit("n.ipynb", word, word === "null" ? "[]" : "z")),
      /valid notebook, as .* has no/,
    );
  }
  await client.text(...edit("n.ipynb", '"a":1', '"a":NaN'));
  assertMatch(await client.text(...edit("n.ipynb", "x\n", "y\n")), /^\+y$/m);
});

test("a file keeps one mark, one encoding and one value a line", async (scene) => {
  const old = latin1("Le caf\xe9 est tr\xe8s bon, \xe0 c\xf4t\xe9 de la gare.\n");
  const client = await writer(scene, { csv: "\ufeffa\n", old });
  await client.text(...overwrite("csv", "\ufeffb\n"));
  assertEquals(Deno.readFileSync(scene.path("root/csv")), bytes("\ufeffb\n"));
  assertMatch(
    await client.failure(...overwrite("old", "é", { mode: "append", encoding: "utf-8" })),
    /garble/,
  );
  for (const content of [{ a: 1 }, [{ b: [2] }, { c: 3 }]]) {
    await client.text(...overwrite("j.jsonl", content, { mode: "append" }));
  }
  assertEquals(scene.read("root/j.jsonl"), '{"a":1}\n{"b":[2]}\n{"c":3}\n');
  await client.text("write_file", { path: "packages/user/index.ts", content: "" });
});
