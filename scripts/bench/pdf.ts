/**
 * `deno task bench pdf [FOLDER...]` times the text of PDFs against `pdftotext`: 100 files of ten
 * pages, single files that grow, and the PDFs in each folder that is named.
 */

import { join, resolve } from "node:path";
import { draw, type Drawn, pdfOf } from "../../tests/formats/documents/pdf_builder.ts";
import { PROJECT, run } from "../command.ts";
import { Client } from "./client.ts";
import { figure, interleave, milliseconds, printHeading, printRow } from "./measure.ts";

const SIZES = [[100, 10], [1, 250], [1, 1000], [1, 4000]];
const WORDS = "the of a harbour pilot measured every tide before winter and wrote it down".split(
  " ",
);

export async function pdf(args: string[]): Promise<void> {
  const scratch = await Deno.makeTempDir();
  try {
    printHeading(["PDFs", "read_file, ms", "pdftotext, ms", "Ratio", "Peak MB"]);
    for (const [files, pages] of SIZES) {
      const folder = join(scratch, String(pages));
      await Deno.mkdir(folder);
      for (let file = 0; file < files; file++) {
        const contents = Array.from({ length: pages }, (_, page) => pageOf(file * pages + page));
        await Deno.writeFile(join(folder, `${file}.pdf`), pdfOf(contents));
      }
      await compare(`${files} of ${pages} pages`, folder);
    }
    for (const folder of args) await compare(folder, resolve(folder));
  } finally {
    await Deno.remove(scratch, { recursive: true });
  }
}

/** Forty lines of prose above a table of eight rows. */
function pageOf(seed: number): string {
  const next = (): number => seed = (seed + 1) * 48_271 % 0x7fffffff;
  const words = (length: number): string =>
    Array.from({ length }, () => WORDS[next() % WORDS.length]).join(" ");
  return draw(
    ...Array.from({ length: 40 }, (_, line): Drawn => [30, 760 - line * 13, words(12)]),
    ...Array.from({ length: 32 }, (_, cell): Drawn => [
      30 + cell % 4 * 120,
      200 - (cell >> 2) * 15,
      cell % 4 === 0 ? words(1) : String(next() % 10_000),
    ]),
  );
}

/** Each round has a new server, so that nothing is cached and loading the reader is counted. */
async function compare(title: string, folder: string): Promise<void> {
  const paths = [...Deno.readDirSync(folder)].filter(({ name }) => name.endsWith(".pdf"))
    .map(({ name }) => join(folder, name));
  async function ours(): Promise<number[]> {
    const command = [Deno.execPath(), "run", "-A", join(PROJECT, "main.ts"), folder];
    await using client = await new Client([...command, "--offline", "--rate-limit", "0"])
      .shakeHands();
    const time = await milliseconds(async () => {
      for (const path of paths) await client.call("read_file", { path });
    });
    return [time, client.peakMegabytes()];
  }
  async function theirs(): Promise<number[]> {
    const time = await milliseconds(async () => {
      for (const path of paths) await run(["pdftotext", "-q", path, "-"]);
    });
    return [time];
  }
  const [[time, peak], [reference]] = await interleave([ours, theirs], {
    rounds: 3,
    measure: (subject) => subject(),
  });
  printRow([title, ...[time, reference, time / reference, peak].map(figure)]);
}
