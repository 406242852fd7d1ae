import { assert, assertEquals, assertMatch } from "@std/assert";
import { delimiter, dirname } from "node:path";
import { DENO_ENV, exists, fixture, output, PROJECT, test, UNIX } from "../support/scene.ts";
import { html } from "../support/search_pages.ts";
import { tourFiles, tourFolder } from "./tour.ts";

async function install(root) {
  const env = { ...DENO_ENV, DENO_INSTALL_ROOT: root };
  const args = ["task", "install"];
  const { code, stderr } = await output({ command: Deno.execPath(), args, env, cwd: PROJECT });
  assertEquals(code, 0, stderr);
}

test("the installed command works from any folder, and is always isolated", async (scene) => {
  await install(scene.path("my tools"));
  // Installing again replaces the last version, under either spelling of the root.
  const stale = scene.file("my tools/lib/mcp-secure-local/stale.js", "");
  await install(scene.path("my tools/bin"));
  assert(!exists(stale));

  // Another project's settings must not matter.
  const cwd = scene.folder({ "r.pdf": fixture("report.pdf"), "deno.json": "{ broken" });
  const command = scene.path(`my tools/bin/mcp-secure-local${UNIX ? "" : ".cmd"}`);
  // The command looks for `deno` on the PATH.
  const env = {
    ...DENO_ENV,
    PATH: dirname(Deno.execPath()) + delimiter + Deno.env.get("PATH"),
    XDG_STATE_HOME: scene.stateHome,
  };
  async function printed(...args) {
    const { code, stdout, stderr } = await output({ command, args, env, cwd });
    assertEquals(code, 0, stderr);
    return stdout;
  }

  const log = scene.path("audit.jsonl");
  assertMatch(
    await printed("call", "read_file", "path=r.pdf", ".", "--offline", "--audit", log),
    /Quarterly report/,
  );
  assertMatch(await printed("audit", "show", log), /read_file/);
  assertMatch(await printed("audit", "verify", log), /\b1 record/);
  assertMatch(await printed("explain", "--offline"), /file tools run in a worker/);

  assertMatch(Deno.readTextFileSync(command), /DENO_NO_UPDATE_CHECK=1.*\n.*--isolate/);
  const args = ["--write", tourFolder(scene), "--offline"];
  await tourFiles(await scene.adopt({ command, args, env, cwd }).begin());

  const site = scene.mock({ "/": () => html("<h1>Welcome</h1>") });
  const options = [".", "--search-url", site.url, "--fetch", site.host];
  const { mcpServers } = JSON.parse(await printed("config", "claude-desktop", ...options));
  const configured = mcpServers["mcp-secure-local"];
  assert(configured.args.includes("--isolate"));
  for (const launch of [{ command, args: options, cwd }, { ...configured, cwd: scene.base }]) {
    const client = await scene.adopt({ ...launch, env }).begin();
    assertMatch(await client.text("read_file", { path: "r.pdf" }), /Quarterly report/);
    assertMatch(await client.text("web_fetch", { url: site.url }), /# Welcome/);
    await client.failure("read_file", { path: log });
    assertEquals((await client.finish()).code, 0);
  }
});
