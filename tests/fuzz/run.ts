/** `deno task fuzz [MESSAGES] [SEED]`. Each round has a new server, and a seed of its own. */

import { REVISIONS } from "../support/peer.ts";
import { Scene, WALLS } from "../support/scene.ts";
import { fuzzMessages } from "./messages.ts";
import { Mutator } from "./mutator.ts";
import { fuzzPolicies } from "./policies.ts";

/** Mutated writes fill the folder, so longer rounds spend their time walking it. */
const ROUND = 2000;

const [messages = 1_000_000, firstSeed = 1] = Deno.args.map(Number);
if (![messages, firstSeed].every((number) => Number.isSafeInteger(number) && number > 0)) {
  console.error("Usage: deno task fuzz [MESSAGES] [SEED], both whole numbers from 1");
  Deno.exit(2);
}

const total = { sent: 0, answered: 0, policies: 0, loaded: 0 };
for (let seed = firstSeed; total.sent < messages; seed++) {
  const [revision, wall] = [REVISIONS[seed % REVISIONS.length], WALLS[seed % WALLS.length]];
  console.log(`Seed ${seed}: ${revision}, ${wall}`);
  const mutator = new Mutator(seed);
  const count = Math.min(ROUND, messages - total.sent);
  await using served = new Scene(wall);
  const { sent, answered } = await fuzzMessages(served, mutator, { count, revision });
  await using saved = new Scene();
  const policies = Math.ceil(count / 10);
  total.loaded += fuzzPolicies(saved, mutator, policies);
  total.policies += policies;
  total.sent += sent;
  total.answered += answered;
}
console.log(
  `No fault in ${total.sent} messages (${total.answered} answered) ` +
    `and ${total.policies} policies (${total.loaded} loaded)`,
);
