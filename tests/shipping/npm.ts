/** The npm package, as a person with only Node gets it: `deno task test:npm`. It asks the registry. */

import { assert, assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { NAME, VERSION } from "../../lib/base/product.ts";
import { run } from "../../scripts/command.ts";
import { exists, output, PROJECT, Scene, UNIX } from "../support/scene.ts";
import { tourFiles, tourFolder } from "./tour.ts";

const PROGRAMS = ["node", "npm", "npx", "git", "sh", "env", "basename", "sed", "uname"];

/** This machine's settings for the registry, with no Deno and with empty caches. */
async function newUser(scene) {
  const bin = scene.folder({}, "bin");
  const found = await run([
    "sh",
    "-c",
    'for one; do command -v "$one"; done; true',
    "-",
    ...PROGRAMS,
  ]);
  for (const path of found.trim().split("\n")) {
    Deno.symlinkSync(path, join(bin, path.split("/").at(-1)));
  }
  const kept = Object.entries(Deno.env.toObject())
    .filter(([name]) => !/^(?:DENO_|npm_(?!config_registry))/.test(name));
  return {
    ...Object.fromEntries(kept),
    PATH: bin,
    DENO_DIR: scene.path("deno cache"),
    XDG_STATE_HOME: scene.stateHome,
    npm_config_cache: scene.path("npm cache"),
    npm_config_audit: "false",
    npm_config_update_notifier: "false",
  };
}

/** A repository with what the work tree would commit. */
async function freshClone(scene) {
  const listed = await run(["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"]);
  for (const name of listed.split("\0").filter((name) => name && exists(join(PROJECT, name)))) {
    Deno.mkdirSync(dirname(scene.path("clone", name)), { recursive: true });
    Deno.copyFileSync(join(PROJECT, name), scene.path("clone", name));
  }
  const cwd = scene.path("clone");
  const git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.com"];
  for (const words of ["init -q", "add -A", "commit -qm test --no-gpg-sign"]) {
    await run([...git, ...words.split(" ")], { cwd });
  }
  return cwd;
}

/** Linux can take a process's network away, where it allows user namespaces. */
async function withoutNetwork() {
  const { stdout } = await output({
    command: "sh",
    args: ["-c", "unshare --map-root-user --net true && command -v unshare"],
  });
  if (!stdout) console.log("There is no network namespace here, so the network stays.");
  return stdout ? [stdout.trim(), "--map-root-user", "--net"] : [];
}

const options = { ignore: !UNIX, sanitizeOps: false, sanitizeResources: false };

Deno.test("the npm package", options, async (t) => {
  await using scene = new Scene();
  const env = await newUser(scene);
  const clone = await freshClone(scene);
  const unplugged = await withoutNetwork();
  // A client starts the server in whatever project is open, whose settings must not apply.
  const cwd = scene.folder({ "deno.json": "{ broken", "package.json": "{}" }, "workspace");
  const launch = ([command, ...args], more) => ({ command, args, env, cwd, ...more });
  const installed = scene.path("my tools/bin", NAME);
  const tarball = scene.path(`${NAME}-${VERSION}.tgz`);
  let tours = 0;

  async function printed(words, more) {
    const { code, stdout, stderr } = await output(launch(words, more));
    assertEquals(code, 0, stderr);
    return stdout;
  }

  async function assertServes(words) {
    const client = await scene.adopt(launch(words)).begin();
    await tourFiles(client);
    assertEquals((await client.finish()).code, 0);
  }

  const grants = () => ["--write", tourFolder(scene, `tour ${++tours}`), "--offline"];
  const configured = async (words) =>
    JSON.parse(await printed([...words, "config", "cursor", ...grants()])).mcpServers[NAME];

  await t.step("with no build, it says so", async () => {
    await printed(["npm", "pack", "--ignore-scripts", "--pack-destination", scene.base], {
      cwd: clone,
    });
    const prefix = scene.path("unbuilt");
    await printed(["npm", "install", "--global", "--prefix", prefix, "--omit=optional", tarball]);
    const { code, stderr } = await output(launch([join(prefix, "bin", NAME)]));
    assertEquals(code, 1);
    assertMatch(stderr, /^Cannot start .*no build.*"npm pack".*\n$/);
  });

  await t.step("a fresh clone packs, and stays clean", async () => {
    const name = await printed(["npm", "pack", "--silent"], { cwd: clone });
    assertEquals(await run(["git", "status", "--porcelain"], { cwd: clone }), "");
    Deno.renameSync(join(clone, name.trim()), tarball);
    assertMatch(await run(["tar", "-tf", tarball]), /THIRD_PARTY_LICENSES\.txt/);
  });

  await t.step("it installs from git", async () => {
    const project = scene.folder({ "package.json": "{}" }, "project");
    await printed(["npm", "install", `git+${pathToFileURL(clone)}`], { cwd: project });
    // From here on, nothing of the build may be needed.
    for (const path of [clone, env.DENO_DIR]) Deno.removeSync(path, { recursive: true });
    await assertServes([...unplugged, join(project, "node_modules/.bin", NAME), ...grants()]);
  });

  await t.step("the tarball needs no script, and then no network", async () => {
    const prefix = scene.path("my tools");
    await printed(["npm", "install", "--global", "--ignore-scripts", "--prefix", prefix, tarball]);
    await assertServes([...unplugged, installed, ...grants()]);
    assertMatch(await printed([installed, "explain", "--offline"]), /file tools run in a worker/);
  });

  await t.step("config gives a command with exact permissions, and no Node", async () => {
    const { command, args } = await configured([installed]);
    assertMatch(command, /@deno.*deno$/);
    assert(args.includes("--isolate") && !args.includes("--allow-read"), args.join(" "));
    await assertServes([...unplugged, command, ...args]);
  });

  await t.step("through npx, config gives a command that outlives npx's cache", async () => {
    const { command, args } = await configured(["npx", "-y", `file:${tarball}`]);
    assertEquals([command, ...args.slice(0, 3)], [
      "npx",
      "--prefer-offline",
      "-y",
      `file:${tarball}`,
    ]);
    assert(!args.join().includes("_npx"), args.join(" "));
    Deno.removeSync(join(env.npm_config_cache, "_npx"), { recursive: true });
    await assertServes([...unplugged, command, ...args]);
  });

  await t.step("by name from a registry, config pins the version", async () => {
    const [folder] = Deno.readDirSync(join(env.npm_config_cache, "_npx"));
    const cached = `npm cache/_npx/${folder.name}`;
    scene.file(
      `${cached}/package.json`,
      JSON.stringify({ dependencies: { [NAME]: `^${VERSION}` } }),
    );
    const { args } = await configured([scene.path(cached, "node_modules/.bin", NAME)]);
    assertEquals(args[2], `${NAME}@${VERSION}`);
  });

  await t.step("exit codes and signals pass through the launcher", async () => {
    const { code, stderr } = await output(launch([installed, "--wirte"]));
    assertEquals(code, 2);
    assertStringIncludes(stderr, '"--write"');
    const client = await scene.adopt(launch([installed, "--offline"])).begin();
    client.process.kill("SIGTERM");
    // This waits for the end of the output too, which Deno would hold open if it lived on.
    await client.ended;
  });
});
