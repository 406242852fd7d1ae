/** `deno task bench [compare|scaling]`. It needs Linux, Node, npm, ripgrep and 1.5 GB of disk. */

import { cpus } from "node:os";
import { run } from "../command.ts";
import { compare } from "./compare.ts";
import { scaling } from "./scaling.ts";
import { prepare } from "./subjects.ts";

const [only] = Deno.args;
const folder = await Deno.realPath(await Deno.makeTempDir());
try {
  const { subjects, tree } = await prepare(folder);
  const [node, ripgrep] = await Promise.all(["node", "rg"].map((name) => run([name, "--version"])));
  console.log(
    `Deno ${Deno.version.deno}, Node ${node.trim()}, ${ripgrep.split("\n")[0]}, ` +
      `${navigator.hardwareConcurrency} cores of ${cpus()[0].model}`,
  );
  if (only !== "scaling") await compare(subjects, tree);
  if (only !== "compare") await scaling(subjects[2], folder);
} finally {
  await Deno.remove(folder, { recursive: true });
}
