import { assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import { bytes, latin1, numbered, PNG, utf16le } from "../support/samples.ts";
import { eachWall, exists, link, UNIX } from "../support/scene.ts";

const edit = (path, old_text, new_text) => ({ path, edits: [{ old_text, new_text }] });
const names = (folder) => [...Deno.readDirSync(folder)].map(({ name }) => name).sort();

eachWall("tools that write are there only for a folder granted with --write", async (scene) => {
  const [root, drafts] = [scene.folder({ a: "a" }), scene.folder({ "final/b": "b" }, "drafts")];
  const reader = await scene.connect([root]);
  assertEquals(
    (await reader.toolNames()).filter((name) => /write|edit|move|copy|create/.test(name)),
    [],
  );
  const client = await scene.connect([root, "--write", drafts, "--read", `${drafts}/final`]);
  for (const path of [`${root}/new`, `${drafts}/final/new`]) {
    assertMatch(await client.failure("write_file", { path, content: "" }), /grant it with --write/);
  }
  const transfer = { source: "a", destination: `${drafts}/a` };
  assertMatch(await client.failure("move_file", transfer), /read-only/);
  await client.text("copy_file", transfer);
  assertEquals([scene.read("drafts/a"), names(root)], ["a", ["a"]]);
});

eachWall("write_file creates, and replaces or appends only when told to", async (scene) => {
  const client = await scene.connect(["--write", scene.folder({ "p.png": PNG })]);
  const write = (content, mode) => ["write_file", { path: "x/y/a.txt", content, mode }];
  await client.text(...write("one\r\n"));
  assertMatch(await client.failure(...write("two")), /already exists/);
  await client.text(...write("two\n", "append"));
  assertEquals(scene.read("root/x/y/a.txt"), "one\r\ntwo\r\n");
  await client.text(...write("three\n", "overwrite"));
  assertEquals([scene.read("root/x/y/a.txt"), names(scene.path("root/x/y"))], ["three\r\n", [
    "a.txt",
  ]]);
  const overImage = { path: "p.png", content: "x", mode: "overwrite" };
  assertMatch(await client.failure("write_file", overImage), /not a text file/);
});

eachWall("a change keeps the encoding, the mark and every untouched byte", async (scene) => {
  const cases = [
    [latin1("k=1\n\xe9\n"), "k=1", "k=2", latin1("k=2\n\xe9\n")],
    [bytes("\ufeffp\r\nq\r\nr\n"), "p\nq", "p\nz", bytes("\ufeffp\r\nz\r\nr\n")],
    [utf16le("\ufeffa\r\nb\r\n"), "b", "é\n😀", utf16le("\ufeffa\r\né\r\n😀\r\n")],
    [bytes("é é é ", [0xff], " k=1"), "k=1", "$& $1", bytes("é é é ", [0xff], " $& $1")],
  ];
  const client = await scene.connect(["--write", scene.folder()]);
  for (const [before, oldText, newText, after] of cases) {
    const path = scene.file("root/a", before);
    await client.text("edit_file", edit(path, oldText, newText));
    assertEquals(Deno.readFileSync(path), after);
  }
  const path = scene.file("root/b", utf16le("\ufeffold\r\n"));
  await client.text("write_file", { path, content: "new\n", mode: "overwrite" });
  assertEquals(Deno.readFileSync(path), utf16le("\ufeffnew\r\n"));
});

eachWall("text that the file's encoding cannot hold is refused", async (scene) => {
  const before = latin1("café crème\n");
  const path = scene.file("root/a", before);
  const client = await scene.connect(["--write", scene.folder()]);
  assertMatch(await client.failure("edit_file", edit(path, "café", "日本")), /cannot hold "日"/);
  for (const mode of ["overwrite", "append"]) {
    assertMatch(await client.failure("write_file", { path, content: "→", mode }), /cannot hold/);
  }
  assertEquals(Deno.readFileSync(path), before);
});

eachWall("edits apply all or not at all, and return a diff", async (scene) => {
  const before = "alpha = 1\nbeta = 2\nbeta = 2\n";
  const client = await scene.connect(["--write", scene.folder({ a: before })]);
  assertMatch(
    await client.failure("edit_file", edit("a", "beta", "x")),
    /2 times, from lines 2, 3/,
  );
  assertMatch(await client.failure("edit_file", edit("a", "alpha=1", "x")), /nearest is line 1/);
  const edits = [{ old_text: "alpha", new_text: "gamma" }, { old_text: "delta", new_text: "" }];
  assertMatch(await client.failure("edit_file", { path: "a", edits }), /nothing was .* in edit 2/);
  const diff = "--- a\n+++ a\n@@ -1,3 +1,3 @@\n-alpha = 1\n+alpha = 9\n beta = 2\n beta = 2\n";
  assertStringIncludes(
    await client.text("edit_file", { ...edit("a", "1", "9"), dry_run: true }),
    diff,
  );
  assertEquals(scene.read("root/a"), before);
  assertEquals(await client.text("edit_file", edit("a", "1", "9")), diff);
  assertEquals(scene.read("root/a"), before.replace("1", "9"));
});

eachWall("edits that are sent without waiting all land", async (scene) => {
  const client = await scene.connect(["--write", scene.folder({ a: numbered(20), b: link("a") })]);
  await Promise.all(
    Array.from(
      { length: 20 },
      (_, at) =>
        client.text("edit_file", edit(at % 2 ? "a" : "b", `line ${at + 1}\n`, `line ${at + 1}!\n`)),
    ),
  );
  assertEquals(scene.read("root/a"), numbered(20, "!"));
  assertEquals(Deno.lstatSync(scene.path("root/b")).isSymlink, true);
});

eachWall("modes stay, and a temporary file is never more open than the original", async (scene) => {
  const root = scene.folder();
  const client = await scene.connect(["--write", root]);
  for (const mode of [0o750, 0o600]) {
    const path = scene.file("root/a", "old");
    Deno.chmodSync(path, mode);
    const content = "x".repeat(8 << 20);
    let done = false;
    const write = client.text("write_file", { path, content, mode: "overwrite" });
    write.finally(() => done = true);
    while (!done) {
      for (const name of names(root)) {
        const info = await Deno.stat(`${root}/${name}`).catch(() => ({ mode }));
        assertEquals(info.mode & 0o777 & ~mode, 0);
      }
    }
    await client.text("copy_file", { source: path, destination: `../root/${mode}/a` });
    for (const one of [path, `${root}/${mode}/a`]) {
      assertEquals(Deno.statSync(one).mode & 0o777, mode);
    }
    Deno.removeSync(`${root}/${mode}`, { recursive: true });
  }
}, { only: UNIX });

eachWall("files and folders are moved, copied and created, never over others", async (scene) => {
  const root = scene.folder({ "d/a": "a", "d/e/p": PNG, "d/empty/": "", b: "b" });
  const client = await scene.connect(["--write", root]);
  for (const name of ["move_file", "copy_file"]) {
    assertMatch(await client.failure(name, { source: "d/a", destination: "b" }), /already exists/);
    assertMatch(
      await client.failure(name, { source: "d", destination: "d/in" }),
      /inside the source/,
    );
    assertMatch(await client.failure(name, { source: "gone", destination: "c" }), /does not exist/);
  }
  await client.text("copy_file", { source: "d", destination: "x/copy" });
  await client.text("move_file", { source: "d", destination: "y/moved" });
  for (const tree of ["x/copy", "y/moved"]) {
    assertEquals(names(`${root}/${tree}`), ["a", "e", "empty"]);
    assertEquals(Deno.readFileSync(`${root}/${tree}/e/p`), PNG);
  }
  assertEquals(await client.text("create_directory", { path: "n/m" }), 'Created "n/m"');
  assertEquals(await client.text("create_directory", { path: "n/m" }), '"n/m" already exists');
  assertMatch(await client.failure("create_directory", { path: "b/c" }), /is a file/);
  assertEquals([names(root), scene.read("root/b")], [["b", "n", "x", "y"], "b"]);
});

eachWall("what runs code or changes grants is read-only in a write root", async (scene) => {
  const guarded = [".git/hooks/pre-commit", ".bashrc", ".vscode/tasks.json", ".cursor/mcp.json"];
  const root = scene.folder({
    ".git/config": "x",
    hook: link(".git/config"),
    "s/.zshrc": "",
    a: "",
  });
  const policy = scene.file("root/p.jsonc", '{"http": {"tokenFile": "token"}}');
  scene.file("root/token", "a-token-that-is-long-enough");
  const client = await scene.connect([
    "--write",
    root,
    "--policy",
    policy,
    "--audit",
    `${root}/log`,
  ]);
  const write = (path) => client.failure("write_file", { path, content: "x", mode: "overwrite" });
  for (const path of [...guarded, ".mcp.json", ".GIT/x", "hook"]) {
    assertMatch(await write(path), /read-only by the built-in rule/);
  }
  for (const path of ["p.jsonc", "token", "log", "log.1"]) assertMatch(await write(path), /own/);
  assertMatch(await client.failure("read_file", { path: "token" }), /own secrets/);
  for (
    const [source, destination] of [["a", ".bashrc"], [".git", "git"], ["s", "t"], ["log", "l"]]
  ) {
    assertMatch(await client.failure("move_file", { source, destination }), /read-only|own/);
  }
  assertEquals(await client.text("read_file", { path: ".git/config" }), "x");
});

eachWall("a move or a copy cannot get round a deny rule", async (scene) => {
  const root = scene.folder({ "app/.env": "A=1", "hr/pay/a": "1", "cfg/gcloud/a": "", a: "" });
  const client = await scene.connect(["--write", root, "--deny", "hr/pay"]);
  for (const name of ["move_file", "copy_file"]) {
    for (
      const [source, destination] of [
        ["app/.env", "new"],
        ["app", "new"],
        ["hr", "new"],
        ["a", "new/.env"],
        ["cfg", ".config"],
      ]
    ) {
      assertMatch(await client.failure(name, { source, destination }), /denied/);
      assertEquals(exists(`${root}/${destination}`), false);
    }
  }
});
