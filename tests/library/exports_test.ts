import { assertEquals, assertStringIncludes } from "@std/assert";
import { join } from "node:path";
import * as library from "../../mod.ts";
import plugin from "../../scripts/lint_plugin.ts";
import { output, PROJECT, test } from "../support/scene.ts";

Deno.test("the library exports what it has promised, and no more", () => {
  assertEquals(Object.keys(library), [
    "Failure",
    "PolicyError",
    "builtins",
    "createHttpHandler",
    "createServer",
    "defineMethod",
    "definePrompt",
    "defineResource",
    "defineResourceTemplate",
    "defineTool",
    "readPolicyFile",
    "serveHttp",
    "serveStdio",
    "serveWorker",
  ]);
});

test("importing the library needs no permission, says nothing and leaves nothing running", async (scene) => {
  assertEquals(await output(scene.deno(["--no-prompt", join(PROJECT, "mod.ts")])), {
    code: 0,
    stdout: "",
    stderr: "",
  });
});

test("a handler's arguments and handles are typed from its definition", async (scene) => {
  const file = scene.file(
    "typed.ts",
    `import { defineTool } from "@mcp-secure-local/server";
    import { z } from "zod";
    defineTool({
      name: "t",
      input: z.object({ count: z.number() }),
      needs: ["read"],
      run({ count }, context) {
        // @ts-expect-error: a number is no string
        count.trim();
        // @ts-expect-error: it did not ask to write
        context.files.write;
        // @ts-expect-error: it did not ask for the network
        context.network;
        return count.toFixed() + context.files.roots[0];
      },
    });`,
  );
  const args = ["check", "--config", join(PROJECT, "deno.json"), file];
  const { code, stderr } = await output({ command: Deno.execPath(), args });
  assertEquals(code, 0, stderr);
});

Deno.test("the lint rule keeps tools to their handles", () => {
  const problems = (file, code) => Deno.lint.runPlugin(plugin, file, code).map((p) => p.message);
  const rogue = 'import fs from "node:fs"; Deno.cwd(); fetch(""); globalThis.fetch;';
  assertEquals(problems("tools/rogue.ts", rogue).length, 4);
  assertStringIncludes(problems("tools/shared/rogue.ts", "Deno.cwd()")[0], "may not use Deno");
  assertEquals(problems("tools/good.ts", 'network.fetch(""); const a = { fetch: 1 };'), []);
  assertEquals(problems("lib/files/read.ts", rogue), []);
});
