/** `deno task fuzz`: see docs/fuzzing.md. Each round has a new server, and a seed of its own. */

import { parseArgs } from "@std/cli/parse-args";
import { join } from "node:path";
import { REVISIONS } from "../support/peer.ts";
import { Scene, WALLS } from "../support/scene.ts";
import { fuzzMessages } from "./messages.ts";
import { Mutator } from "./mutator.ts";
import { PARSERS } from "./parsers.ts";
import { fuzzPolicies } from "./policies.ts";
import { seedsIn } from "./seeds/mod.ts";
import { Tally } from "./trial.ts";

/** Mutated writes fill the folder, so longer rounds spend their time walking it. */
const ROUND = 2000;
/** A document takes far longer than a message, so a whole run has fewer of them. */
const MESSAGES_AN_INPUT = 50;

const TARGETS = { messages: fuzzProtocol, ...PARSERS };

const flags = parseArgs(Deno.args, { string: ["only", "seeds"] });
const [wanted = 1_000_000, firstSeed = 1] = flags._;
const names = flags.only?.split(",") ?? (flags.seeds ? ["files"] : Object.keys(TARGETS));
if (
  ![wanted, firstSeed].every((number) => Number.isSafeInteger(number) && number > 0) ||
  !names.every((name) => Object.hasOwn(TARGETS, name))
) {
  console.error(
    "Usage: deno task fuzz [COUNT] [SEED] [--only TARGET,...] [--seeds FOLDER]\n" +
      `Both numbers are whole, from 1. The targets are ${Object.keys(TARGETS).join(", ")}.`,
  );
  Deno.exit(2);
}
const seeds = flags.seeds && seedsIn(flags.seeds);

/** Messages, and a tenth as many policy files. It throws at a fault, which has no one input. */
async function fuzzProtocol(scene, mutator, { count, seed }) {
  const revision = REVISIONS[seed % REVISIONS.length];
  const { sent, answered } = await fuzzMessages(scene, mutator, { count, revision });
  await using saved = new Scene();
  fuzzPolicies(saved, mutator, Math.ceil(count / 10));
  return { tried: sent, accepted: answered };
}

let folder;

function report({ name, bytes, calls = [], cause }, { target, seed }) {
  folder ??= Deno.makeTempDirSync({ prefix: "fuzz-" });
  const path = join(folder, `${target}-${seed}-${name}`);
  Deno.writeFileSync(path, bytes);
  console.log(`FAULT ${path} ${JSON.stringify(calls)}\n  ${cause.slice(0, 600)}`);
  Deno.exitCode = 1;
}

for (const target of names) {
  const isWhole = target === "messages" || flags.only || flags.seeds;
  const inputs = isWhole ? wanted : Math.ceil(wanted / MESSAGES_AN_INPUT);
  const total = new Tally();
  for (let seed = firstSeed; total.tried < inputs; seed++) {
    await using scene = new Scene(WALLS[seed % WALLS.length]);
    console.log(`${target}, seed ${seed}, ${scene.wall}`);
    const count = Math.min(ROUND, inputs - total.tried);
    const round = await TARGETS[target](scene, new Mutator(seed), { count, seed, seeds });
    total.add(round);
    round.faults?.forEach((fault) => report(fault, { target, seed }));
  }
  const { tried, accepted, faults, seconds, megabytes } = total;
  const most = megabytes > 0 ? `; at most ${seconds.toFixed(1)} s and ${megabytes} MB` : "";
  console.log(`${target}: ${faults.length} faults in ${tried} inputs, ${accepted} accepted${most}`);
}
