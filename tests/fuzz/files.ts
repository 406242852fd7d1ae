/** Fuzzes the readers of documents, mail, archives, images and text, through the tools. */

import { spoil } from "./damage_file.ts";
import { ownSeeds } from "./seeds/mod.ts";
import { judgeResult, QUIET, runTrials } from "./trial.ts";

const READS = [{ raw: true }, { offset: -3 }, { pages: "2" }, { pages: "1-3" }];

/** `seeds` stand in for our own. */
export async function fuzzFiles(scene, mutator, { count, seeds }) {
  const all = seeds ?? await ownSeeds();
  const server = await scene.connect([scene.folder(), ...QUIET]);
  let number = 0;

  async function next() {
    // Each seed gets its turn, however short the run.
    const seed = all.length < count ? all[number % all.length] : mutator.pick(all);
    const bytes = await spoil(mutator, seed.bytes);
    // Under a new name, nothing that was kept of the last input can answer for this one.
    const path = `${number++}-${seed.name}`;
    const read = (options) => ["read_file", { path, ...options }];
    const other = seed.members && mutator.oneIn(2)
      ? read({ member: mutator.pick(seed.members) })
      : mutator.oneIn(3) && mutator.pick([
        ...READS.map(read),
        ["file_info", { path }],
        ["search_text", { pattern: "e", path }],
      ]);
    const calls = [read(), ...other ? [other] : []];

    async function run() {
      const saved = scene.file(`root/${path}`, bytes);
      const outcomes = [];
      for (const call of calls) {
        outcomes.push(judgeResult(await server.call(...call), { isOwnSeed: !seeds }));
      }
      Deno.removeSync(saved);
      return outcomes[0];
    }
    return { name: seed.name, bytes, calls, run };
  }

  return runTrials(server, { count, next });
}
