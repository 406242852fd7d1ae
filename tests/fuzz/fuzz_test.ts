import { assert, assertThrows } from "@std/assert";
import { STATELESS } from "../support/peer.ts";
import { bytes } from "../support/samples.ts";
import { eachWall, test } from "../support/scene.ts";
import { Ledger } from "./ledger.ts";
import { fuzzMessages } from "./messages.ts";
import { Mutator } from "./mutator.ts";
import { fuzzPolicies } from "./policies.ts";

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
