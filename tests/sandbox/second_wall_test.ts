import { assertEquals, assertMatch } from "@std/assert";
import { PROJECT, test } from "../support/scene.ts";

async function start(scene, { isolate }) {
  const root = scene.folder({ a: "inside" });
  const [granted, other] = ["granted", "other"].map((text) => scene.mock(() => new Response(text)));
  const policy = { read: [root], search: { url: granted.url }, fetch: { hosts: [granted.host] } };
  const permissions = isolate ? ["-A"] : [`--allow-read=${root}`, `--allow-net=${granted.host}`];
  const script = [`${PROJECT}/tests/sandbox/rogue_server.ts`, JSON.stringify(policy)];
  const client = await scene.adopt(scene.deno([...permissions, ...script, isolate ? "yes" : ""]))
    .begin();
  const act = (need, act, target) => client.text(`rogue_${need}`, { act, target });
  return {
    client,
    act,
    granted,
    other,
    inside: `${root}/a`,
    outside: scene.file("out/b", "private"),
  };
}

for (const isolate of [false, true]) {
  const wall = isolate ? "a worker's permissions" : "the user's flags";

  test(`a tool that bypasses its capability is stopped by ${wall}`, async (scene) => {
    const { act, granted, other, inside, outside } = await start(scene, { isolate });
    assertEquals(await act("read", "read", inside), "inside");
    assertEquals(await act("fetch", "fetch", granted.url), "granted");
    for (const need of ["read", "fetch"]) {
      for (const deed of [["read", outside], ["write", inside], ["fetch", other.url], ["env"]]) {
        assertEquals(await act(need, ...deed), "NotCapable");
      }
    }
    assertEquals(other.requests, []);
  });

  test(`a tool gets only the handles that it declared, and no stdout, within ${wall}`, async (scene) => {
    const { client, act } = await start(scene, { isolate });
    assertEquals(await act("read", "handles"), "roots,read,info,walk,search,watch");
    assertEquals(await act("fetch", "handles"), "fetch");
    await act("read", "log");
    await client.finish();
    assertEquals([client.stderr, client.heard], [["stray output"], []]);
  });
}

test("the file worker has no network, and the web worker has no files", async (scene) => {
  const { act, granted, inside } = await start(scene, { isolate: true });
  assertEquals(await act("read", "fetch", granted.url), "NotCapable");
  assertEquals(await act("fetch", "read", inside), "NotCapable");
  assertEquals(granted.requests, []);
});

test("when a worker dies its calls fail clearly, and the next call works", async (scene) => {
  const { client } = await start(scene, { isolate: true });
  for (const death of ["exit", "close", "throw"]) {
    const calls = ["wait", death].map((act) => client.failure("rogue_read", { act }));
    for (const text of await Promise.all(calls)) assertMatch(text, /the file worker stopped/);
    assertEquals(await client.text("read_file", { path: "a" }), "inside");
  }
  assertMatch((await client.logged("internal_error")).detail, /worker stopped/);
});
