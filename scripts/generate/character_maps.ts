/**
 * Packs Adobe's character maps, which PDFs in Chinese, Japanese and Korean refer to by name:
 * `deno run -A scripts/generate/character_maps.ts FOLDER`, with the `cmaps` folder of the npm package
 * `pdfjs-dist` 6.5.438. Depending on that package would add 30 times their size.
 */

import { Buffer } from "node:buffer";
import { join } from "node:path";
import { brotliCompressSync } from "node:zlib";

const TARGET = new URL("../../lib/formats/documents/pdf/", import.meta.url);
const CREDIT = "character_maps.json holds Adobe's CMap resources, in the binary form of PDF.js.\n";

const [folder] = Deno.args;
const names = [...Deno.readDirSync(folder)].map(({ name }) => name)
  .filter((name) => name.endsWith(".bcmap")).sort();
const maps = names.map((name) => Deno.readFileSync(join(folder, name)));
const pack = {
  sizes: Object.fromEntries(names.map((name, at) => [name, maps[at].length])),
  // Together they shrink to a third, as most are variations of a few.
  brotli: brotliCompressSync(Buffer.concat(maps)).toString("base64"),
};
const licence = Deno.readTextFileSync(join(folder, "LICENSE")).replace(/^%%Copyright: ?-*/gm, "");
Deno.writeTextFileSync(
  new URL("character_maps.json", TARGET),
  `${JSON.stringify(pack, null, 2)}\n`,
);
Deno.writeTextFileSync(new URL("NOTICE", TARGET), `${CREDIT}${licence.trimEnd()}\n`);
