/** The notices of the code that others wrote and that the executable contains. */

import { basename, join, relative } from "node:path";
import { z } from "zod";
import { deno, PROJECT } from "../command.ts";

export const NOTICES = "THIRD_PARTY_LICENSES.txt";

const Graph = z.object({
  modules: z.array(z.object({ npmPackage: z.string().optional() })),
  npmPackages: z.record(
    z.string(),
    z.object({
      name: z.string(),
      version: z.string(),
      dependencies: z.array(z.string()),
      registryUrl: z.string(),
    }),
  ),
});

export interface Package {
  name: string;
  version: string;
  /** Where it is in Deno's cache. */
  folder: string;
}

/** The npm packages that the executable imports, and all that those depend on. */
export async function bundledPackages(): Promise<Package[]> {
  const { npmCache } = z.object({ npmCache: z.string() })
    .parse(JSON.parse(await deno(["info", "--json"])));
  const graph = Graph.parse(JSON.parse(await deno(["info", "--json", "--frozen", "main.ts"])));
  const ids = new Set(graph.modules.flatMap(({ npmPackage }) => npmPackage ?? []));
  // Iterating over a set also visits what is added on the way.
  for (const id of ids) graph.npmPackages[id].dependencies.forEach((one) => ids.add(one));
  return [...ids].sort().map((id) => {
    const { name, version, registryUrl } = graph.npmPackages[id];
    const { host, pathname } = new URL(registryUrl);
    // Deno 2.7 does not report this path.
    const folder = join(npmCache, host.replace(":", "_"), pathname, name, version);
    return { name, version, folder };
  });
}

export async function thirdPartyLicenses(): Promise<string> {
  const denoLicense = await licenseOfDeno();
  const sections = [section(
    `Deno ${Deno.version.deno}`,
    `${denoLicense}\nDeno contains V8 and Rust crates, which have licences of their own. ` +
      `Its source names them:\nhttps://github.com/denoland/deno/tree/v${Deno.version.deno}`,
  )];
  sections.push(section("Deno's standard library", denoLicense));
  for (const { name, version, folder } of await bundledPackages()) {
    const title = `${name} ${version}`;
    const files = licenseFiles(folder);
    // A published build takes this from JSR instead.
    if (name === "deno-std") sections.push(section(title, "This is Deno's standard library."));
    else if (files.length === 0) {
      throw new Error(`Cannot credit "${title}": it has no licence file; add its notice here`);
    }
    for (const file of files) {
      sections.push(section(`${title}: ${basename(file)}`, Deno.readTextFileSync(file)));
    }
  }
  // Data that others made has its notice beside it.
  for (const file of licenseFiles(join(PROJECT, "lib"))) {
    sections.push(
      section(relative(PROJECT, file).replaceAll("\\", "/"), Deno.readTextFileSync(file)),
    );
  }
  return sections.join("\n");
}

/** At any depth, since unpdf keeps those of PDF.js and its decoders in a subfolder. */
function licenseFiles(folder: string): string[] {
  return [...Deno.readDirSync(folder)].flatMap(({ name, isDirectory }) => {
    const path = join(folder, name);
    if (isDirectory) return licenseFiles(path);
    return /^(?:licen[cs]e|notice|copying)(?!.*\.[cm]?[jt]s$)/i.test(name) ? [path] : [];
  }).sort();
}

/** Deno carries only its copyright line. The MIT terms that it refers to are the same as ours. */
async function licenseOfDeno(): Promise<string> {
  const [copyright] = (await deno(["types"])).match(/Copyright .* the Deno authors/)!;
  return Deno.readTextFileSync(join(PROJECT, "LICENSE")).replace(/^Copyright .*/m, copyright);
}

function section(title: string, text: string): string {
  return `${title}\n${"=".repeat(title.length)}\n\n${text.trim()}\n`;
}
