import { assertEquals, assertMatch, assertStringIncludes, assertThrows } from "@std/assert";
import { PolicyError, readPolicyFile } from "../../mod.ts";
import { until } from "../support/peer.ts";
import { bytes, latin1, utf16be, utf16le } from "../support/samples.ts";
import { eachWall, test } from "../support/scene.ts";

test("a policy loads as people save it, with paths from its own folder", (scene) => {
  const text = '// Mine\n{\n  "version": 1, /* now */\n  "read": ["é", "../b",],\n}\n';
  const crlf = text.replaceAll("\n", "\r\n");
  const forms = [text, crlf, text.replaceAll("\n", "\r"), bytes("\ufeff", crlf), utf16le(text)];
  for (const form of [...forms, utf16le(`\ufeff${crlf}`), utf16be(`\ufeff${crlf}`)]) {
    assertEquals(readPolicyFile(scene.file("d/p.jsonc", form)).read, [
      scene.path("d/é"),
      scene.path("b"),
    ]);
  }
});

test("a mistake is named with its file, its place and the likely fix", (scene) => {
  for (
    const [text, expected] of [
      ['{\n "raed": []}', ':2:2: unknown key "raed"; did you mean "read"?'],
      ['{"fetch": {"host": []}}', ':1:12: unknown key "fetch.host"; did you mean "hosts"?'],
      ['{"read": "a"}', ':1:2: read is "a"; expected a list'],
      ['{"fetch.ask": true}', 'nest it, as in "fetch": { "ask": ... }'],
      ['{"offline": "true"}', "expected true or false, without quotes"],
      ['{"read": ["C:\\Users"]}', ":1:14: a single backslash starts an escape; write each"],
      ['{"read": ["C:\\temp\\new"]}', "a single backslash"],
      ['{"deny": ["a"]\n"read": []}', ':2:1: found "; expected a comma'],
      ['{"deny": ["a"], "deny": []}', 'the key "deny" appears twice'],
      ["{'read': []}", "use straight double quotes"],
      ['{"fetch": {"hosts": ["https://a.example"]}}', "with no scheme or path"],
      ['{"version": 2}', "needs a newer release"],
      ['{"__proto__": {}}', "unknown key"],
      ["", "the file ends early"],
      ["[]", "expected an object"],
      [latin1('{"read": ["é"]}'), "save it as UTF-8"],
    ]
  ) {
    const path = scene.file("p.jsonc", text);
    const { message } = assertThrows(() => readPolicyFile(path), PolicyError, expected);
    assertStringIncludes(message, "p.jsonc");
  }
});

eachWall("a bad policy exits 2, and none is read from the working folder", async (scene) => {
  for (const settings of [{ raed: [] }, { disabledTools: ["write_fiel"] }]) {
    const { code, stdout, stderr } = await scene.run(["--policy", scene.policy(settings)]);
    assertEquals([code, stdout], [2, ""]);
    assertMatch(stderr, /policy\.jsonc.*did you mean/);
  }
  scene.policy({ read: [scene.folder()] });
  assertEquals(await (await scene.connect([])).toolNames(), ["list_permissions"]);
});

eachWall("flags add to the policy's lists and override its values", async (scene) => {
  scene.folder({ a: "first", b: "", c: "" });
  const policy = scene.policy({ read: ["root"], deny: ["b"], rateLimits: { total: 1 } });
  const more = scene.folder({ a: "second" }, "more");
  const client = await scene.connect([
    more,
    "--policy",
    policy,
    "--deny",
    "c",
    "--rate-limit",
    "0",
  ]);
  assertEquals(await client.text("read_file", { path: "a" }), "first");
  assertEquals(await client.text("read_file", { path: `${more}/a` }), "second");
  for (const path of ["b", "c"]) assertMatch(await client.failure("read_file", { path }), /denied/);
});

eachWall("an edit takes effect while running, and a broken one changes nothing", async (scene) => {
  scene.folder({ a: "a", b: "b" });
  const client = await scene.connect(["--policy", scene.policy({ read: ["root"] })]);
  assertEquals(await client.text("read_file", { path: "a" }), "a");

  scene.policy({ read: ["root"], deny: ["a"], disabledTools: ["find_files"] });
  for (const list of ["tools", "resources", "prompts"]) {
    await client.take(`notifications/${list}/list_changed`);
  }
  assertMatch(await client.failure("read_file", { path: "a" }), /denied/);
  assertEquals((await client.toolNames()).includes("find_files"), false);
  assertMatch((await client.error("tools/call", { name: "find_files" })).message, /disabledTools/);

  scene.policy('{"read": ["root"]');
  assertMatch((await client.logged("policy_not_reloaded")).message, /ends early.*last good policy/);
  assertMatch(await client.failure("read_file", { path: "a" }), /denied/);
  assertEquals(await client.text("read_file", { path: "b" }), "b");

  // An isolated server gave up writing when it started, and cannot take it back.
  scene.policy({ write: ["root"] });
  await client.logged("policy_reloaded", 1);
  assertEquals(await client.text("read_file", { path: "a" }), "a");
  assertEquals((await client.toolNames()).includes("write_file"), scene.wall === "in-process");
  if (scene.wall !== "in-process") {
    await until(() => /Cannot write in.*restart/.test(client.stderr.join()));
  }
});
