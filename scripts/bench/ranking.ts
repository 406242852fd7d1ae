/**
 * How well `find_passages` ranks the Cranfield collection: 1,400 abstracts on aeronautics, and 225
 * questions with the judgments of Cyril Cleverdon's Cranfield experiments.
 */

import { join } from "node:path";
import { PROJECT, run } from "../command.ts";
import { Client } from "./client.ts";
import { figure, median, milliseconds, printHeading, printRow } from "./measure.ts";

const SOURCE = "https://github.com/oussbenk/cranfield-trec-dataset";
const COMMIT = "1208e6edfb6cb2527b2c44398d3d8fefd3249144";

/** `args` may name a checkout of the collection. Otherwise it is cloned. */
export async function ranking([given]: string[]): Promise<void> {
  const folder = await Deno.realPath(await Deno.makeTempDir());
  try {
    const source = given ?? join(folder, "source");
    if (!given) {
      await run(["git", "clone", "--quiet", SOURCE, source]);
      await run(["git", "-C", source, "checkout", "--quiet", COMMIT]);
    }
    const read = (name: string): string => Deno.readTextFileSync(join(source, name));
    const root = join(folder, "root");
    Deno.mkdirSync(root);
    for (const document of fields(read("cran.all.1400.xml"), "doc")) {
      const [[number], [text]] = ["docno", "text"].map((name) => fields(document, name));
      Deno.writeTextFileSync(join(root, `${number}.txt`), `${text}\n`);
    }
    const judgments = Map.groupBy(
      read("cranqrel.trec.txt").trim().split("\n").map((line) => line.trim().split(/\s+/)),
      ([query]) => Number(query),
    );

    const permissions = `--allow-read=${root},${PROJECT}`;
    const flags = [root, "--offline", "--rate-limit", "0", "--isolate"];
    const command = [Deno.execPath(), "run", permissions, join(PROJECT, "main.ts"), ...flags];
    await using client = await new Client(command).shakeHands();
    const [scores, times]: number[][] = [[], []];
    // The judgments number the queries by position.
    for (const [at, query] of fields(read("cran.qry.xml"), "title").entries()) {
      let result = "";
      times.push(
        await milliseconds(async () => result = await client.call("find_passages", { query })),
      );
      const found = new Set(Array.from(result.matchAll(/^(\d+)\.txt:\d+/gm), ([, name]) => name));
      const relevant = judgments.get(at + 1)!.filter((row) => Number(row[3]) > 0);
      scores.push(ndcg([...found], new Set(relevant.map((row) => row[2]))));
    }
    printHeading(["Cranfield", "Queries", "nDCG@10", "First query, ms", "Later queries, ms"]);
    const mean = scores.reduce((a, b) => a + b) / scores.length;
    const figures = [times[0], median(times)].map(figure);
    printRow(["`find_passages`", String(scores.length), mean.toFixed(3), ...figures]);
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
}

function fields(xml: string, name: string): string[] {
  const elements = xml.matchAll(new RegExp(`<${name}>(.*?)</${name}>`, "gs"));
  return Array.from(elements, ([, text]) => text.trim());
}

/** Each relevant document has a gain of 1. */
function ndcg(found: string[], relevant: Set<string>): number {
  const gain = (names: string[]): number =>
    names.slice(0, 10).reduce(
      (sum, name, at) => sum + Number(relevant.has(name)) / Math.log2(at + 2),
      0,
    );
  return gain(found) / gain([...relevant]);
}
