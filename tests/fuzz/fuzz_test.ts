import { assert, assertEquals, assertMatch, assertThrows } from "@std/assert";
import { FORMATS } from "../../lib/formats/documents/table.ts";
import { identify } from "../../lib/formats/identify.ts";
import { bytesSource } from "../../lib/formats/source.ts";
import { STATELESS } from "../support/peer.ts";
import { bytes } from "../support/samples.ts";
import { eachWall, test } from "../support/scene.ts";
import { Ledger } from "./ledger.ts";
import { fuzzMessages } from "./messages.ts";
import { Mutator } from "./mutator.ts";
import { PARSERS } from "./parsers.ts";
import { fuzzPolicies } from "./policies.ts";
import { ownSeeds } from "./seeds/mod.ts";
import { judgeResult, runTrials } from "./trial.ts";

for (const revision of ["2025-03-26", STATELESS]) {
  eachWall(`each mutated request of ${revision} gets one answer`, async (scene) => {
    const { sent, answered } = await fuzzMessages(scene, new Mutator(1), { count: 1500, revision });
    assert(answered > sent * 0.8, `${answered} of ${sent}`);
  });
}

test("a mutated policy loads, or gets a policy error", (scene) => {
  const loaded = fuzzPolicies(scene, new Mutator(1), 500);
  assert(loaded > 50 && loaded < 450, `${loaded} loaded`);
});

Deno.test("the fuzzer notices a second answer", () => {
  const ledger = new Ledger(false);
  ledger.sent([bytes('{"jsonrpc":"2.0","id":1,"method":"ping"}')]);
  const answer = { jsonrpc: "2.0", id: 1, result: {} };
  ledger.heard(answer);
  assertThrows(() => ledger.heard(answer), Error, "Nothing asked");
});

const COUNTS = { files: 120, pages: 40, responses: 60, searches: 20, requests: 150 };

for (const [name, fuzz] of Object.entries(PARSERS)) {
  test(`damaged ${name} get a result or a clear error, within the limits`, async (scene) => {
    const { tried, accepted, faults } = await fuzz(scene, new Mutator(1), { count: COUNTS[name] });
    assertEquals(faults.map(({ name, cause }) => `${name}: ${cause}`), []);
    // Damage that everything refuses would reach no deeper than the first check.
    assert(accepted > tried / 4, `${accepted} of ${tried} accepted`);
  });
}

Deno.test("every format of document has a seed", async () => {
  const kinds = [];
  for (const { name, bytes } of await ownSeeds()) {
    kinds.push((await identify(bytesSource(bytes), name)).document);
  }
  assertEquals(Object.keys(FORMATS).filter((kind) => !kinds.includes(kind)), []);
});

Deno.test("the fuzzer notices a mistake, a vague error and a long result", () => {
  const judge = (text, isError) => judgeResult({ content: [{ text }], isError });
  assertEquals([judge("Text", false), judge('Cannot read "a": it is damaged', true)], [
    true,
    false,
  ]);
  assertThrows(() => judge("| [object Object] |", false), Error, "A mistake");
  assertThrows(() => judge('Cannot read "a": Invalid array length', true), Error, "A mistake");
  assertThrows(() => judge("Failed", true), Error, "no cause");
  assertThrows(() => judge("a".repeat(24_001), false), Error, "24001");
});

test("the fuzzer notices a server that ends, and keeps the input", async (scene) => {
  const server = await scene.connect([scene.folder()]);
  const run = () => Promise.all([server.kill(), server.request("ping")]);
  const { tried, faults: [fault] } = await runTrials(server, {
    count: 9,
    next: () => ({ name: "a", run }),
  });
  assertEquals([tried, fault.name], [1, "a"]);
  assertMatch(fault.cause, /The server ended/);
});
