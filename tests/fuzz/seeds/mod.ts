/** The sound files that the fuzzer starts from, as { name, bytes, members? }. */

import { join } from "node:path";
import { zip } from "../../formats/documents/builders.ts";
import { xlsb } from "../../formats/documents/office_builders.ts";
import { animatedWebp, bmp, exif, gif, jpeg, png, webp } from "../../formats/images/builders.ts";
import { bytes, latin1, PNG, SECRET, utf16be, WAV } from "../../support/samples.ts";
import { fixture, PROJECT } from "../../support/scene.ts";
import { pdfFilters, pdfForm, wordExtras } from "./documents.ts";
import { mailSeeds } from "./mail.ts";

const MOST_BYTES = 300_000;

/** The small files in a folder and below it, in a fixed order. */
export function seedsIn(folder) {
  const entries = [...Deno.readDirSync(folder)].sort((a, b) => a.name < b.name ? -1 : 1);
  return entries.flatMap(({ name, isFile, isDirectory }) => {
    const path = join(folder, name);
    if (isDirectory) return seedsIn(path);
    const isWanted = isFile && Deno.statSync(path).size <= MOST_BYTES;
    return isWanted ? [{ name, bytes: Deno.readFileSync(path) }] : [];
  });
}

export async function ownSeeds() {
  const fixtures = seedsIn(join(PROJECT, "tests/fixtures/documents"))
    .filter(({ name }) => !/^\.|\.(?:md|fod.)$/.test(name));
  const parts = { "a/é.txt": "text\n", "dot.png": PNG, "in.docx": fixture("report.docx") };
  const others = {
    "book.xlsb": xlsb(),
    "extras.docx": wordExtras(),
    "filters.pdf": pdfFilters(),
    "form.pdf": pdfForm(),
    "deep.png": png([20, 14], { type: 6, depth: 16, chunks: { eXIf: exif(6) } }),
    "long.png": png([9, 2500], { type: 3, depth: 2, chunks: { tRNS: bytes([0, 9]) } }),
    "turned.jpg": await jpeg([40, 24], { orientation: 8 }),
    "moving.gif": gif([12, 9], { frames: 2 }),
    "flat.webp": webp([30, 20], { orientation: 3 }),
    "moving.webp": animatedWebp([10, 6]),
    "plain.bmp": bmp([11, 7]),
    "sound.wav": WAV,
    "wide.csv": utf16be("\ufeffname,password\r\né,😀\r\n"),
    "old.txt": latin1("# coding: latin-1\nUne ligne déjà écrite à côté\n"),
    "kana.txt": latin1("\x1b$BF|K\\$N$3$H$P\x1b(B 2024\n".repeat(4)),
    "keys.yml": bytes(`kind: Secret\ndata:\n  token: "${SECRET}"\nurl: a://me:pw1@db?pwd=a\n`),
  };
  return [
    ...fixtures,
    ...mailSeeds(),
    { name: "files.zip", bytes: zip(parts), members: Object.keys(parts) },
    ...Object.entries(others).map(([name, bytes]) => ({ name, bytes })),
  ];
}
