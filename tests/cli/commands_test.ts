import { assert, assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import { OPTIONS } from "../../lib/cli/options.ts";
import { DENO_ENV, eachWall, link, LINUX, output, PROJECT, test, UNIX } from "../support/scene.ts";
import { duckDuckGoPage, results } from "../support/search_pages.ts";
import manifest from "../../deno.json" with { type: "json" };

const MAIN = `${PROJECT}/main.ts`;

eachWall("--version and --help", async (scene) => {
  assertEquals((await scene.run(["--version"])).stdout, `mcp-secure-local ${manifest.version}\n`);
  const { code, stdout } = await scene.run(["--help"]);
  assertEquals([code, Object.keys(OPTIONS).filter((name) => !stdout.includes(`--${name} `))], [
    0,
    [],
  ]);
});

eachWall("bad usage exits 2 and names the fix", async (scene) => {
  for (
    const [args, advice] of [
      [["--wirte", "a"], 'did you mean "--write"?'],
      [["--allow-read"], "Deno's own flags go before"],
      [["--read"], "give it a DIR"],
      [["--client-roots=false"], "takes no value"],
      [["--rate-limit", "many"], "Cannot use --rate-limit"],
      [["--fetch", "https://a.example/"], "no scheme or path"],
      [["--search", "google"], "duckduckgo"],
      [["call", "read_fil"], 'did you mean "read_file"?'],
      [["call"], "name a tool"],
      [["call", "read_file", "path", "a"], "key=value"],
      [["explian"], 'did you mean "explain"?'],
      [["config", "claude"], "claude-desktop"],
      [["audit", "erase", "a"], "audit show FILE"],
    ]
  ) {
    const { code, stdout, stderr } = await scene.run(args);
    assertEquals([code, stdout], [2, ""], stderr);
    assertStringIncludes(stderr, advice);
  }
});

eachWall("call prints a result, or a failure with exit code 1", async (scene) => {
  scene.folder({ "a=b": "1\n2\n", "007": "x" });
  const call = (...words) => scene.run(["call", ...words, "--read", "root"]);
  assertEquals(await call("read_file", "path=a=b", "offset=-1"), {
    code: 0,
    stdout: "2\n",
    stderr: "",
  });
  assertMatch(
    (await call("read_files", "paths=a=b", "paths=007")).stdout,
    /a=b <==\n1[^]*007 <==\nx/,
  );
  for (const words of [["read_file", "path=../x"], ["write_file", "path=a", "content="]]) {
    const { code, stdout, stderr } = await call(...words);
    assertEquals([code, stdout], [1, ""]);
    assertMatch(stderr, /^Cannot .*--(?:read|write) DIR.*\n$/);
  }
});

eachWall("explain gives the verdict on a path or a URL, and its rule", async (scene) => {
  scene.folder({ a: "", notes: link(".env"), ".env": "" });
  const { url } = scene.mock({});
  for (
    const [target, code, expected] of [
      ["a", 0, /^Allowed: reading .*\nRule: inside .*\nWriting: not allowed/],
      ["root/a", 0, /^Allowed: reading "[^,]*root.a"\n/],
      ["notes", 1, /^Refused: .*\nRule: built-in deny \.env\n$/],
      [scene.base, 1, /Rule: outside roots/],
      ["https://a.site.test/x", 0, /Rule: --fetch \*\.site\.test/],
      ["https://other.test/", 1, /pass --fetch other\.test.*\nRule: host not granted/],
    ]
  ) {
    const result = await scene.run([
      "explain",
      target,
      "--read",
      "root",
      "--search-url",
      url,
      "--fetch",
      "*.site.test",
    ]);
    assertMatch(result.stdout, expected);
    assertEquals(result.code, code);
  }
});

for (const mode of [[], ["--isolate"]]) {
  test(`the command that explain ${mode} prints is enough, and asks for no more`, async (scene) => {
    const root = scene.folder({ a: "text" }, "my, files");
    const search = scene.mock(() => duckDuckGoPage(results(1)));
    const args = ["--write", root, "--search-url", search.url, "--audit", "logs/audit", ...mode];
    const { stdout } = await output(scene.deno(["-A", MAIN, "explain", ...args]));
    const command = stdout.trimEnd().split("\n").at(-1).replace(
      "deno",
      `exec '${Deno.execPath()}'`,
    );
    assertStringIncludes(command, ` --allow-net=${search.host} `);
    const client = await scene.adopt({
      command: "sh",
      args: ["-c", command],
      env: DENO_ENV,
      cwd: "/",
    }).begin();
    await client.text("copy_file", { source: "a", destination: "b" });
    assertMatch(await client.text("web_search", { query: "q" }), /Title 1/);
    await client.finish();
    assertEquals(client.stderr, []);
  }, { only: UNIX });
}

eachWall("config prints what starts the same server from anywhere", async (scene) => {
  scene.folder({ a: "text", b: "" });
  const config = (client) => scene.run(["config", client, "root", "--deny", "b"]);
  const keys = {
    "claude-desktop": "mcpServers",
    "claude-code": "mcpServers",
    cursor: "mcpServers",
    gemini: "mcpServers",
  };
  let launch;
  for (const [client, key] of Object.entries({ ...keys, vscode: "servers" })) {
    const { stdout, stderr } = await config(client);
    assertMatch(stderr, /^Merge this into .*\.json/);
    launch = JSON.parse(stdout)[key]["mcp-secure-local"];
  }
  assertEquals((await config("codex")).stdout.replaceAll('", "', '","').split("\n").slice(0, 3), [
    "[mcp_servers.mcp-secure-local]",
    `command = ${JSON.stringify(launch.command)}`,
    `args = ${JSON.stringify(launch.args)}`,
  ]);
  const client = await scene.adopt({ ...launch, env: DENO_ENV, cwd: "/" }).begin();
  assertEquals(await client.text("find_files", { pattern: "*" }), "a");
  assertEquals([...Deno.readDirSync(scene.base)].map(({ name }) => name), ["root"]);
});

test("a missing permission leaves its tools out, and one line names the flag", async (scene) => {
  const root = scene.folder();
  const { url, host } = scene.mock({});
  const args = [`--allow-read=${root}`, MAIN, "--write", root, "--search-url", url];
  const client = await scene.adopt(scene.deno(args)).begin();
  assertEquals(
    (await client.toolNames()).filter((name) => /^(?:read_file|write_file|web_search)$/.test(name)),
    ["read_file"],
  );
  await client.finish();
  assertEquals(client.logs.map(({ message }) => message.match(/--allow-\S+/)[0]), [
    `--allow-write=${root}`,
    `--allow-net=${host}`,
  ]);
});

test("blanket permissions get one warning, unless the server isolates itself", async (scene) => {
  const stderrOf = async (...args) =>
    (await output(scene.deno(["-A", MAIN, scene.folder(), "--offline", ...args]))).stderr;
  assertMatch(await stderrOf(), /^\{.*"blanket_permissions".*--isolate.*\}\n$/);
  assertEquals(await stderrOf("--isolate"), "");
});

eachWall("at a terminal the server says what it waits for and what it grants", async (scene) => {
  const { command, args, env } = scene.launch([scene.folder()]);
  const line = [command, ...args].map((word) => `'${word}'`).join(" ");
  const { stdout } = await output({
    command: "script",
    args: ["-qec", line, "/dev/null"],
    env: { PATH: Deno.env.get("PATH"), ...env },
  });
  assert(stdout.includes("is waiting for an MCP client on stdin"), stdout);
  assertStringIncludes(stdout, `Read: ${scene.path("root")}`);
}, { only: LINUX });

eachWall("explain names --offline as the reason to refuse a URL", async (scene) => {
  const { url, host } = scene.mock({});
  assertMatch((await scene.run(["explain", url, "--fetch", host])).stdout, /Rule: offline/);
});

test("the printed command knows the home folder, if a grant lies in it", async (scene) => {
  const info = await output({ command: Deno.execPath(), args: ["info", "--json"] });
  const env = {
    HOME: scene.base,
    USERPROFILE: scene.base,
    DENO_DIR: JSON.parse(info.stdout).denoDir,
  };
  const root = scene.folder({ a: "text" });
  const { stdout } = await scene.run(["config", "cursor", root], { env });
  const launch = JSON.parse(stdout).mcpServers["mcp-secure-local"];
  const client = await scene.adopt({ ...launch, env: { ...DENO_ENV, ...env } }).begin();
  assertEquals(await client.text("read_file", { path: "~/root/a" }), "text");
});
