import {
  assert,
  assertEquals,
  assertMatch,
  assertRejects,
  assertStringIncludes,
} from "@std/assert";
import { verifyLog } from "../../lib/audit/reader.ts";
import { SECRET } from "../support/samples.ts";
import { eachWall, exists, PROJECT, test, UNIX } from "../support/scene.ts";

const RELEASED = `${PROJECT}/tests/fixtures/released/audit-v1.jsonl`;

const records = (scene) =>
  scene.read("logs/audit").trimEnd().split("\n").map((line) => JSON.parse(line));

function connect(scene, ...args) {
  return scene.connect([
    "--write",
    scene.folder({ a: "body" }),
    "--audit",
    scene.path("logs/audit"),
    ...args,
  ]);
}

eachWall("each call is recorded before its answer, without bodies or secrets", async (scene) => {
  const client = await connect(scene);
  await client.text("read_file", { path: "a" });
  assertEquals(records(scene).length, 1);
  await client.failure("read_file", { path: `../${SECRET}` });
  await client.text("write_file", { path: "b", content: "body" });
  await client.text("edit_file", { path: "b", edits: [{ old_text: "body", new_text: "body 2" }] });
  await client.error("resources/read", { uri: `file://${scene.path("root/.env")}` });
  assertEquals(
    records(scene).map(({ name, decision, rule, outcome }) =>
      [name, decision, rule, outcome].join()
    ),
    [
      "read_file,allow,read grant,ok",
      "read_file,deny,outside roots,refused",
      "write_file,allow,write grant,started",
      "write_file,allow,write grant,ok",
      "edit_file,allow,write grant,started",
      "edit_file,allow,write grant,ok",
      "file://{+path},deny,built-in deny .env,refused",
    ],
  );
  const [first] = records(scene);
  assertEquals([first.version, first.client, first.arguments], [1, "tester", { path: "a" }]);
  assert(!new RegExp(`body|${SECRET}`).test(scene.read("logs/audit")));
  assert(!UNIX || (Deno.statSync(scene.path("logs/audit")).mode & 0o777) === 0o600);

  const show = async (...filters) =>
    (await scene.run(["audit", "show", "logs/audit", ...filters])).stdout.trimEnd().split("\n")
      .slice(1);
  assertEquals([(await show()).length, (await show("--since", "2999-01-01")).length], [5, 0]);
  assertMatch(
    (await show("--denied", "--tool", "read_file")).join("\n"),
    /^\S+ +tester +read_file +refused.*\[outside roots\]$/,
  );
});

eachWall("calls are refused while the log cannot be written", async (scene) => {
  const client = await connect(scene);
  Deno.removeSync(scene.path("logs/audit"));
  Deno.mkdirSync(scene.path("logs/audit"));
  assertMatch(await client.failure("read_file", { path: "a" }), /audit log cannot be written/);
  assertMatch(await client.failure("write_file", { path: "b", content: "" }), /audit log/);
  assertEquals(exists(scene.path("root/b")), false);
  await client.logged("audit_failed");
  Deno.removeSync(scene.path("logs/audit"));
  assertEquals(await client.text("read_file", { path: "a" }), "body");
});

eachWall("a file that is no audit log is never appended to", async (scene) => {
  const { code, stderr } = await scene.run(["--audit", scene.file("notes", "mine\n")]);
  assertEquals([code, scene.read("notes")], [2, "mine\n"]);
  assertMatch(stderr, /something other than audit records/);
});

eachWall("several processes keep one chain, through rotation", async (scene) => {
  for (const keep of [99, 2]) {
    const policy = scene.policy({ audit: { maxBytes: 4000, keep } });
    const clients = await Promise.all([0, 1, 2].map(() => connect(scene, "--policy", policy)));
    await Promise.all(
      clients.flatMap((client) =>
        Array.from({ length: 40 }, () => client.text("list_permissions"))
      ),
    );
    await Promise.all(clients.map((client) => client.finish()));
    const { code, stdout } = await scene.run(["audit", "verify", "logs/audit"]);
    assertEquals(code, 0);
    assertMatch(stdout, keep === 2 ? /removed by rotation/ : /intact: 120 records/);
  }
  assertEquals([...Deno.readDirSync(scene.path("logs"))].length, 3);
});

eachWall("a log whose writer was killed in mid-line verifies, and goes on", async (scene) => {
  scene.file("logs/audit", Deno.readTextFileSync(RELEASED).slice(0, -100));
  const verify = async () => (await scene.run(["audit", "verify", "logs/audit"])).stdout;
  assertMatch(await verify(), /intact: 3 records.\n.*killed: 1/);
  await (await connect(scene)).text("list_permissions");
  assertMatch(await verify(), /intact: 4 records.\n.*killed: 1/);
});

test("verify names the first line that was altered, removed, moved or added", async (scene) => {
  const [a, b, c, d] = Deno.readTextFileSync(RELEASED).split(/(?<=\n)/);
  assertEquals((await verifyLog(RELEASED)).records, 4);
  for (
    const [lines, number] of [
      [[a, b.replace("deny", "allow"), c, d], 2],
      [[a, b, c, d.replace("ok", "error")], 4],
      [[a, c, d], 2],
      [[b, c, d], 1],
      [[a, c, b, d], 2],
      [[a, b, b, c, d], 3],
      [[a, `${b.slice(0, 50)}\n`, c, d], 2],
      [[a, b, "note\n", c, d], 3],
    ]
  ) {
    await assertRejects(
      () => verifyLog(scene.file("log", lines.join(""))),
      Error,
      `line ${number} of`,
    );
  }
  const { code, stderr } = await scene.run(["audit", "verify", "log"]);
  assertEquals(code, 1);
  assertStringIncludes(stderr, "line 3 of");
});
