/**
 * `deno task bench documents FOLDER... [--only docx,pdf] [--keep FOLDER] [--worst 5] [--libreoffice]`
 *
 * Reads other people's documents through the real server, and compares their words with those of
 * `pdftotext`, `pandoc` and LibreOffice. `--keep` saves both texts of each file, to read and to
 * spare the next run the reference's time. `--libreoffice` takes that in place of `pandoc`.
 */

import { parseArgs } from "@std/cli/parse-args";
import { extname, join, resolve } from "node:path";
import { PROJECT } from "../command.ts";
import { Client } from "./client.ts";
import { figure, milliseconds, printHeading, printRow } from "./measure.ts";
import { isForLibreOffice, KINDS, referenceTexts } from "./references.ts";

/** What came of one file. It has no recall if the reference finds no words in it. */
interface Outcome {
  path: string;
  time: number;
  failure?: string;
  recall?: number;
}

interface Batch {
  kind: string;
  libreOffice: boolean;
  keep?: string;
}

const GOOD_RECALL = 0.95;
const BATCH = 25;
/** Scripts that are written without spaces count by the character. */
const WORD =
  /[\p{sc=Han}\p{sc=Hira}\p{sc=Kana}]|[[\p{L}\p{N}\p{M}]--[\p{sc=Han}\p{sc=Hira}\p{sc=Kana}]]+/gv;

export async function documents(args: string[]): Promise<void> {
  const flags = parseArgs(args, {
    string: ["_", "only", "keep", "worst"],
    boolean: ["libreoffice"],
  });
  const folders: string[] = flags._.map((folder: string | number) => resolve(String(folder)));
  if (folders.length === 0) throw new Error("Cannot measure: name a folder of documents");
  const kinds: string[] = flags.only?.split(",") ?? KINDS;
  const keep: string | undefined = flags.keep && resolve(flags.keep);
  if (keep) await Deno.mkdir(keep, { recursive: true });

  const paths = folders.flatMap(filesBelow).sort();
  const results = new Map<string, Outcome[]>();
  await using client = await startServer(folders);
  for (const kind of kinds) {
    const outcomes: Outcome[] = [];
    const left = paths.filter((path) => extname(path).toLowerCase() === `.${kind}`);
    const batch = { kind, keep, libreOffice: isForLibreOffice(kind, flags.libreoffice) };
    while (left.length > 0) {
      for (const [path, reference] of await referencesOf(left.splice(0, BATCH), batch)) {
        outcomes.push(await measure(client, { path, reference, keep }));
      }
    }
    if (outcomes.length > 0) results.set(kind, outcomes);
  }
  report(results, Number(flags.worst ?? 5));
}

function filesBelow(folder: string): string[] {
  return [...Deno.readDirSync(folder)].flatMap(({ name, isDirectory }) =>
    isDirectory ? filesBelow(join(folder, name)) : [join(folder, name)]
  );
}

/** A server that gives each document in one result. */
async function startServer(folders: string[]): Promise<Client> {
  const policy = await Deno.makeTempFile({ suffix: ".json" });
  try {
    const limits = { resultChars: 100_000_000, callSeconds: 300 };
    await Deno.writeTextFile(policy, JSON.stringify({ version: 1, limits }));
    const flags = ["--offline", "--rate-limit", "0", "--policy", policy];
    const main = join(PROJECT, "main.ts");
    return await new Client([Deno.execPath(), "run", "-A", main, ...folders, ...flags])
      .shakeHands();
  } finally {
    await Deno.remove(policy);
  }
}

async function measure(
  client: Client,
  { path, reference, keep }: { path: string; reference: string; keep?: string },
): Promise<Outcome> {
  let text = "";
  let failure: string | undefined;
  const time = await milliseconds(async () => {
    const { result, error } = await client.request("tools/call", {
      name: "read_file",
      arguments: { path },
    });
    const shown = result?.content?.map((block) => block.text ?? "").join("\n") ?? "";
    if (result && !result.isError) text = shown;
    else failure = error?.message ?? shown;
  });
  if (keep) await Deno.writeTextFile(keptAs(path, keep, "ours"), failure ?? text);
  return { path, time, failure, recall: recallOf(text, reference) };
}

/** Those that an earlier run kept are not made again. */
async function referencesOf(paths: string[], batch: Batch): Promise<Map<string, string>> {
  const { keep } = batch;
  const suffix = batch.libreOffice ? "libreoffice" : "reference";
  const texts = new Map<string, string>();
  for (const path of keep ? paths : []) {
    const text = await Deno.readTextFile(keptAs(path, keep!, suffix)).catch(() => undefined);
    if (text !== undefined) texts.set(path, text);
  }
  const missing = paths.filter((path) => !texts.has(path));
  for (const [index, text] of (await referenceTexts(missing, batch)).entries()) {
    texts.set(missing[index], text);
    if (keep) await Deno.writeTextFile(keptAs(missing[index], keep, suffix), text);
  }
  return texts;
}

function keptAs(path: string, folder: string, suffix: string): string {
  return join(folder, `${path.replace(/[/\\:]/g, "_").slice(-200)}.${suffix}`);
}

/** The share of the reference's words, each as often as it occurs, that `text` has too. */
function recallOf(text: string, reference: string): number | undefined {
  const spare = new Map<string, number>();
  for (const word of wordsOf(text)) spare.set(word, (spare.get(word) ?? 0) + 1);
  const wanted = wordsOf(reference);
  const found = wanted.filter((word) => {
    const count = spare.get(word) ?? 0;
    spare.set(word, count - 1);
    return count > 0;
  });
  return wanted.length === 0 ? undefined : found.length / wanted.length;
}

function wordsOf(text: string): string[] {
  return text.normalize("NFKC").toLowerCase().replace(/\p{Cf}/gu, "").match(WORD) ?? [];
}

function report(results: Map<string, Outcome[]>, worst: number): void {
  const percent = (share: number): string => `${(share * 100).toFixed(1)}%`;
  const notes: string[] = [];
  printHeading(["Format", "Files", "Refused", "Compared", "Good", "Mean recall", "Seconds"]);
  for (const [kind, outcomes] of results) {
    const scored = outcomes.flatMap(({ path, recall }) =>
      recall === undefined ? [] : { path, recall }
    ).sort((a, b) => a.recall - b.recall);
    const poor = scored.filter(({ recall }) => recall < GOOD_RECALL);
    const refused = outcomes.filter(({ failure }) => failure !== undefined);
    const mean = scored.reduce((sum, { recall }) => sum + recall, 0) / scored.length;
    printRow([
      kind.toUpperCase(),
      ...[outcomes, refused, scored].map(({ length }) => String(length)),
      ...scored.length > 0 ? [1 - poor.length / scored.length, mean].map(percent) : ["", ""],
      figure(outcomes.reduce((sum, { time }) => sum + time, 0) / 1000),
    ]);
    for (const { path, recall } of poor.slice(0, worst)) notes.push(`${percent(recall)} ${path}`);
    for (const { failure } of refused.slice(0, worst)) notes.push(failure!);
  }
  console.log(`\n${notes.join("\n")}`);
}
