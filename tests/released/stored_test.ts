import { assertEquals, assertMatch } from "@std/assert";
import { cpSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { policySchema } from "../../lib/policy/schema.ts";
import { readPolicyFile } from "../../mod.ts";
import { eachWall, test, UNIX } from "../support/scene.ts";
import { assertAccepts, RELEASE, releasedJson } from "./release.ts";

Deno.test("every released policy key takes the values that it took", () => {
  assertAccepts(policySchema().toJSONSchema(), releasedJson("policy.schema.json"), "policy");
  assertEquals(readPolicyFile(join(RELEASE, "examples/policy.jsonc")).version, 1);
});

eachWall("a released policy loads, and its rotated log verifies and goes on", async (scene) => {
  scene.folder({ "a.md": "hello", "private/b.md": "hidden" }, "notes");
  scene.folder({}, "drafts");
  for (const key of ["token", "state", "brave"]) scene.file(`keys/${key}`, key.repeat(8));
  for (const name of ["policy.jsonc", "logs"]) {
    cpSync(join(RELEASE, name), scene.path(name), { recursive: true });
  }
  const audit = async (action) =>
    (await scene.run(["audit", action, scene.path("logs/audit.jsonl")])).stdout;
  assertMatch(await audit("verify"), /^The audit log is intact: 9 records\.\nLast hash/);

  const client = await scene.connect(["--policy", scene.path("policy.jsonc")]);
  assertEquals(await client.text("read_file", { path: "a.md" }), "hello");
  assertMatch(await client.failure("read_file", { path: "private/b.md" }), /the rule "private"/);
  await client.text("write_file", { path: scene.path("drafts/c.md"), content: "new" });
  assertEquals((await client.toolNames()).includes("copy_file"), false);

  assertMatch(await audit("verify"), /^The audit log is intact: 13 records\.\nLast hash/);
  assertMatch(await audit("show"), /move_file +ok.*tester +write_file +ok/s);
});

test("an undo history of format 1 is listed and reversed", async (scene) => {
  const root = scene.folder({ "new/plan.md": "two\n", "log.txt": "start\nmore\n" });
  const stored = join(RELEASE, "../undo-v1");
  scene.file("state/undo/lock", "");
  // A server wrote these for the folder /ROOT.
  for (const { name } of Deno.readDirSync(stored)) {
    scene.file(
      `state/undo/${name}`,
      Deno.readTextFileSync(join(stored, name)).replaceAll("/ROOT", root),
    );
  }
  const run = (...args) => scene.run([...args, "--state", scene.path("state")], { online: true });
  assertMatch((await run("history")).stdout, /overwrite.*append.*move.*trash.*create.*undo/s);
  assertEquals((await run("undo", "--since", "2026-01-01")).code, 0);
  assertEquals(readdirSync(root).sort(), ["log.txt", "old", "plan.md"]);
  const texts = ["plan.md", "log.txt", "old/a.txt"].map((name) => scene.read(`root/${name}`));
  assertEquals(texts, ["one\n", "start\n", "kept\n"]);
}, { only: UNIX });
