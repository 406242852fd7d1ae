import { assert, assertEquals, assertMatch } from "@std/assert";
import { pathToFileURL } from "node:url";
import { maskSecrets } from "../../lib/secrets/find.ts";
import { certificates } from "../support/certificate.ts";
import { pagesOf } from "../support/pages.ts";
import { textOf } from "../support/peer.ts";
import { bytes, PNG, SECRET, utf16le } from "../support/samples.ts";
import { eachWall } from "../support/scene.ts";

const MASK = "[masked:github-token]";
const noise = (length) => "Zq8".repeat(length).slice(0, length);

Deno.test("well-known secrets are masked, and what is around them stays", () => {
  for (
    const [before, secret, after = ""] of [
      ["id=", `AKIA${noise(16).toUpperCase()}`],
      ["aws_secret_access_key = ", noise(40)],
      ["key=", `AIza${noise(35)}`],
      ["token: ", SECRET],
      ["token: ", `glpat-${noise(20)}`],
      ["token: ", `xoxb-1234-${noise(24)}`],
      ["Bearer ", `sk-ant-${noise(40)}`],
      ['"', `sk-${noise(48)}`, '"'],
      ["postgres://me:", "p@ss", "@db/app"],
    ]
  ) {
    assertEquals(
      maskSecrets(before + secret + after).replace(/\[masked:[a-z-]+\]/, "*"),
      `${before}*${after}`,
    );
  }
});

Deno.test("what only resembles a secret is left alone", () => {
  for (
    const text of [
      `task-${noise(40)}`,
      "https://example.com:8080/a@b",
      "postgres://me:${PASSWORD}@db",
      'if (line === "-----BEGIN PRIVATE KEY-----") return;',
      "commit 4b825dc642cb6eb9a060e54bf8d69288fbee4904",
    ]
  ) assertEquals(maskSecrets(text), text);
});

eachWall("a secret leaves by no tool, resource or prompt, whatever the page", async (scene) => {
  const { key } = certificates();
  const line = `token = ${SECRET}\n`;
  const notebook = JSON.stringify({ nbformat: 4, cells: [{ cell_type: "code", source: line }] });
  const files = { a: line, b: utf16le(`\ufeff${line}`), "c.ipynb": notebook, d: bytes(PNG, line) };
  const root = scene.folder({ ...files, pem: key, json: JSON.stringify({ key }) });
  const client = await scene.connect(["--write", root]);
  const paths = [...Object.keys(files), "pem", "json"];
  const edits = [{ old_text: "token =", new_text: "key =" }];
  const seen = JSON.stringify([
    ...await Promise.all(paths.map((path) => client.call("read_file", { path }))),
    await client.text("read_files", { paths }),
    await client.text("read_file", { path: "a", column: 20 }),
    await pagesOf(client, "read_file", { path: "pem", limit: 1 }),
    await client.text("search_text", { pattern: ".", regex: true }),
    await client.text("edit_file", { path: "a", edits, dry_run: true }),
    await client.failure("edit_file", { path: "a", edits: [{ old_text: "token=", new_text: "" }] }),
    await client.result("resources/read", { uri: pathToFileURL(`${root}/a`).href }),
    await client.result("prompts/get", { name: "summarize_file", arguments: { path: "a" } }),
  ]);
  assert(seen.includes(`token = ${MASK}`) && !seen.includes('"image"'));
  for (const part of [SECRET.slice(-9), ...key.split("\n").slice(1, -2)]) {
    assert(!seen.includes(part), seen);
  }
});

eachWall("neither a search nor an edit can guess a masked value", async (scene) => {
  const client = await scene.connect(["--write", scene.folder({ a: `token = ${SECRET}\n` })]);
  const probes = (guess) =>
    Promise.all([
      client.call("search_text", { pattern: guess }),
      client.call("search_text", { pattern: `= ${guess}.`, regex: true }),
      client.call("edit_file", {
        path: "a",
        edits: [{ old_text: guess, new_text: "" }],
        dry_run: true,
      }),
    ]).then((results) => results.map(textOf));
  assertEquals(await probes("ghp_Zq"), await probes("ghp_Zx"));
});

eachWall("a write never puts a mask in the place of a secret, or uncovers one", async (scene) => {
  const text = `a = 1\ntoken = ${SECRET}\nurl = https://me:hunter2@host\n`;
  const client = await scene.connect(["--write", scene.folder({ a: text })]);
  const content = await client.text("read_file", { path: "a" });
  const edit = (
    old_text,
    new_text,
  ) => ["edit_file", { path: "a", edits: [{ old_text, new_text }] }];
  assertMatch(
    await client.failure("write_file", { path: "a", content, mode: "overwrite" }),
    /marker/,
  );
  assertMatch(await client.failure(...edit(`token = ${MASK}`, `key = ${MASK}`)), /marker/);
  assertMatch(await client.failure(...edit("https://", "")), /would uncover/);
  await client.text(...edit("a = 1", "a = 2"));
  assertEquals(scene.read("root/a"), text.replace("1", "2"));
});

eachWall("the policy can turn masking off", async (scene) => {
  const client = await scene.connect([
    scene.folder({ a: SECRET }),
    "--policy",
    scene.policy({ maskSecrets: false }),
  ]);
  assertEquals(await client.text("read_file", { path: "a" }), SECRET);
});
