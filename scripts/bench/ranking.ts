/** How well `find_passages` ranks, one file a text, beside FTS5's own BM25 with Porter stems. */

import { join } from "node:path";
import { DatabaseSync } from "node:sqlite";
import { run } from "../command.ts";
import { Client } from "./client.ts";
import { type Collection, ORIGINS } from "./collections.ts";
import { isolated } from "./growth.ts";
import { printHeading, printRow } from "./measure.ts";

/** `args` may name some collections. One like `cisi=DIR` also names a clone, which spares making one. */
export async function ranking(args: string[]): Promise<void> {
  printHeading(["Collection", "Texts", "Questions", "nDCG@10", "FTS5 alone"]);
  for (const arg of args.length > 0 ? args : Object.keys(ORIGINS)) {
    const [name, given] = arg.split("=");
    if (!Object.hasOwn(ORIGINS, name)) {
      throw new Error(`Cannot rank "${name}": choose from ${Object.keys(ORIGINS).join(", ")}`);
    }
    const { url, commit, load } = ORIGINS[name];
    const folder = await Deno.realPath(await Deno.makeTempDir());
    try {
      const clone = given ?? join(folder, "clone");
      if (!given) {
        await run(["git", "clone", "--quiet", "--bare", "--filter=blob:none", url, clone]);
      }
      const collections = await load((path) =>
        run(["git", "-C", clone, "show", `${commit}:${path}`])
      );
      for (const [at, collection] of collections.entries()) {
        const { title, texts, questions } = collection;
        const scores = [await ours(collection, join(folder, `${at}`)), await plain(collection)];
        printRow([
          title,
          `${texts.size}`,
          `${questions.length}`,
          ...scores.map((one) => one.toFixed(3)),
        ]);
      }
    } finally {
      await Deno.remove(folder, { recursive: true });
    }
  }
}

async function ours(collection: Collection, root: string): Promise<number> {
  Deno.mkdirSync(root);
  // Names count in the ranking, so no question may hold one.
  for (const [name, text] of collection.texts) {
    Deno.writeTextFileSync(join(root, `x${name}.txt`), `${text}\n`);
  }
  await using client = await new Client(isolated(root)).shakeHands();
  return await meanScore(collection, async (query) => {
    const result = await client.call("find_passages", { query: query.slice(0, 2000) });
    return Array.from(result.matchAll(/^x(\d+)\.txt:\d+/gm), ([, name]) => name);
  });
}

async function plain(collection: Collection): Promise<number> {
  const database = new DatabaseSync(":memory:");
  database.exec("CREATE VIRTUAL TABLE t USING fts5(name UNINDEXED, text, tokenize = 'porter')");
  const add = database.prepare("INSERT INTO t VALUES (?, ?)");
  for (const [name, text] of collection.texts) add.run(name, text);
  const best = database.prepare("SELECT name FROM t WHERE t MATCH ? ORDER BY rank LIMIT 10");
  const score = await meanScore(collection, (query) => {
    const words = query.match(/[\p{L}\p{N}\p{M}]+/gu)!.map((word) => `"${word}"`);
    return best.all(words.join(" OR ")).map(({ name }) => name as string);
  });
  database.close();
  return score;
}

/** nDCG@10, in which each relevant text has a gain of 1. */
async function meanScore(
  { questions }: Collection,
  find: (query: string) => string[] | Promise<string[]>,
): Promise<number> {
  let total = 0;
  for (const { query, relevant } of questions) {
    const gain = (names: Set<string>): number =>
      [...names].slice(0, 10)
        .reduce((sum, name, at) => sum + Number(relevant.has(name)) / Math.log2(at + 2), 0);
    total += gain(new Set(await find(query))) / gain(relevant);
  }
  return total / questions.length;
}
