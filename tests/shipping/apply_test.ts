import { assert, assertEquals, assertMatch, assertStringIncludes, assertThrows } from "@std/assert";
import { parse as parseToml } from "smol-toml";
import { json } from "../../lib/cli/clients/json.ts";
import { mergeEntry } from "../../lib/cli/clients/merge.ts";
import { toml } from "../../lib/cli/clients/toml.ts";
import {
  DENO_ENV,
  eachWall,
  exists,
  link,
  LINUX,
  output,
  PROJECT,
  test,
  UNIX,
} from "../support/scene.ts";

const NAME = "mcp-secure-local";
const value = { command: "c", args: ["a"], env: { A: "1" } };
const intoJson = (text) =>
  mergeEntry(text, { syntax: json, entry: { path: ["s", "us"], value: { command: "c" } } });
const intoToml = (text) => mergeEntry(text, { syntax: toml, entry: { path: ["s", "us"], value } });

function assertMerges(merge, cases) {
  for (const [before, after] of cases) {
    assertEquals(merge(before), after);
    assertEquals(merge(after), after);
    const asNotepad = (text) => `\ufeff${text.replaceAll("\n", "\r\n")}`;
    if (before.includes("\n")) assertEquals(merge(asNotepad(before)), asNotepad(after));
  }
}

Deno.test("a JSON file keeps its comments, layout and other values", () => {
  const whole = '{\n  "s": {\n    "us": {\n      "command": "c"\n    }\n  }\n}\n';
  assertMerges(intoJson, [
    ["", whole],
    ["{}\n", whole],
    ['{"n":12345678901234567890.0}', '{"n":12345678901234567890.0, "s": {"us":{"command":"c"}}}'],
    [
      '// top\n{\n\t"a": "}//", // why\n\t"s": {\n\t\t"b": [1, {}] // last\n\t}\n}',
      '// top\n{\n\t"a": "}//", // why\n\t"s": {\n\t\t"b": [1, {}], // last\n\t\t"us": {\n\t\t\t"command": "c"\n\t\t}\n\t}\n}',
    ],
    [
      '{\n    "s": {\n        /* none */\n    },\n}',
      '{\n    "s": {\n        /* none */\n        "us": {\n            "command": "c"\n        }\n    },\n}',
    ],
    [
      '{\n  "s": {\n    "us": { "command": "old" /* mine */, "env": { "KEY": "k" }, },\n  }\n}',
      '{\n  "s": {\n    "us": { "command": "c" /* mine */, "env": { "KEY": "k" }, },\n  }\n}',
    ],
    ['{ "s": { "us": { "x": 1, } } }', '{ "s": { "us": { "x": 1, "command": "c", } } }'],
    ['{"s":{"us":{"x":1 // y\n}}}', '{"s":{"us":{"x":1, // y\n"command": "c"\n}}}'],
    ['{"s":1,"\\u0073":{"us":{"command":0}}}', '{"s":1,"\\u0073":{"us":{"command":"c"}}}'],
  ]);
});

Deno.test("a TOML file keeps its comments, layout and other values", () => {
  const table = '[s.us]\ncommand = "c"\nargs = ["a"]\nenv = { A = "1" }\n';
  const decoy = 'note = """\n[s.us]\ncommand = "x"\n"""\nat = 2026-01-02\nbig = 9007199254740993';
  assertMerges(intoToml, [
    ["\n", table],
    [decoy, `${decoy}\n\n${table}`],
    ['[s.other] # theirs\ncommand = "o"\n', `[s.other] # theirs\ncommand = "o"\n\n${table}`],
    [
      '[s."us"]\ncommand = \'#old\' # mine\nargs = [\n  "b", # why\n]\n\n# Next\n[t]\nargs = 1\n',
      '[s."us"]\ncommand = "c" # mine\nargs = ["a"]\nenv = { A = "1" }\n\n# Next\n[t]\nargs = 1\n',
    ],
    [
      '[s.us]\nargs = ["a"]\n\n[s.us.env]\nKEY = "k"\n',
      '[s.us]\nargs = ["a"]\ncommand = "c"\n\n[s.us.env]\nKEY = "k"\nA = "1"\n',
    ],
    [
      '[s]\nus.command = "c"\nus.env = { KEY = "k" }\nz.command = "z"',
      '[s]\nus.command = "c"\nus.env = { KEY = "k", A = "1" }\nus.args = ["a"]\nz.command = "z"',
    ],
    [
      's = { z = { command = "z" } }',
      's = { z = { command = "z" }, us = { command = "c", args = ["a"], env = { A = "1" } } }',
    ],
  ]);
  const orphan = intoToml('[s.us.env]\nKEY = "k"\n');
  assertEquals(JSON.parse(JSON.stringify(parseToml(orphan).s.us)), {
    ...value,
    env: { KEY: "k", A: "1" },
  });
});

Deno.test("a file that cannot be merged into is refused, with the cause", () => {
  for (
    const [merge, text, cause] of [
      [intoJson, '{"a": 1', "does not parse"],
      [intoJson, '{"a": "C:\\Users"}', "does not parse"],
      [intoJson, "[]", "its content is not a set"],
      [intoJson, '{"s": []}', '"s" is not a set'],
      [intoJson, '{"s": {"us": {"url": "http://localhost"}}}', "connects to a URL"],
      [intoToml, 'a = 1\nkey = "secret', "on line 2"],
      [intoToml, "[s.us]\n[s.us]", "does not parse"],
      [intoToml, "[[s]]", '"s" is not a set'],
    ]
  ) {
    const { message } = assertThrows(() => merge(text), Error, cause);
    assert(!message.includes("secret"), message);
  }
});

/** Runs `config --apply` as a person whose home is in the scene. */
function apply(scene, [client, ...options], variables = {}) {
  const home = scene.path("home");
  const env = { ...variables, HOME: home, USERPROFILE: home, DENO_DIR: DENO_CACHE };
  for (const name of ["XDG_CONFIG_HOME", "APPDATA"]) env[name] ??= "";
  return scene.run(["config", client, scene.folder(), ...options, "--apply"], { env });
}

const DENO_CACHE = JSON.parse(
  (await output({ command: Deno.execPath(), args: ["info", "--json"] })).stdout,
).denoDir;

test("--apply creates each client's file, with the entry that is printed", async (scene) => {
  const files = {
    "claude-desktop": "home/.config/Claude/claude_desktop_config.json",
    "claude-code": ".mcp.json",
    "cursor": "home/.cursor/mcp.json",
    "vscode": ".vscode/mcp.json",
    "codex": "home/.codex/config.toml",
    "gemini": "home/.gemini/settings.json",
    "opencode": "home/.config/opencode/opencode.json",
  };
  await Promise.all(
    Object.entries(files).map(async ([client, file]) => {
      const { stdout } = await apply(scene, [client]);
      assertEquals(stdout, `Created ${scene.path(file)}. Restart the client.\n`);
      assertEquals(scene.read(file), (await scene.run(["config", client, scene.folder()])).stdout);
    }),
  );
  const { command: [command, ...args], environment } =
    JSON.parse(scene.read(files.opencode)).mcp[NAME];
  scene.file("root/a.txt", "hello");
  const client = await scene.adopt({ command, args, env: { ...DENO_ENV, ...environment } }).begin();
  assertEquals(await client.text("read_file", { path: "a.txt" }), "hello");
  assertEquals(parseToml(scene.read(files.codex)).mcp_servers[NAME].required, true);
}, { only: LINUX });

eachWall("--apply keeps a link, the mode and every earlier version", async (scene) => {
  const original = '# Mine\nmodel = "m"\n';
  const real = scene.file("dotfiles/codex.toml", original);
  Deno.chmodSync(real, 0o600);
  const file = scene.file("codex/config.toml", link(real));
  const run = (...options) => apply(scene, ["codex", ...options], { CODEX_HOME: "codex" });

  assertStringIncludes((await run()).stdout, `kept a copy as ${file}.bak.`);
  const first = scene.read("dotfiles/codex.toml");
  assert(first.startsWith(`${original}\n[mcp_servers.${NAME}]\n`), first);
  assertMatch((await run()).stdout, /already has this entry/);
  assertMatch((await run("--write", scene.folder())).stderr, /default_tools_approval_mode/);

  assertEquals(scene.read("codex/config.toml.bak"), original);
  assertEquals(scene.read("codex/config.toml.2.bak"), first);
  assertMatch(scene.read("dotfiles/codex.toml"), /"--write"/);
  assert(Deno.lstatSync(file).isSymlink);
  for (const path of [real, `${file}.bak`]) assertEquals(Deno.statSync(path).mode & 0o777, 0o600);
}, { only: UNIX });

test("--apply leaves a file that it cannot read as it is", async (scene) => {
  for (const [content, cause] of [["{ broken", /does not parse/], ["{\0}\0", /not UTF-8/]]) {
    const file = scene.file("home/.config/opencode/opencode.jsonc", content);
    const { code, stdout, stderr } = await apply(scene, ["opencode"]);
    assertEquals([code, stdout], [1, ""]);
    assertMatch(stderr, cause);
    assertEquals(Deno.readTextFileSync(file), content);
    assertEquals([...Deno.readDirSync(scene.path("home/.config/opencode"))].length, 1);
  }
});

test("--apply names the permissions that it lacks", async (scene) => {
  const args = [`${PROJECT}/main.ts`, "config", "vscode", "--offline", "--apply"];
  const { code, stderr } = await output(scene.deno(args));
  assertEquals(code, 1);
  assertStringIncludes(stderr, `--allow-write=${scene.path(".vscode")}`);
  assert(!exists(scene.path(".vscode")));
});
