import { assert, assertEquals, assertMatch, assertNotMatch } from "@std/assert";
import { readdirSync } from "node:fs";
import { connect, snapshot } from "../support/library.ts";
import { latin1, numbered, SECRET } from "../support/samples.ts";
import { eachWall, exists, link, LINUX, output, PROJECT, test, UNIX } from "../support/scene.ts";

const overwrite = (path, content) => ["write_file", { path, content, mode: "overwrite" }];
const append = (path, content) => ["write_file", { path, content, mode: "append" }];
const undo = (path, redo) => ["undo_change", { path, redo }];
const records = (state) => readdirSync(`${state}/undo`).filter((name) => /^\d/.test(name));

eachWall("every kind of change is undone byte for byte, by a later server", async (scene) => {
  const root = scene.folder({ a: latin1("caf\xe9\r\nx\r\n"), "d/e/f": "f", "d/empty/": "" });
  if (UNIX) Deno.chmodSync(`${root}/a`, 0o751);
  if (UNIX) Deno.chmodSync(`${root}/d/e`, 0o710);
  const first = await scene.connect(["--write", root, "--trash"]);
  await first.text("read_file", { path: "a" });
  await first.failure("write_file", { path: "a", content: "" });
  assertEquals(exists(scene.stateHome), false);
  const steps = [
    ["new/deep/b", "write_file", { path: "new/deep/b", content: "b" }],
    ["a", ...append("a", "more\n")],
    ["a", "edit_file", { path: "a", edits: [{ old_text: "x", new_text: "y" }] }],
    ["a", ...overwrite("a", "gone")],
    ["a", "move_file", { source: "a", destination: "far/z" }],
    ["c", "copy_file", { source: "d", destination: "c" }],
    ["m/n", "create_directory", { path: "m/n" }],
    ["moved", "move_file", { source: "d", destination: "moved" }],
    ["moved", "trash_file", { path: "moved" }],
    ["far/z", "trash_file", { path: "far/z" }],
  ];
  const states = [];
  for (const [, ...call] of steps) {
    states.push(snapshot(root));
    await first.text(...call);
  }
  await first.kill();
  const second = await scene.connect(["--write", root]);
  for (const [path] of steps.toReversed()) {
    assertMatch(await second.text(...undo(path)), /^Reversed the /);
    assertEquals(snapshot(root), states.pop());
  }
  assertMatch(await second.failure(...undo("a")), /no change to it is left/);
  const store = `${scene.stateHome}/mcp-secure-local/undo`;
  for (const name of UNIX ? ["", ...readdirSync(store)] : []) {
    assertEquals(Deno.statSync(`${store}/${name}`).mode & 0o077, 0);
  }
});

test("an undo refuses to lose someone else's work, and can itself be reversed", async (scene) => {
  const root = scene.folder({ a: "one", b: "b", log: "1\n" });
  const client = await connect(scene, { write: [root] });
  await client.text(...overwrite("a", "two"));
  await client.text(...append("log", "2\n"));
  await client.text("move_file", { source: "b", destination: "c" });
  for (const [name, text] of [["a", "owt"], ["log", "1\n2\n3\n"], ["c", "c"]]) {
    const before = scene.read(`root/${name}`);
    scene.file(`root/${name}`, text);
    assertMatch(await client.failure(...undo(name)), /someone else has changed it/);
    assertEquals(scene.read(`root/${name}`), text);
    scene.file(`root/${name}`, before);
    const changed = snapshot(root);
    await client.text(...undo(name));
    await client.text(...undo(name, true));
    assertEquals(snapshot(root), changed);
    await client.text(...undo(name));
  }
  assertEquals(["a", "b", "log"].map((name) => scene.read(`root/${name}`)), ["one", "b", "1\n"]);
});

test("an undo says which change is in its way", async (scene) => {
  const client = await connect(scene, { write: [scene.folder({ "d/f": "1" })] });
  await client.text("move_file", { source: "d", destination: "e" });
  assertMatch(await client.failure(...undo("e/f")), /to the whole folder "e"/);
  await client.text(...overwrite("e/f", "2"));
  assertMatch(await client.failure(...undo("e")), /"e\/f" was changed after that/);
});

test("an undo obeys today's policy", async (scene) => {
  const root = scene.folder({ a: "one", "d/b": "b" });
  const before = await connect(scene, { write: [root], trash: true });
  await before.text(...overwrite("a", "two"));
  await before.text("trash_file", { path: "d" });
  const other = scene.folder({}, "other");
  for (
    const policy of [{ deny: ["a", "b"] }, { protect: ["a", "b"] }, {
      read: [root],
      write: [other],
    }]
  ) {
    const client = await connect(scene, { write: [root], ...policy });
    for (const name of ["a", "d"]) {
      assertMatch(await client.failure(...undo(`${root}/${name}`)), /denied|read-only/);
    }
  }
  assertEquals([scene.read("root/a"), exists(`${root}/d`)], ["two", false]);
});

test("trash_file is a grant of its own, and takes only what it can bring back", async (scene) => {
  const root = scene.folder({
    "denied/.env": "",
    "guarded/.vscode/tasks.json": "",
    "linked/l": link("../large"),
    large: "x".repeat(70_000),
  });
  const plain = await connect(scene, { write: [root] });
  assert(!(await plain.toolNames()).includes("trash_file"));
  const before = snapshot(root);
  const client = await connect(scene, { write: [root], trash: true, undo: { maxBytes: 65_536 } });
  for (
    const [path, cause] of Object.entries({
      denied: /holds a denied file/,
      guarded: /read-only/,
      linked: /is a link/,
      "linked/l": /is a link/,
      large: /too large/,
      ".": /granted folder/,
    })
  ) assertMatch(await client.failure("trash_file", { path }), cause);
  assertEquals(snapshot(root), before);
}, { only: UNIX });

test("no tool reaches the state folder, even inside a grant", async (scene) => {
  const root = scene.folder({ a: "private", ".local/state/mcp-secure-local/undo/1": "private" });
  const client = await connect(scene, { write: [root], state: `${root}/s/t`, expose: ["**"] });
  await client.text(...overwrite("a", ""));
  for (
    const path of [`s/t/undo/${records(`${root}/s/t`)[0]}`, ".local/state/mcp-secure-local/undo/1"]
  ) {
    assertMatch(await client.failure("read_file", { path }), /own working data/);
    assertMatch(await client.failure(...overwrite(path, "")), /own working data/);
  }
  await client.failure("copy_file", { source: "s", destination: "u" });
  await client.failure("move_file", { source: "s", destination: "u" });
  assertMatch(await client.text("search_text", { pattern: "private" }), /^\[No matches\]/);
  assertNotMatch(await client.text("find_files", { pattern: "*" }), /undo/);
});

test("the history keeps to its size and age, and says what it could not keep", async (scene) => {
  const root = scene.folder({ a: "", large: "x".repeat(70_000), log: numbered(100_000) });
  const client = await connect(scene, { write: [root], undo: { maxBytes: 65_536 } });
  assertMatch(await client.text(...overwrite("large", "")), /cannot be undone: .* too large/);
  assertMatch(await client.failure(...undo("large")), /too large/);
  assertNotMatch(await client.text(...append("log", "end\n")), /cannot be undone/);
  await client.text(...undo("log"));
  assertEquals(scene.read("root/log"), numbered(100_000));
  for (let at = 0; at < 20; at++) await client.text(...overwrite("a", `${at}`));
  assertEquals(records(scene.stateHome).length, 16);
  for (let at = 0; at < 16; at++) await client.text(...undo("a"));
  assertEquals(scene.read("root/a"), "3");

  const brief = await connect(scene, { write: [root], undo: { days: 1e-9 } });
  await brief.text(...overwrite("a", "last"));
  assertEquals(records(scene.stateHome).length, 1);
  Deno.removeSync(scene.stateHome, { recursive: true });
  await brief.text(...overwrite("a", "anew"));
  await brief.text(...undo("a"));
  assertEquals(scene.read("root/a"), "last");
});

test("a damaged copy is never restored, and a history that fails stops the change", async (scene) => {
  const root = scene.folder({ a: "one" });
  const client = await connect(scene, { write: [root] });
  await client.text(...overwrite("a", "two"));
  const path = `${scene.stateHome}/undo/${records(scene.stateHome)[0]}`;
  Deno.writeTextFileSync(path, Deno.readTextFileSync(path).replace(/one$/, "onx"));
  assertMatch(await client.failure(...undo("a")), /damaged/);
  const blocked = await connect(scene, { write: [root], state: `${scene.file("file", "")}/state` });
  assertMatch(await blocked.failure(...overwrite("a", "three")), /undo history in .* cannot be/);
  assertEquals(scene.read("root/a"), "two");
});

test("without permission for the state folder, writes work and one line says why", async (scene) => {
  const root = scene.folder({ a: "" });
  const permissions = [`--allow-read=${root}`, `--allow-write=${root}`];
  const client = await scene.adopt(
    scene.deno([...permissions, `${PROJECT}/main.ts`, "--write", root, "--offline"]),
  ).begin();
  await client.text(...overwrite("a", "new"));
  assert(!(await client.toolNames()).includes("undo_change"));
  await client.finish();
  assertEquals([client.stderr.length, readdirSync(root)], [1, ["a"]]);
  assertMatch(client.stderr[0], /undo history.*--state DIR.*--allow-write/);
  const off = await connect(scene, { write: [root], undo: { enabled: false } });
  await off.text(...overwrite("a", "newer"));
  assertEquals([(await off.toolNames()).includes("undo_change"), exists(scene.stateHome)], [
    false,
    false,
  ]);
});

eachWall("the person lists, shows and reverses changes with no server", async (scene) => {
  const root = scene.folder({ a: `one\n${SECRET}\n`, b: "b" });
  const before = snapshot(root);
  const state = ["--state", scene.stateHome];
  const client = await connect(scene, { write: [root] });
  await client.text("edit_file", { path: "a", edits: [{ old_text: "one", new_text: "two" }] });
  await client.text(...append("a", "three\n"));
  await client.text("move_file", { source: "b", destination: "c/d" });
  const run = (...args) => scene.run([...args, ...state]);
  const listed = (await run("history", "root/a")).stdout.trim().split("\n");
  assertEquals(listed.length, 3);
  assertMatch(listed[1], /1 +\d{4}-\S+ +tester +edit +45 B -> 45 B +\S+root.a$/);
  assertMatch((await run("history", "--change", "1")).stdout, /-one\n\+two\n \[masked:/);
  const changed = snapshot(root);
  assertEquals(
    (await run("undo", "--since", "10m", "--dry-run")).stdout.match(/^Would/gm).length,
    3,
  );
  assertEquals(snapshot(root), changed);
  assertEquals((await run("undo", "--since", "10m")).code, 0);
  assertEquals(snapshot(root), before);

  await client.text(...overwrite("b", "model's"));
  scene.file("root/b", "person's");
  assertEquals((await run("undo", "root/b")).code, 1);
  await run("undo", "root/b", "--force");
  assertEquals(scene.read("root/b"), "b");
  await run("undo", "--change", "8");
  assertEquals(scene.read("root/b"), "person's");
});

test("a full history refuses a trashing, and says what other changes push out", async (scene) => {
  const large = "x".repeat(40_000);
  const root = scene.folder({ a: large, b: large });
  const client = await connect(scene, { write: [root], trash: true, undo: { maxBytes: 65_536 } });
  await client.text("trash_file", { path: "a" });
  assertMatch(await client.failure("trash_file", { path: "b" }), /would drop changes/);
  assertMatch(await client.text(...overwrite("b", "")), /is full, and has dropped 1 change/);
  const { code, stderr } = await scene.run(["undo", "--since", "10m", "--state", scene.stateHome]);
  assertMatch(stderr, /no longer keeps them/);
  assertEquals([code, scene.read("root/b")], [1, large]);
});

test("every undo of a series is redone, and a taken name is named", async (scene) => {
  const root = scene.folder({ "d/r": "one" });
  const client = await connect(scene, { write: [root] });
  await client.text(...overwrite("d/r", "two"));
  assertMatch(await client.failure(...undo("d")), /undo what is in it, such as "d\/r"/);
  await client.text("move_file", { source: "d/r", destination: "s" });
  const after = snapshot(root);
  for (const redo of [false, false, true, true]) await client.text(...undo("d/r", redo));
  assertEquals(snapshot(root), after);
  scene.file("root/d/r", "the person's");
  assertMatch(await client.failure(...undo("s")), /old name "d\/r" is taken/);
});

test("a dry run foresees a refusal, and --force reverses appends and moves", async (scene) => {
  const root = scene.folder({ p: "0", log: "1\n", m: "m" });
  const client = await connect(scene, { write: [root] });
  await client.text(...append("log", "2\n"));
  await client.text("move_file", { source: "m", destination: "n" });
  await client.text(...overwrite("p", "1"));
  scene.file("root/p", "2");
  await client.text(...overwrite("p", "3"));
  const run = (...args) =>
    scene.run(["undo", "--since", "5m", "--state", scene.stateHome, ...args]);
  const dry = await run("--dry-run");
  assertEquals([dry.code, dry.stdout.match(/^Would/gm).length], [1, 3]);
  scene.folder({ log: "1\n2\n3\n", n: "more" });
  assertEquals((await run("--force")).code, 0);
  assertEquals(["p", "log", "m"].map((name) => scene.read(`root/${name}`)), ["0", "1\n", "more"]);
});

test("a folder with a name in it that is not UTF-8 moves, but is not trashed", async (scene) => {
  const root = scene.folder({ "d/": "" });
  await output({ command: "sh", args: ["-c", "touch d/$(printf 'caf\\351')"], cwd: root });
  const client = await connect(scene, { write: [root], trash: true });
  await client.text("move_file", { source: "d", destination: "e" });
  assertMatch(await client.failure("trash_file", { path: "e" }), /not valid UTF-8/);
  await client.text(...undo("e"));
  assertEquals(readdirSync(`${root}/d`).length, 1);
}, { only: LINUX });

test("what is trashed comes back with its owner", async (scene) => {
  const root = scene.folder({ "d/f": "" });
  const paths = [`${root}/d`, `${root}/d/f`];
  for (const path of paths) Deno.chownSync(path, 1234, 1234);
  const client = await connect(scene, { write: [root], trash: true });
  await client.text("trash_file", { path: "d" });
  await client.text(...undo("d"));
  assertEquals(paths.map((path) => Deno.statSync(path).uid), [1234, 1234]);
}, { only: Deno.uid() === 0 });

test("--trash says why it does nothing", async (scene) => {
  const policy = scene.policy({ write: [scene.folder()], undo: { enabled: false } });
  assertMatch(
    (await scene.run(["explain", "--policy", policy, "--trash"])).stderr,
    /needs the undo/,
  );
  assertMatch((await scene.run(["explain", "--trash"])).stderr, /no folder is writable/);
});
