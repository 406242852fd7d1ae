/**
 * `deno task bench [NAME [ARGUMENT...]]`. With no name, it measures all that is about speed and
 * memory. That needs Linux, git, Node, npm, ripgrep, pdftotext and 1.5 GB of disk.
 */

import { cpus } from "node:os";
import { run } from "../command.ts";
import { changing } from "./changing.ts";
import { compare } from "./compare.ts";
import { documents } from "./documents.ts";
import { encodings } from "./encodings.ts";
import { fetching } from "./fetching.ts";
import { finding } from "./finding.ts";
import { masking } from "./masking.ts";
import { pages } from "./pages.ts";
import { pdf } from "./pdf.ts";
import { ranking } from "./ranking.ts";
import { reading } from "./reading.ts";
import { scaling } from "./scaling.ts";

type Benchmarks = Record<string, (args: string[]) => Promise<void>>;

const SPEED: Benchmarks = {
  compare,
  scaling,
  reading,
  changing,
  finding,
  fetching,
};

/** These read other people's files, from folders that the arguments name. */
const ACCURACY: Benchmarks = { documents, pdf, encodings, ranking, pages, masking };

const [name, ...args] = Deno.args;
const all = { ...SPEED, ...ACCURACY };
if (name !== undefined && !Object.hasOwn(all, name)) {
  console.error(`Cannot measure "${name}": choose one of ${Object.keys(all).join(", ")}`);
  Deno.exit(2);
}
const node = await run(["node", "--version"]);
console.log(
  `Deno ${Deno.version.deno}, Node ${node.trim()}, ` +
    `${navigator.hardwareConcurrency} cores of ${cpus()[0].model}`,
);
for (const one of name === undefined ? Object.keys(SPEED) : [name]) await all[one](args);
