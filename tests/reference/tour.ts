/** The parts of a conversation that makes the server send every kind of message that it has. */

import { assert, assertEquals, assertMatch } from "@std/assert";
import { pathToFileURL } from "node:url";
import { meta, STATELESS } from "../support/peer.ts";

export async function lists({ client, revision }) {
  for (const list of ["tools", "prompts", "resources/templates"]) {
    await client.result(`${list}/list`);
  }
  const { nextCursor: cursor } = await client.result("resources/list");
  assert(cursor);
  await client.result("resources/list", { cursor });
  if (revision === STATELESS) return await client.result("server/discover");
  await client.result("ping");
  await client.result("logging/setLevel", { level: "debug" });
}

export async function tools({ client, revision, site }) {
  const calls = {
    create_directory: { path: "new" },
    write_file: { path: "new/a", content: "one\n" },
    edit_file: { path: "new/a", edits: [{ old_text: "one", new_text: "two" }] },
    copy_file: { source: "new/a", destination: "new/b" },
    move_file: { source: "new/b", destination: "new/c" },
    read_file: { path: "new/c" },
    read_files: { paths: ["new/a", "missing"] },
    list_directory: {},
    find_files: { pattern: "*.png" },
    search_text: { pattern: "two" },
    find_passages: { query: "two" },
    undo_change: { path: "new/c" },
    file_info: { path: "a.png" },
    web_search: { query: "q" },
    web_fetch: { url: `${site.url}/page` },
    list_permissions: {},
  };
  assertEquals((await client.toolNames()).sort(), Object.keys(calls).sort());
  for (const [name, args] of Object.entries(calls)) await client.text(name, args);
  await client.failure("read_file", { path: ".env" });
  await client.failure("read_file", { path: {} });

  const kind = async (name, args) =>
    (await client.call(name, args)).content.find(({ type }) => type !== "text")?.type ?? "text";
  assertEquals(await kind("read_file", { path: "a.png" }), "image");
  assertEquals(await kind("web_fetch", { url: `${site.url}/image` }), "image");
  const sound = revision === "2024-11-05" ? "text" : "audio";
  assertEquals(await kind("read_file", { path: "a.wav" }), sound);
}

export async function resourcesAndPrompts({ client }) {
  const { resources } = await client.result("resources/list");
  for (const { uri } of resources.slice(0, 3)) await client.result("resources/read", { uri });
  for (const { name, arguments: wanted } of (await client.result("prompts/list")).prompts) {
    for (const value of ["a #1 é.txt", "a.png"]) {
      const args = Object.fromEntries(wanted.map(({ name }) => [name, value]));
      await client.result("prompts/get", { name, arguments: args });
    }
  }
  const [{ uriTemplate }] = (await client.result("resources/templates/list")).resourceTemplates;
  for (
    const [ref, value] of [
      [{ type: "ref/prompt", name: "summarize_file" }, "many/"],
      [{ type: "ref/resource", uri: uriTemplate }, ""],
    ]
  ) await client.result("completion/complete", { ref, argument: { name: "path", value } });
}

/** Only slow work reports progress, so the work doubles until it is slow on this machine. */
export async function progress({ client, scene }) {
  const params = {
    name: "search_text",
    arguments: { pattern: "^(a+)+$", regex: true, path: "slow" },
    _meta: { progressToken: "slow" },
  };
  for (let count = 32; !client.heard.some(({ params }) => params?.progressToken); count *= 2) {
    assert(count < 10_000, "No progress was reported");
    for (let at = 0; at < count; at++) scene.file(`root/slow/${at}`, `${"a".repeat(18)}b\n`);
    await client.result("tools/call", params);
  }
}

export async function elicitation({ client, revision, stranger }) {
  client.answers["elicitation/create"] = () => ({ action: "decline" });
  assertMatch(
    await client.failure("web_fetch", { url: stranger.url }),
    revision < "2025-06-18" ? /not granted/ : /did not approve/,
  );
  assertEquals(stranger.requests, []);
}

export async function errors({ client, revision, scene }) {
  await client.error("no/such/method");
  await client.error("tools/call", { name: "no_such_tool" });
  await client.error("tools/list", { cursor: "stale" });
  await client.error("prompts/get", { name: "research" });
  await client.error("resources/read", { uri: pathToFileURL(scene.path("root/missing")).href });
  await client.error("tools/list", {
    _meta: { "io.modelcontextprotocol/protocolVersion": "1999-01-01" },
  });
  // The policy allows one a minute, which `tools` has used unless a minute has passed.
  const limited = () => client.request("tools/call", { name: "list_permissions" });
  assertEquals(((await limited()).error ?? (await limited()).error).code, -31003);
  for (const [line, code] of [["{", -32700], ["7", -32600], ['{"id":"bare"}', -32600]]) {
    client.raw(`${line}\n`);
    await client.take(({ error }) => error?.code === code);
  }
  if (revision !== "2025-03-26") return;
  const batch = ["tools/list", "no/such/method"].map((id) => ({ jsonrpc: "2.0", id, method: id }));
  client.write(batch);
  await client.take(Array.isArray);
}

export async function changes({ client, revision, scene }) {
  const uri = pathToFileURL(scene.path("root/a #1 é.txt")).href;
  if (revision === STATELESS) {
    const notifications = {
      toolsListChanged: true,
      promptsListChanged: true,
      resourcesListChanged: true,
      resourceSubscriptions: [uri],
    };
    // It is answered when the input ends.
    const params = { notifications, _meta: meta() };
    client.send({ id: "listen", method: "subscriptions/listen", params });
    await client.take("notifications/subscriptions/acknowledged");
  } else await client.result("resources/subscribe", { uri });
  scene.file("root/a #1 é.txt", "changed");
  await client.take("notifications/resources/updated");
  if (revision !== STATELESS) await client.result("resources/unsubscribe", { uri });
  scene.file("root/added", "");
  scene.policy({ disabledTools: ["web_search"], clientRoots: true });
  for (const list of ["tools", "prompts", "resources"]) {
    await client.take(`notifications/${list}/list_changed`);
  }
}

/** It follows `changes`, which turns the client's roots on. */
export async function roots({ client, revision, scene }) {
  const uri = pathToFileURL(scene.path("root/many")).href;
  client.answers["roots/list"] = () => ({ roots: [{ uri }] });
  assertMatch(await client.failure("file_info", { path: scene.path("root/a.png") }), /outside/);
  if (revision === STATELESS) return;
  // The server withdraws its question when the call that needs the answer is cancelled.
  client.answers = {};
  client.heard = [];
  client.send({ method: "notifications/roots/list_changed" });
  client.send({ id: "dropped", method: "tools/call", params: { name: "list_directory" } });
  await client.take("roots/list");
  client.send({ method: "notifications/cancelled", params: { requestId: "dropped" } });
  await client.take("notifications/cancelled");
}
