/** What is different on Windows. `.ci/run` runs this under Wine. */

import { assertEquals, assertMatch } from "@std/assert";
import { pathToFileURL } from "node:url";
import { DENO_ENV, eachWall, output, PROJECT, test, UNIX } from "../support/scene.ts";
import { dayFolder, OPTIONS, useEveryTool } from "./every_tool.ts";

const windows = { only: !UNIX };

eachWall("every file tool works with Windows paths", async (scene) => {
  const root = dayFolder(scene);
  const client = await scene.connect(["--write", root, ...OPTIONS]);
  const plan = `${root}\\Notes\\Café plan.md`;
  const spellings = [
    plan.replaceAll("\\", "/"),
    plan.replace(/^./, (drive) => drive.toLowerCase()),
    plan.replace("My Files\\Notes", "MY FILES\\notes"),
    pathToFileURL(plan).href,
    ".\\Notes\\..\\Notes/Café plan.md",
  ];
  for (const path of spellings) assertMatch(await client.text("read_file", { path }), /oat milk/);

  scene.file("outside.txt", "private");
  for (
    const [path, cause] of [
      ["Notes\\.ENV", /denied/],
      ["Notes\\.env.", /dot or a space|denied/],
      ["Notes\\.env::$DATA", /data streams/],
      ["..\\outside.txt", /outside/],
      [`\\\\?\\${plan}`, /device paths/],
      ["Notes\\NUL.txt", /names a device/],
      ["C:outside.txt", /needs a slash/],
    ]
  ) assertMatch(await client.failure("read_file", { path }), cause);

  await useEveryTool(client, root);
  assertEquals((await client.finish()).code, 0);
}, windows);

test("config --apply writes in APPDATA a command that serves", async (scene) => {
  const root = dayFolder(scene);
  const env = { APPDATA: scene.path("Roaming") };
  const applied = await scene.run(["config", "claude-desktop", "--write", root, "--apply"], {
    env,
  });
  assertEquals(applied.code, 0, applied.stderr);
  const { mcpServers } = JSON.parse(scene.read("Roaming/Claude/claude_desktop_config.json"));
  const client = await scene.adopt({ ...mcpServers["mcp-secure-local"], env: DENO_ENV }).begin();
  await client.text("write_file", { path: "Notes\\new.txt", content: "new" });
  await client.finish();
  assertEquals([scene.read("My Files/Notes/new.txt"), client.stderr], ["new", []]);
}, windows);

test("a network share is left out, with the way to reach it", async (scene) => {
  // Deno refuses by the path's form, so no share is asked.
  const args = ["--allow-read", `${PROJECT}/main.ts`, "\\\\localhost\\share\\docs", "--offline"];
  const { stderr } = await output(scene.deno(args));
  assertMatch(stderr, /Cannot serve the folder .*network share/);
}, windows);

test("every file tool works in OneDrive, where Deno calls each file a link", async (scene) => {
  const root = dayFolder(scene);
  const preload = new URL("reparse_points.ts", import.meta.url).href;
  const launch = scene.launch(["--write", root, ...OPTIONS]);
  const client = await scene.adopt({
    ...launch,
    args: launch.args.toSpliced(1, 0, `--preload=${preload}`),
  }).begin();
  await useEveryTool(client, root);
  await client.finish();
}, { wall: "in-process" });
