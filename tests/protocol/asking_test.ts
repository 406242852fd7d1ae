import { assertEquals, assertMatch, assertRejects } from "@std/assert";
import { z } from "zod";
import { ANSWER_TIMEOUT_MS, StateSigner } from "../../lib/protocol/request_state.ts";
import { defineTool } from "../../mod.ts";
import { STATELESS } from "../support/peer.ts";
import { peerOf, test } from "../support/scene.ts";

const interview = defineTool({
  name: "interview",
  input: z.object({ topic: z.string().default("") }),
  async run(_, { elicit, sample, roots }) {
    const { content } = await elicit({ message: "Name?", form: z.object({ name: z.string() }) });
    const [reply, [root]] = await Promise.all([
      sample({ prompt: content.name, maxTokens: 9 }),
      roots(),
    ]);
    return `${reply.text} in ${root.uri}`;
  },
});

async function connect(
  scene,
  revision,
  capabilities = { elicitation: {}, sampling: {}, roots: {} },
) {
  const client = await peerOf(scene.server({ features: [interview] })).begin(
    revision,
    capabilities,
  );
  client.answers = {
    "elicitation/create": () => ({ action: "accept", content: { name: "A" } }),
    "roots/list": () => ({ roots: [{ uri: "file:///w" }] }),
    "sampling/createMessage": ({ messages: [{ content }] }) => (
      { role: "assistant", model: "m", content: { type: "text", text: `Hi ${content.text}` } }
    ),
  };
  return client;
}

for (const revision of ["2025-06-18", "2025-11-25", STATELESS]) {
  test(`one handler asks the client three ways in ${revision}`, async (scene) => {
    const client = await connect(scene, revision);
    assertEquals(await client.text("interview"), "Hi A in file:///w");
    assertEquals(client.heard.length, revision === STATELESS ? 0 : 3);
  });
}

test("a client is not asked what it did not declare", async (scene) => {
  const session = await connect(scene, "2025-11-25", {});
  assertMatch(await session.failure("interview"), /does not support elicitation/);
  const stateless = await connect(scene, STATELESS, {});
  const { code, data } = await stateless.error("tools/call", { name: "interview" });
  assertEquals([code, data.requiredCapabilities], [-32021, { elicitation: { form: {} } }]);
});

test("a cancelled call withdraws its question", async (scene) => {
  const client = await connect(scene, "2025-11-25");
  client.answers = {};
  client.send({ id: 1, method: "tools/call", params: { name: "interview" } });
  const question = await client.take("elicitation/create");
  client.send({ method: "notifications/cancelled", params: { requestId: 1 } });
  assertEquals((await client.take("notifications/cancelled")).params, { requestId: question.id });
});

test("an answer that does not fit its form is refused", async (scene) => {
  const client = await connect(scene, "2025-11-25");
  client.answers["elicitation/create"] = () => ({ action: "accept", content: { name: 5 } });
  assertMatch((await client.error("tools/call", { name: "interview" })).message, /Invalid answer/);
});

test("a request state is good for its own request and its own server alone", async (scene) => {
  const client = await connect(scene, STATELESS);
  const call = { name: "interview", arguments: { topic: "a" } };
  const { requestState } = (await client.request("tools/call", call)).result;
  const refused = async (peer, change) =>
    assertMatch(
      (await peer.error("tools/call", { ...call, requestState, ...change })).message,
      /^Invalid requestState/,
    );
  await refused(client, { requestState: `x${requestState}` });
  await refused(client, { arguments: { topic: "b" } });
  await refused(await connect(scene, STATELESS), {});
});

Deno.test("a request state expires", async () => {
  const signer = new StateSigner("key");
  const sealed = await signer.seal({ answers: {}, asked: ["a"] }, "request", 0);
  assertEquals((await signer.open(sealed, "request", ANSWER_TIMEOUT_MS)).asked, ["a"]);
  await assertRejects(
    () => signer.open(sealed, "request", ANSWER_TIMEOUT_MS + 1),
    Error,
    "expired",
  );
});
