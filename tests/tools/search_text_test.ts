import { assert, assertEquals, assertMatch } from "@std/assert";
import { cpSync } from "node:fs";
import { pagesOf } from "../support/pages.ts";
import { pause } from "../support/peer.ts";
import { bytes, numbered } from "../support/samples.ts";
import { eachWall, LINUX, output, PROJECT } from "../support/scene.ts";

eachWall("a search is literal, unless told otherwise", async (scene) => {
  const root = scene.folder({
    "a.md": "one\na.c\nabc\nÉCOLE\nfive\n",
    "b.txt": "a.c",
    "c.bin": bytes("a.c", [0, 1, 2, 0, 0, 3]),
  });
  const client = await scene.connect([root]);
  const search = (pattern, args) => client.text("search_text", { pattern, ...args });
  assertEquals(await search("a.c"), "a.md:2:a.c\nb.txt:1:a.c");
  assertEquals(await search("a.c", { glob: "!*.md" }), "b.txt:1:a.c");
  assertEquals(await search("^a.c$", { regex: true, glob: "*.md" }), "a.md:2:a.c\na.md:3:abc");
  assertMatch(await search("école"), /^\[No exact match.*\]\na\.md:4:ÉCOLE$/);
  assertEquals(
    await search("école", { ignore_case: true, context: 1 }),
    "a.md-3-abc\na.md:4:ÉCOLE\na.md-5-five",
  );
  assertMatch(await client.failure("search_text", { pattern: "(", regex: true }), /is invalid/);
  assertMatch(await client.failure("search_text", { pattern: "a", path: "c.bin" }), /not a text/);
});

eachWall("a literal is found wherever it lies in a large file", async (scene) => {
  // Files are read in pieces whose sizes are powers of two.
  const files = Object.fromEntries(
    [-7, -6, -3, -1, 0].map((shift) => [`at${shift}`, `${"\n".repeat(2 ** 18 + shift)}aaBaab!`]),
  );
  const client = await scene.connect([scene.folder({ ...files, none: "aaBaab ".repeat(1e5) })]);
  for (const query of [{ pattern: "aaBaab!" }, { pattern: "AAbAAB!", ignore_case: true }]) {
    const hits = (await client.text("search_text", query)).split("\n");
    assertEquals(hits.map((hit) => hit.split(":")[0]), Object.keys(files).sort());
  }
});

eachWall("the hits in a real tree are those of git grep", async (scene) => {
  const root = scene.folder({
    ".gitignore":
      "/lib/cli/*\n!/lib/cli/[a-e]*.ts\nhtml/\n*.log\n**/http/se*\n\\#draft\ntrailing  \n",
    "lib/policy/.gitignore": "resolve*\n!resolve_web.ts\n/glob.ts\n!kept.log\n",
    "lib/policy/kept.log": "export const",
    "lib/dropped.log": "export const",
    "lib/html": "export const in a file, which a rule for folders leaves",
    "#draft": "export const",
    "trailing": "export const",
  });
  for (const name of ["lib", "tools"]) {
    cpSync(`${PROJECT}/${name}`, `${root}/${name}`, { recursive: true });
  }
  const git = (...args) =>
    output({ command: "git", args: ["-c", "core.excludesFile=", ...args], cwd: root });
  await git("init");
  scene.file("root/.git/info/exclude", "tools/web_*\n");
  const client = await scene.connect([root]);
  for (
    const [flags, query] of [
      ["-F", { pattern: "export const" }],
      ["-Fi", { pattern: "FAILURE(", ignore_case: true }],
      ["-E", { pattern: "^import (type )?\\{ [A-Z]", regex: true }],
    ]
  ) {
    const { stdout } = await git("grep", "--untracked", "-n", flags, query.pattern);
    const expected = stdout.trimEnd().split("\n").sort();
    assert(expected.length > 30);
    const pages = await pagesOf(client, "search_text", query);
    assertEquals(pages.join("\n").split("\n").sort(), expected);
  }
});

eachWall("a hit in a line of 3 MB is trimmed, and says where it is", async (scene) => {
  const root = scene.folder({ "a.js": `${"x".repeat(2_000_000)}needle${"y".repeat(1_000_000)}` });
  const client = await scene.connect([root]);
  const hit = await client.text("search_text", { pattern: "needle" });
  const [, column] = hit.match(/^a\.js:1:\[column (\d+)\] …x{100}needley{194}…$/);
  const page = await client.text("read_file", { path: "a.js", column: Number(column) });
  assertMatch(page, /\]\nx{100}needle/);
});

eachWall("a regular expression that explodes is stopped", async (scene) => {
  const client = await scene.connect([scene.folder({ z: "z".repeat(40) })]);
  const search = client.failure("search_text", { pattern: "(z+z+)+!", regex: true, path: "z" });
  assertEquals(await client.result("ping"), {});
  assertMatch(await search, /takes too long/);
  const running = () =>
    [...Deno.readDirSync(`/proc/${client.process.pid}/task`)].filter(({ name }) =>
      /\) R /.test(Deno.readTextFileSync(`/proc/${client.process.pid}/task/${name}/stat`))
    );
  for (let tries = 0; LINUX && running().length > 0; tries++) {
    assert(tries < 200, "A thread keeps spinning");
    await pause(50);
  }
});

/** A search that takes far longer than any test waits: each link is the same large file. */
function endlessTree(scene) {
  const first = scene.file("root/0", numbered(400_000));
  for (let at = 1; at < 900; at++) Deno.linkSync(first, scene.path(`root/${at}`));
  return scene.folder({ small: "small" });
}

eachWall(
  "a long search reports progress, lets other calls by, and can be cancelled",
  async (scene) => {
    const client = await scene.connect([endlessTree(scene)]);
    const search = { name: "search_text", arguments: { pattern: "\\bq", regex: true } };
    client.send({
      id: 1,
      method: "tools/call",
      params: { ...search, _meta: { progressToken: "p" } },
    });
    assertEquals((await client.take("notifications/progress")).params.progressToken, "p");
    assertEquals(await client.text("read_file", { path: "small" }), "small");
    client.send({ method: "notifications/cancelled", params: { requestId: 1 } });
    assertEquals((await client.finish()).code, 0);
    assertEquals(client.heard.filter(({ id }) => id === 1), []);
  },
);

eachWall("a search that runs out of time returns what it has", async (scene) => {
  const policy = scene.policy({ limits: { callSeconds: 3 } });
  const client = await scene.connect([endlessTree(scene), "--policy", policy]);
  assertMatch(
    await client.text("search_text", { pattern: "^line 1$", regex: true }),
    /^\[Cut: continue with from=".+"\]\n0:1:line 1/,
  );
});
