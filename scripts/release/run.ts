/** Builds all that is published into `dist/release`: `deno task release [TARGET...]`. */

import { join } from "node:path";
import { PROJECT, run } from "../command.ts";
import { compile } from "../compile.ts";
import { writeChecksums } from "./checksums.ts";
import { NOTICES, thirdPartyLicenses } from "./licenses.ts";
import { packBundle } from "./mcpb.ts";
import { namesOf, TARBALL, TARGETS } from "./targets.ts";

const OUTPUT = join(PROJECT, "dist", "release");

async function release(target: string, licenses: string): Promise<void> {
  const { folder, executable, archive, bundle } = namesOf(target);
  const staging = await Deno.makeTempDir();
  try {
    const content = join(staging, folder);
    await Deno.mkdir(content);
    for (const name of ["LICENSE", "README.md"]) {
      await Deno.copyFile(join(PROJECT, name), join(content, name));
    }
    await Deno.writeTextFile(join(content, NOTICES), licenses);
    await compile(join(content, executable), target);
    await run([...archiver(archive), join(OUTPUT, archive), folder], { cwd: staging });
    await packBundle(content, { target, output: join(OUTPUT, bundle) });
    console.log(`${join(OUTPUT, archive)}\n${join(OUTPUT, bundle)}`);
  } finally {
    await Deno.remove(staging, { recursive: true });
  }
}

/** GNU tar cannot write a zip file. Windows has no `zip`, but its tar can. */
function archiver(archive: string): string[] {
  const needsZip = archive.endsWith(".zip") && Deno.build.os !== "windows";
  return needsZip ? ["zip", "-qr"] : ["tar", "-acf"];
}

const targets = Deno.args.length > 0 ? Deno.args : TARGETS;
// A mistyped target fails here, before the last build is removed.
targets.forEach(namesOf);
const licenses = await thirdPartyLicenses();
await Deno.mkdir(OUTPUT, { recursive: true });
for (const { name } of Deno.readDirSync(OUTPUT)) await Deno.remove(join(OUTPUT, name));
for (const target of targets) await release(target, licenses);
await run(["npm", "pack", "--silent", "--pack-destination", OUTPUT]);
console.log(join(OUTPUT, TARBALL));
writeChecksums(OUTPUT);
