/**
 * `deno task bench pages FOLDER... [--worst 5]`
 *
 * Scores the text that `web_fetch` takes from saved pages. A folder is `tests` of adbar/trafilatura,
 * or a split of Murrough-Foley/web-content-extraction-benchmark. Each is scored by its own metric,
 * on the text without Markdown's signs and addresses.
 */

import { parseArgs } from "@std/cli/parse-args";
import { Buffer } from "node:buffer";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { resolvePolicy } from "../../lib/policy/resolve.ts";
import { readWebContent } from "../../lib/web/content.ts";
import { figure, median, printHeading, printRow } from "./measure.ts";

/** What was rightly given, wrongly given and wrongly left out. */
interface Counts {
  found: number;
  extra: number;
  missed: number;
}

interface Sample {
  path: string;
  url: string;
  kind: string;
  count(text: string): Counts;
}

interface Corpus {
  samples: Sample[];
  /** Precision, recall and F1. */
  score(counts: Counts[]): number[];
}

const LIMITS = resolvePolicy({ offline: true }).policy.limits;

export async function pages(args: string[]): Promise<void> {
  const flags = parseArgs(args, { string: ["_", "worst"] });
  if (flags._.length === 0) throw new Error("Cannot measure: name a folder of pages");
  for (const folder of flags._) {
    const { samples, score } = corpusIn(folder);
    const outcomes = [];
    for (const sample of samples) outcomes.push({ ...sample, ...await measure(sample) });
    printHeading([
      folder,
      "Pages",
      "Precision",
      "Recall",
      "F1",
      "Code blocks",
      "Median ms",
      "Mean ms",
    ]);
    const kinds = Map.groupBy(outcomes, ({ kind }) => kind);
    for (const [kind, some] of [...kinds.size > 1 ? kinds : [], ["all", outcomes] as const]) {
      const times = some.map(({ time }) => time);
      const scores = score(some.map(({ counts }) => counts)).map((one) => one.toFixed(3));
      const blocks = [0, 1].map((at) => some.reduce((sum, { blocks }) => sum + blocks[at], 0));
      const speed = [median(times), mean(times)].map(figure);
      printRow([kind, String(some.length), ...scores, blocks.join(" of "), ...speed]);
    }
    outcomes.sort((a, b) => ratios(a.counts)[2] - ratios(b.counts)[2]);
    for (const { path, counts } of outcomes.slice(0, Number(flags.worst ?? 0))) {
      console.log(path, counts);
    }
  }
}

interface Outcome {
  counts: Counts;
  /** The code blocks that are given, and those that the whole page shows. */
  blocks: [kept: number, shown: number];
  time: number;
}

async function measure({ path, url, count }: Sample): Promise<Outcome> {
  const body = bytesOf(path);
  const headers = new Map([["content-type", "text/html"]]);
  const textOf = (whole: boolean): Promise<string> =>
    readWebContent({ status: 200, headers, cookies: [], body }, {
      url: URL.parse(url) ?? new URL("https://example.com"),
      raw: false,
      whole,
      limits: LIMITS,
      checkpoint: () => undefined,
    }).then(({ content }) => content.type === "text" ? content.text : "", (error) => {
      console.error(path, error.message);
      return "";
    });
  const start = performance.now();
  const text = await textOf(false);
  const time = performance.now() - start;
  const shown = Buffer.from(body).includes("<pre") ? blocksIn(await textOf(true)) : 0;
  return { counts: count(plainText(text)), blocks: [shown && blocksIn(text), shown], time };
}

function blocksIn(markdown: string): number {
  return markdown.match(/^[-> \d.]*(`{3,})[\w+#-]*\n[^]*?^[> ]*\1$/gm)?.length ?? 0;
}

function bytesOf(path: string): Uint8Array {
  const bytes = Deno.readFileSync(path);
  return bytes[0] === 0x1f && bytes[1] === 0x8b ? gunzipSync(bytes) : bytes;
}

function plainText(markdown: string): string {
  return markdown.replace(/\]\((?:https?|ftp|mailto|tel):(?:[^\s()]|\([^\s()]*\))*\)/g, "")
    .replace(/^[ >]*(?:#+ |- |\d+\. |```.*)?/gm, "").replace(/<br>| \| /g, " ")
    .replace(/!?\[|[\]*`]|~~/g, "");
}

function corpusIn(folder: string): Corpus {
  return existsSync(join(folder, "evaldata.json")) ? bySnippets(folder) : byWords(folder);
}

/** Each page lists snippets that must be there and others that must not. All are counted together. */
function bySnippets(folder: string): Corpus {
  const flat = (text: string): string => text.replace(/[[\]*`]/g, "").replace(/\s+/g, " ").trim();
  const pages: Record<string, { file: string; with: string[]; without: string[] }> = JSON.parse(
    Deno.readTextFileSync(join(folder, "evaldata.json")),
  );
  const samples = Object.entries(pages).map(([url, page]) => ({
    url,
    kind: "all",
    path: ["cache", "eval"].map((name) => join(folder, name, page.file)).find(existsSync)!,
    count(given: string): Counts {
      const text = flat(given);
      const [found, extra] = [page.with, page.without]
        .map((snippets) => snippets.filter((snippet) => text.includes(flat(snippet))).length);
      return { found, extra, missed: page.with.length - found };
    },
  }));
  const total = (all: Counts[], key: keyof Counts): number => mean(all.map((one) => one[key]));
  return {
    samples,
    score: (all) =>
      ratios({
        found: total(all, "found"),
        extra: total(all, "extra"),
        missed: total(all, "missed"),
      }),
  };
}

/** Each page has its content in full, which is compared word by word. The pages' scores are averaged. */
function byWords(folder: string): Corpus {
  const wordsOf = (text: string): string[] => text.toLowerCase().match(/[\p{L}\p{N}_]+/gu) ?? [];
  const names = Array.from(Deno.readDirSync(join(folder, "ground-truth")), ({ name }) => name);
  const samples = names.sort().map((name) => {
    const page = JSON.parse(Deno.readTextFileSync(join(folder, "ground-truth", name)));
    const type = page._internal?.page_type;
    const wanted = wordsOf(page.ground_truth.main_content ?? "");
    return {
      url: page.url,
      kind: type?.primary ?? type ?? "article",
      path: join(folder, "html", name.replace(/json$/, "html.gz")),
      count(text: string): Counts {
        const left = new Map<string, number>();
        for (const word of wanted) left.set(word, (left.get(word) ?? 0) + 1);
        const given = wordsOf(text);
        const found = given.filter((word) =>
          left.get(word) && left.set(word, left.get(word)! - 1)
        ).length;
        return { found, extra: given.length - found, missed: wanted.length - found };
      },
    };
  });
  return {
    samples,
    score: (all) => [0, 1, 2].map((at) => mean(all.map((one) => ratios(one)[at]))),
  };
}

function ratios({ found, extra, missed }: Counts): number[] {
  if (found === 0) return Array(3).fill(extra + missed === 0 ? 1 : 0);
  return [
    found / (found + extra),
    found / (found + missed),
    2 * found / (2 * found + extra + missed),
  ];
}

function mean(values: number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}
