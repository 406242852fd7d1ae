import { assert, assertEquals, assertMatch } from "@std/assert";
import { exists, fixture, output, Scene, UNIX } from "../support/scene.ts";
import { html } from "../support/search_pages.ts";
import { CONFIG, newUser } from "./registry.ts";

const LIBRARY = `jsr:${CONFIG.name}`;
const MAIN = `${LIBRARY}/main`;
const PINNED = `${LIBRARY}@${CONFIG.version}/main`;

const CONSUMER = {
  "features.ts": `
    import { builtins, defineTool } from "${LIBRARY}";
    import { z } from "npm:zod@4";

    const shout = defineTool({
      name: "shout",
      input: z.object({ word: z.string().min(2) }),
      run: ({ word }) => word.toUpperCase(),
    });
    export const features = [shout, builtins.readFile];`,
  "server.ts": `
    import { createServer, serveStdio } from "${LIBRARY}";
    import { features } from "./features.ts";

    const [folder, worker] = Deno.args;
    const isolate = worker ? new URL(worker, import.meta.url) : undefined;
    const policy = { read: [folder], offline: true };
    await serveStdio(createServer({ name: "mine", version: "1", features, policy, isolate }));`,
  "worker.ts": `
    import { serveWorker } from "${LIBRARY}";
    import { features } from "./features.ts";

    serveWorker(features);`,
};

// The steps share a registry and a cache, as filling those takes most of the time.
Deno.test("from JSR", { sanitizeOps: false, sanitizeResources: false }, async (t) => {
  await using scene = new Scene();
  const env = await newUser(scene);
  const cwd = scene.folder(CONSUMER, "project");
  const root = scene.folder({ "r.pdf": fixture("report.pdf") });
  // A client starts the server in whatever project is open, whose settings must not apply.
  const workspace = scene.folder({
    "deno.json": JSON.stringify({ imports: { [PINNED]: "./other.ts" } }),
    "other.ts": "Deno.exit(9);",
    "package.json": "{}",
  }, "workspace");
  const site = scene.mock({ "/": () => html("<h1>Welcome</h1>") });
  const web = ["--search-url", site.url, "--fetch", site.host];
  const deno = (...args) => ({ command: Deno.execPath(), args, env, cwd });

  async function printed(...args) {
    const { code, stdout, stderr } = await output(deno(...args));
    assertEquals(code, 0, stderr);
    return stdout;
  }

  async function assertReads(launch) {
    const client = await scene.adopt({ env, cwd, ...launch }).begin();
    assertMatch(await client.text("read_file", { path: "r.pdf" }), /Quarterly report/);
    await client.failure("read_file", { path: scene.path("project/server.ts") });
    return client;
  }

  async function assertServes(launch) {
    const client = await assertReads(launch);
    assertMatch(await client.text("web_fetch", { url: site.url }), /# Welcome/);
    assertEquals(client.logs.filter(({ level }) => level === "warn"), []);
    assertEquals((await client.finish()).code, 0);
  }

  // Isolation comes first: a worker, which may download nothing, then meets an empty cache.
  for (const isolate of [["--isolate"], []]) {
    const wall = isolate.length > 0 ? "isolated" : "in-process";
    const unstable = isolate.map(() => "--unstable-worker-options");
    const options = [root, ...web, ...isolate];
    const permissions = [`--allow-read=${root}`, `--allow-net=${site.host}`];
    const main = ["run", "--no-config", ...unstable, ...permissions, MAIN];

    await t.step(`the executable serves with the least permissions (${wall})`, async () => {
      await assertServes(deno(...main, ...options));
    });

    await t.step(`the command that "config" prints serves (${wall})`, async () => {
      const { mcpServers } = JSON.parse(await printed(...main, "config", "cursor", ...options));
      const { command, args } = mcpServers["mcp-secure-local"];
      assert(args.includes(PINNED), args.join(" "));
      await assertServes({ command, args, cwd: workspace });
      assert(!exists(scene.path("workspace/deno.lock")));
    });

    await t.step({
      name: `the command that "explain" prints serves (${wall})`,
      ignore: !UNIX,
      async fn() {
        const text = await printed(...main, "explain", "--read", ...options);
        const [words] = text.match(/(?<=^ +deno ).*/m);
        await assertServes({ command: "sh", args: ["-c", `exec "$0" ${words}`, Deno.execPath()] });
      },
    });

    await t.step(`the library serves a tool with the consumer's own zod (${wall})`, async () => {
      const read = `--allow-read=${[root, ...isolate.map(() => cwd)]}`;
      const worker = isolate.map(() => "./worker.ts");
      const client = await assertReads(
        deno("run", ...unstable, read, "server.ts", root, ...worker),
      );
      assertEquals(await client.text("shout", { word: "hi" }), "HI");
      assertMatch(await client.failure("shout", { word: "h" }), /word/);
    });
  }

  await t.step("a handler's arguments are typed by the consumer's schema", async () => {
    scene.file("project/wrong.ts", CONSUMER["features.ts"].replace("toUpperCase", "toFixed"));
    const { stderr } = await output(deno("check", "server.ts", "worker.ts", "wrong.ts"));
    assertEquals(stderr.match(/^TS\d+/gm)?.length, 1, stderr);
    assertMatch(stderr, /'toFixed' does not exist on type 'string'/);
  });
});
