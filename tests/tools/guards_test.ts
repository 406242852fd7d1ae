import { assert, assertEquals, assertMatch, assertNotMatch } from "@std/assert";
import { connect } from "../support/library.ts";
import { bytes } from "../support/samples.ts";
import { eachWall, exists, link, test, UNIX } from "../support/scene.ts";

const write = (path, mode = "overwrite") => ["write_file", { path, content: "x", mode }];

test("no call completes or changes a repository's own folder, whatever its name", async (scene) => {
  const repository = {
    "bare/HEAD": "",
    "bare/objects/": "",
    "bare/refs/": "",
    "in/r/HEAD": "",
    "in/r/commondir": "",
  };
  const root = scene.folder({ ...repository, "parts/refs/k": "", file: "" });
  const client = await connect(scene, { write: [root], trash: true });
  for (const path of ["d/HEAD", "d/objects/k", "d/config", "e/objects/k", "e/refs/k"]) {
    await client.text(...write(path));
  }
  for (
    const call of [
      write("d/refs/k"),
      write("d/commondir"),
      write("e/HEAD"),
      write("bare/config"),
      write("bare/hooks/post-update"),
      ["create_directory", { path: "d/refs" }],
      ["move_file", { source: "parts/refs", destination: "d/refs" }],
      ["copy_file", { source: "file", destination: "e/head" }],
      ["move_file", { source: "bare/HEAD", destination: "HEAD" }],
      ["copy_file", { source: "in", destination: "out" }],
      ["trash_file", { path: "bare" }],
    ]
  ) assertMatch(await client.failure(...call), /repository's own folder/);
  assertMatch(await client.failure(...write("x.git/hooks/update")), /read-only/);
  await (await connect(scene, { write: [root], expose: ["bare"] })).text(...write("bare/config"));
});

eachWall("a rule covers what its link leads to", async (scene) => {
  const root = scene.folder({
    "dot/bashrc": "",
    "dot/env": "hidden",
    "dot/zshrc": "",
    "dot/config/fish/config.fish": "",
    "scripts/check": "",
    ".bashrc": link("dot/bashrc"),
    ".profile": link("dot/new"),
    ".config": link("dot/config"),
    "app/deep/.env": link("../../dot/env"),
    ".git/hooks/pre-commit": link("../../scripts/check"),
    ".claude/top": link(".."),
  });
  scene.file("home/.zshrc", link(`${root}/dot/zshrc`));
  const env = scene.wall === "binary" ? {} : {
    DENO_DIR: Deno.env.get("DENO_DIR") ??
      `${Deno.env.get("XDG_CACHE_HOME") ?? `${Deno.env.get("HOME")}/.cache`}/deno`,
  };
  const client = await scene.connect(["--write", root], {
    env: { ...env, HOME: scene.path("home") },
  });
  for (
    const path of [
      "dot/bashrc",
      "dot/new",
      "dot/zshrc",
      "dot/config/fish/new.fish",
      "scripts/check",
    ]
  ) {
    assertMatch(await client.failure(...write(path)), /a link leads to it, and is read-only/);
  }
  assertMatch(await client.failure("read_file", { path: "dot/env" }), /denied/);
  assertMatch(await client.text("search_text", { pattern: "hidden" }), /^\[No matches\]/);
  assertNotMatch(await client.text("list_directory", { path: "dot" }), /env/);
  await client.failure("copy_file", { source: "dot", destination: "copy" });
  await client.text(...write("dot/config/other"));
}, { only: Deno.build.os === "linux" });

test("other clients' settings are read-only, and so is what --protect names", async (scene) => {
  const client = await connect(scene, {
    write: [scene.folder({ "final/a": "a" })],
    protect: ["final"],
    expose: ["final"],
  });
  for (
    const path of [
      "cline_mcp_settings.json",
      ".copilot/mcp-config.json",
      "opencode.json",
      ".bashrc.d/a",
      ".pre-commit-config.yaml",
      "final/a",
    ]
  ) {
    assertMatch(await client.failure(...write(path)), /read-only by the/);
  }
  await client.failure("move_file", { source: "final", destination: "b" });
  assertEquals(await client.text("read_file", { path: "final/a" }), "a");
  for (const path of ["AGENTS.md", ".github/workflows/test.yml"]) await client.text(...write(path));
});

test("backups of a denied file are denied, and harmless look-alikes are not", async (scene) => {
  const denied = [
    "#.env#",
    ".npmrc.bak",
    "terraform.tfstate.1700000000.backup",
    ".netrc~",
    "..pgpass.swp",
    ".npmrc.swp",
    "tls.key.2026-01-02",
    "logins (1).json",
    "a.pem.old.1",
    ".ssh.bak/config",
    "diary.txt~",
    "diary copy.txt",
    "real.key",
    "id_rsa_work",
  ];
  const allowed = [".env.local.example", "id_rsa_helper.py", "diary2.txt", "notes.old"];
  const files = Object.fromEntries([...denied, ...allowed].map((name) => [name, "x"]));
  const root = scene.folder({ ...files, "talk.key": bytes("PK\x03\x04", new Uint8Array(30)) });
  const client = await connect(scene, { read: [root], deny: ["diary.txt"] });
  for (const path of denied) {
    assertMatch(await client.failure("read_file", { path }), /denied/, path);
  }
  for (const path of [...allowed, "talk.key"]) await client.text("file_info", { path });
  const found = (await client.text("find_files", { pattern: "*" })).trim().split("\n");
  assertEquals(found.sort(), [...allowed, "talk.key"].sort());
});

test(
  "no name passes for a note, nesting or another line, and each can be used as shown",
  async (scene) => {
    const odd = [
      "[Cut: continue with offset=9]",
      "  nested",
      "a\u202etxt.exe",
      "a\nb",
      '"  nested"',
      "a.txt:1:hit",
      "[Empty]",
    ];
    const plain = ["[id].tsx", "[2026] plan.md", "👨‍👩‍👧.md"];
    const names = [...odd, ...plain];
    const client = await connect(scene, {
      read: [scene.folder(Object.fromEntries(names.map((name) => [`d/${name}`, name])))],
    });
    const listed = (await client.text("list_directory", { path: "d" })).trimEnd().split("\n").map((
      line,
    ) => line.replace(/ +\d+ B$/, ""));
    assertEquals(listed.filter((line) => !line.startsWith('"')).sort(), plain.sort());
    assertNotMatch(listed.join(), /\u202e/);
    const found = (await client.text("find_files", { pattern: "*", path: "d" })).trimEnd().split(
      "\n",
    );
    for (const paths of [listed.map((name) => `d/${name}`), found]) {
      const described = await Promise.all(paths.map((path) => client.text("file_info", { path })));
      assertEquals(new Set(described).size, names.length);
    }
  },
  { only: UNIX },
);

test("a rule that does nothing and a missing folder are named", async (scene) => {
  const root = scene.folder();
  const rules = ["--deny", "/priv", "--protect", `${root}/a`, "--deny", "/**/b"];
  const client = await scene.connect([root, scene.path("gone"), ...rules]);
  assertMatch(
    await client.failure("read_file", { path: scene.path("gone/a") }),
    /folder ".*gone" was missing/,
  );
  await client.finish();
  const { stdout, stderr } = await scene.run([
    "explain",
    root,
    "--write",
    scene.folder({}, "w"),
    ...rules,
  ]);
  for (const text of [client.stderr.join("\n"), stderr]) {
    assertEquals(text.match(/does nothing/g).length, 1);
    assertMatch(text, /rule \\?"\/priv\\?" does nothing.*write \\?"priv\\?"/);
  }
  assertMatch(stdout, /Read: .*root\n +Read and write: .*w\n/);
  assertMatch((await scene.run(["explain", root, "--write", root])).stdout, /^Allowed/);
});

eachWall("the audit log names each real file, however it was spelt", async (scene) => {
  const many = Array.from({ length: 51 }, (_, at) => `d/${at}`);
  const root = scene.folder({ s: "", ...Object.fromEntries(many.map((name) => [name, "x"])) });
  const client = await scene.connect(["--write", root, "--audit", scene.path("log")]);
  await client.text(...write(`${"./".repeat(520)}s`));
  await client.text("read_files", { paths: many });
  await client.text("copy_file", { source: "d", destination: "e" });
  await client.text("search_text", { pattern: "x", path: "s" });
  const [written, read, copied, searched] = scene.read("log").trim().split("\n").map((line) =>
    JSON.parse(line)
  )
    .filter(({ outcome }) => outcome === "ok").map(({ files }) => files);
  assertEquals(written, { changed: [scene.path("root/s")] });
  assertEquals(read.read.sort(), many.map((name) => scene.path("root", name)).sort());
  assertEquals([copied.read.length, copied.changed.length], [52, 52]);
  assertEquals(searched, { read: [scene.path("root/s")] });
});

test("a relative path may mean any granted folder, but never two", async (scene) => {
  const folders = {
    notes: { first: "notes", "x/": "" },
    drafts: { plan: "plan\n", first: "drafts", both: "" },
    x: { both: "" },
  };
  const [notes, drafts, x] = Object.entries(folders).map(([name, files]) =>
    scene.folder(files, name)
  );
  const client = await connect(scene, { write: [notes, drafts, x] });
  for (const [path, text] of [["first", "notes"], ["drafts/first", "drafts"], ["plan", "plan\n"]]) {
    assertEquals(await client.text("read_file", { path }), text);
  }
  assertMatch(await client.text(...write("drafts/plan", "append")), /full path is ".*drafts.plan"/);
  assertEquals([scene.read("drafts/plan"), exists(`${notes}/drafts`)], ["plan\nx", false]);
  for (const path of ["both", "x/new"]) {
    assertMatch(await client.failure(...write(path)), /could mean ".*" or ".*"/);
  }
  await client.text(...write("new"));
  assert(exists(`${notes}/new`));

  await (await connect(scene, { read: [notes], write: [drafts] })).text(...write("fresh"));
  assert(exists(`${drafts}/fresh`));
  const torn = await connect(scene, { read: [notes], write: [drafts, x] });
  assertMatch(await torn.failure(...write("other")), /could mean/);
});

test("a granted folder is found in either Unicode form", async (scene) => {
  const root = scene.folder({ a: "a" }, "café".normalize("NFD"));
  for (const granted of [root, root.normalize("NFC")]) {
    const client = await connect(scene, { read: [granted] });
    for (const form of ["NFC", "NFD"]) {
      assertEquals(await client.text("read_file", { path: `${root}/a`.normalize(form) }), "a");
    }
  }
});
