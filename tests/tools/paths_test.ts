import { assert, assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import { pathToFileURL } from "node:url";
import { eachWall, exists, link, output, UNIX } from "../support/scene.ts";

const OUTSIDE = /outside the granted folders/;

eachWall("a folder whose name only begins like the root is outside", async (scene) => {
  const client = await scene.connect([scene.folder({}, "lib")]);
  for (const sibling of ["library", "lib ", "lib'"].slice(0, UNIX ? 3 : 1)) {
    const path = scene.file(`${sibling}/x`, "private");
    assertMatch(await client.failure("read_file", { path }), OUTSIDE);
  }
});

eachWall("no tool goes through a link that leads outside", async (scene) => {
  const out = scene.folder({ "x.txt": "private" }, "out");
  const root = scene.folder({ d: link(out), f: link(`${out}/new`), "a.txt": "a" });
  const client = await scene.connect(["--write", root]);
  const edits = [{ old_text: "private", new_text: "changed" }];
  for (
    const [name, args] of [
      ["read_file", { path: "d/x.txt" }],
      ["read_files", { paths: ["d/x.txt"] }],
      ["file_info", { path: "d/x.txt" }],
      ["list_directory", { path: "d" }],
      ["find_files", { path: "d", pattern: "*" }],
      ["search_text", { path: "d", pattern: "private" }],
      ["write_file", { path: "d/new", content: "x" }],
      ["write_file", { path: "f", content: "x", mode: "overwrite" }],
      ["edit_file", { path: "d/x.txt", edits }],
      ["create_directory", { path: "d/new" }],
      ["copy_file", { source: "d/x.txt", destination: "b.txt" }],
      ["copy_file", { source: "a.txt", destination: "f" }],
      ["move_file", { source: "a.txt", destination: "d/new" }],
    ]
  ) assertMatch(await client.failure(name, args), OUTSIDE);
  assertMatch(await client.text("search_text", { pattern: "private" }), /^\[No matches\]\n/);
  assertEquals(await client.text("find_files", { pattern: "*.txt" }), "a.txt");
  assertEquals([exists(`${out}/new`), scene.read("out/x.txt")], [false, "private"]);
});

eachWall("a refusal does not tell whether an outside path exists", async (scene) => {
  const out = scene.folder({ here: "x" }, "out");
  const links = { d: link(out), "l/here": link(`${out}/here`), "l/gone": link(`${out}/gone`) };
  const client = await scene.connect([scene.folder(links)]);
  for (const folder of [out, "../out", "d", "l"]) {
    const [here, gone] = await Promise.all(
      ["here", "gone"].map((name) => client.failure("read_file", { path: `${folder}/${name}` })),
    );
    assertEquals(here.replace("/here", "/gone"), gone);
  }
});

eachWall("credentials are denied by name, by real target and in any spelling", async (scene) => {
  const denied = [".env", "app/.env.local", ".ssh/config", ".aws/credentials", ".gnupg/k", ".npmrc"]
    .concat([".netrc", ".git-credentials", "id_ed25519", "tls/site.pem", "x/.ENV", "y/.ｅnv"]);
  const files = Object.fromEntries(denied.map((name) => [name, "hidden"]));
  const root = scene.folder({ ...files, notes: link(".env"), ".env.example": "A=" });
  const client = await scene.connect([root]);
  for (const path of [...denied, "notes", "app/../.env", "missing/.env"]) {
    assertMatch(await client.failure("read_file", { path }), /built-in rule ".+"; pass --expose/);
  }
  assertEquals(await client.text("read_file", { path: ".env.example" }), "A=");
});

eachWall("a denied file leaks through no tool, resource, completion or error", async (scene) => {
  const root = scene.folder({
    ".env": "A=hidden",
    "d/payroll.csv": "hidden",
    "d/open.txt": "open",
  });
  const client = await scene.connect(["--write", root, "--deny", "PAYROLL.*"]);
  const complete = (ref, value) =>
    client.result("completion/complete", { ref, argument: { name: "path", value } });
  const seen = JSON.stringify([
    await client.text("list_directory", { depth: 5 }),
    await client.text("find_files", { pattern: "*" }),
    await client.text("search_text", { pattern: ".", regex: true }),
    await client.result("resources/list"),
    await complete({ type: "ref/prompt", name: "summarize_file" }, "d/"),
    await complete({ type: "ref/prompt", name: "summarize_file" }, "."),
    await complete({ type: "ref/resource", uri: "file://{+path}" }, `${root}/d/`),
    await client.failure("copy_file", { source: "d", destination: "e" }),
    await client.failure("move_file", { source: "d", destination: "e" }),
  ]);
  assertStringIncludes(seen, "open.txt");
  assert(!/hidden|payroll|\.env/i.test(seen), seen);
  const uri = pathToFileURL(`${root}/.env`).href;
  for (const method of ["resources/read", "resources/subscribe"]) {
    assertMatch((await client.error(method, { uri })).message, /denied/);
  }
  const prompt = { name: "summarize_file", arguments: { path: ".env" } };
  assertMatch((await client.error("prompts/get", prompt)).message, /denied/);
});

eachWall("--expose lifts a built-in rule, and --deny wins over it", async (scene) => {
  const root = scene.folder({ "a/.env": "A=1", "b/.env": "B=1", ".npmrc": "x" });
  const client = await scene.connect([root, "--expose", ".env", "--deny", "b/**"]);
  assertEquals(await client.text("read_file", { path: "a/.env" }), "A=1");
  assertMatch(await client.failure("read_file", { path: "b/.env" }), /the rule "b\/\*\*"/);
  assertMatch(await client.failure("read_file", { path: ".npmrc" }), /built-in/);
});

eachWall("a name is found in another Unicode form, and then judged", async (scene) => {
  const root = scene.folder({
    "cap 8.15\u202fPM.txt": "screenshot",
    "cafe\u0301.txt": "menu",
    "a\u00a0b": link(scene.file("out/x", "private")),
    "two\u00a0ways": "1",
    "two\u202fways": "2",
  });
  const client = await scene.connect([root]);
  assertEquals(await client.text("read_file", { path: "cap 8.15 PM.txt" }), "screenshot");
  assertEquals(await client.text("read_file", { path: "caf\u00e9.txt" }), "menu");
  assertMatch(await client.failure("read_file", { path: "a b" }), OUTSIDE);
  assertMatch(await client.failure("read_file", { path: "two ways" }), /does not exist/);
});

eachWall("roots may start at ~, hold spaces, be links or be missing", async (scene) => {
  const spaced = scene.folder({ "b.txt": "b" }, "my files");
  const linked = scene.file("alias", link(scene.folder({ "c.txt": "c" }, "real")));
  scene.folder({ "a.txt": "a" }, "n");
  const client = await scene.connect(["~/n", scene.path("gone"), spaced, linked], {
    env: { HOME: scene.base, DENO_DIR: await denoDir() },
  });
  const paths = ["a.txt", "~/n/a.txt", `${spaced}/b.txt`, `${linked}/c.txt`, "../real/c.txt"];
  const texts = await Promise.all(paths.map((path) => client.text("read_file", { path })));
  assertEquals(texts, ["a", "a", "b", "c", "c"]);
  assertMatch((await client.logged("policy")).message, /gone": it does not exist/);
});

async function denoDir() {
  return JSON.parse((await output({ command: Deno.execPath(), args: ["info", "--json"] })).stdout)
    .denoDir;
}

eachWall("a pipe, a device and a loop of links are refused at once", async (scene) => {
  const root = scene.folder({ zero: link("/dev/zero"), a: link("b"), b: link("a"), "t.txt": "x" });
  await output({ command: "mkfifo", args: [`${root}/pipe`, `${root}/.gitignore`] });
  const client = await scene.connect(["--write", root]);
  assertMatch(await client.failure("read_file", { path: "pipe" }), /not a regular file/);
  const write = { path: "pipe", content: "x", mode: "append" };
  assertMatch(await client.failure("write_file", write), /not a regular file/);
  assertMatch(await client.failure("read_file", { path: "zero" }), OUTSIDE);
  assertMatch(await client.failure("read_file", { path: "a" }), OUTSIDE);
  assertMatch(await client.failure("read_file", { path: "t.txt\0" }), /invalid character/);
  assertEquals(await client.text("search_text", { pattern: "x" }), "t.txt:1:x");
}, { only: UNIX });

for (const revision of ["2025-11-25", "2026-07-28"]) {
  eachWall(`a client's roots narrow the grant and never widen it in ${revision}`, async (scene) => {
    const root = scene.folder({ "my app/a": "a", "bare/b": "b", "other/c": "c" });
    const outside = scene.file("out/d", "d");
    const client = await scene.connect([root, "--client-roots"], {
      revision,
      capabilities: { roots: { listChanged: true } },
    });
    let uris = [
      pathToFileURL(`${root}/my app`).href,
      `${root}/bare`,
      `file://${scene.path("out")}`,
    ];
    client.answers["roots/list"] = () => ({ roots: uris.map((uri) => ({ uri })) });
    assertEquals(await client.text("read_file", { path: "a" }), "a");
    assertEquals(await client.text("read_file", { path: `${root}/bare/b` }), "b");
    for (const path of [`${root}/other/c`, outside]) {
      assertMatch(await client.failure("read_file", { path }), OUTSIDE);
    }
    uris = [pathToFileURL(scene.base).href];
    client.send({ method: "notifications/roots/list_changed" });
    assertEquals(await client.text("read_file", { path: `${root}/other/c` }), "c");
    assertMatch(await client.failure("read_file", { path: outside }), OUTSIDE);
  });
}

eachWall("a deny rule may start with the name of its granted folder", async (scene) => {
  const root = scene.folder({ "a/x": "", "b/x": "", "c/x": "open", "c/a/x": "open" }, "my/notes");
  const client = await scene.connect([root, "--deny", "notes/a", "--deny", "./my/Notes/b/**"]);
  for (const path of ["a/x", "b/x"]) {
    assertMatch(await client.failure("read_file", { path }), /denied by the rule/);
  }
  assertEquals(await client.text("search_text", { pattern: "open" }), "c/a/x:1:open\nc/x:1:open");
});

eachWall("a path that repeats its folder's name is told where paths start", async (scene) => {
  const client = await scene.connect([scene.folder({ a: "" }), "--write", scene.folder({}, "out")]);
  assertMatch(await client.failure("read_file", { path: "root/a" }), /leave out "root"/);
  assertMatch(
    await client.failure("write_file", { path: "a", content: "", mode: "append" }),
    /read-only; give a full path in ".*out"/,
  );
});

eachWall("a path that ends in a slash never becomes a file", async (scene) => {
  const client = await scene.connect(["--write", scene.folder({ a: "", "b/c": "" })]);
  for (const tool of ["move_file", "copy_file"]) {
    assertMatch(await client.failure(tool, { source: "a", destination: "new/" }), /names a folder/);
  }
  assertMatch(await client.failure("write_file", { path: "new/", content: "" }), /names a folder/);
  await client.text("move_file", { source: "b", destination: "new/" });
  assertEquals(scene.read("root/new/c"), "");
});
