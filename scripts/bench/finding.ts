/** The speed of searching and listing, with `--isolate`. It needs ripgrep and pdftotext. */

import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { Client } from "./client.ts";
import { writePdfs, writeTexts } from "./folders.ts";
import { figure, interleave, median, milliseconds, printHeading, printRow } from "./measure.ts";
import { prepare } from "./subjects.ts";

interface Bench {
  folder: string;
  tree: string;
  start(root: string): Promise<Client>;
}

const PARTS = { speed, growth, large };

/** The index does not trust a file's times until they are this old. */
const SETTLE_MS = 2100;

/** `args` may name some of `speed`, `growth` and `large`. */
export async function finding(args: string[]): Promise<void> {
  const folder = await Deno.realPath(await Deno.makeTempDir());
  try {
    const { subjects, tree } = await prepare(folder);
    const start: Bench["start"] = (root) => new Client(subjects[2].command(root)).shakeHands();
    for (const [name, part] of Object.entries(PARTS)) {
      if (args.length === 0 || args.includes(name)) await part({ folder, tree, start });
    }
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
}

/** Follows a result's notes to its end. Gives the time of each page. */
async function allPages(client: Client, [name, args]: [string, object]): Promise<number[]> {
  const times: number[] = [];
  for (let next: object | undefined = {}; next;) {
    let text = "";
    times.push(
      await milliseconds(async () => text = await client.call(name, { ...args, ...next })),
    );
    const [, key, value] = text.match(/^\[Cut: continue with (\w+)=(.*)\]/) ?? [];
    next = key ? { [key]: JSON.parse(value) } : undefined;
  }
  return times;
}

function sum(values: number[]): number {
  return values.reduce((a, b) => a + b);
}

function quietly(command: string, args: string[]): Promise<unknown> {
  return new Deno.Command(command, { args, stdin: "null" }).output();
}

async function speed({ folder, tree, start }: Bench): Promise<void> {
  const pdfs = writePdfs(join(folder, "pdfs"), 100);
  await sleep(SETTLE_MS);
  const cases = [
    {
      title: "5,458 files, against ripgrep",
      root: tree,
      patterns: [
        "no such words",
        "weekStartsOn: 6",
        "getSupportedCodeFixes",
        "quarter past nine",
        "Gregorian calendar",
        "isLeapYearIndex(",
      ],
      peer: (pattern: string) => quietly("rg", ["-Fn", "--no-ignore", pattern, tree]),
    },
    {
      title: "100 PDFs, against `pdftotext`",
      root: join(folder, "pdfs"),
      patterns: [
        "no such words",
        "dewilyoun",
        "invoice 4711",
        "haquiroten",
        "fistaverlo",
        "deposit",
      ],
      async peer(): Promise<void> {
        for (const path of pdfs) await quietly("pdftotext", [path, "-"]);
      },
    },
  ];
  printHeading(["Search", "Peer, ms", "First, ms (ratio)", "Repeat, ms (ratio)", "Peak MB"]);
  for (const { title, root, patterns, peer } of cases) {
    const [[theirs, first, repeat, peak]] = await interleave([root], {
      rounds: 5,
      async measure(_, round): Promise<number[]> {
        const theirs = await milliseconds(() => peer(patterns[round]));
        await using client = await start(root);
        const times: number[] = [];
        for (const pattern of [...patterns.slice(round), ...patterns.slice(0, round)]) {
          times.push(sum(await allPages(client, ["search_text", { pattern }])));
        }
        return [theirs, times[0], median(times.slice(1)), client.peakMegabytes()];
      },
    });
    const beside = (ms: number): string => `${figure(ms)} (${(ms / theirs).toPrecision(2)})`;
    printRow([title, figure(theirs), beside(first), beside(repeat), figure(peak)]);
  }
}

async function growth({ folder, start }: Bench): Promise<void> {
  const scales = [1, 10];
  const rootOf = (name: string, scale: number): string => join(folder, `${name}-${scale}`);
  for (const scale of scales) {
    writeTexts(rootOf("flat", scale), { count: 4000 * scale, each: Infinity });
    const bottom = join(rootOf("deep", scale), "d/".repeat(60 * scale));
    writeTexts(bottom, { count: 1, each: 1 });
    Deno.mkdirSync(rootOf("log", scale));
    const log = `${"GET /index.html 200 ".padEnd(99, "-")}\n`.repeat(20_000 * scale);
    Deno.writeTextFileSync(join(rootOf("log", scale), "log"), log);
  }
  await sleep(SETTLE_MS);
  const cases: [title: string, root: string, call: [string, object]][] = [
    ["`list_directory`, 4,000 files", "flat", ["list_directory", {}]],
    ["The same by size", "flat", ["list_directory", { sort: "size" }]],
    ["`find_files`, 4,000 files", "flat", ["find_files", { pattern: "*.txt" }]],
    ["`find_files`, 60 folders deep", "deep", ["find_files", { pattern: "*.txt" }]],
    ["`search_text`, 20,000 hits in one file", "log", ["search_text", { pattern: "GET" }]],
    ["`find_passages`, 400 files", "flat", ["find_passages", { query: "dewilyoun haquiro" }]],
  ];
  printHeading(["All pages of", "ms", "ms at ten times", "Ratio"]);
  for (const [title, name, call] of cases) {
    const [[small], [large]] = await interleave(scales, {
      rounds: 3,
      async measure(scale): Promise<number[]> {
        await using client = await start(rootOf(name, scale));
        const glob = call[0] === "find_passages" ? { glob: "*0.txt" } : {};
        return [sum(await allPages(client, [call[0], { ...call[1], ...glob }]))];
      },
    });
    printRow([title, ...[small, large, large / small].map(figure)]);
  }
}

async function large({ folder, start }: Bench): Promise<void> {
  const [root, wide] = [join(folder, "large"), join(folder, "wide")];
  writeTexts(root, { count: 50_000, each: 50 });
  writePdfs(join(root, "documents"), 1000);
  Deno.mkdirSync(wide);
  for (let at = 0; at < 100_000; at++) Deno.writeTextFileSync(join(wide, `file-${at}.txt`), "");
  await sleep(SETTLE_MS);
  printHeading(["50,000 files and 1,000 PDFs", "Calls", "Longest, ms", "In all, ms", "Peak MB"]);
  let client = await start(root);
  const report = (title: string, times: number[]): void =>
    printRow([
      title,
      ...[times.length, Math.max(...times), sum(times), client.peakMegabytes()].map(figure),
    ]);
  async function rankAll(query: string): Promise<number[]> {
    const times: number[] = [];
    for (let text = "[Time ran out"; text.includes("[Time ran out") && times.length < 20;) {
      times.push(
        await milliseconds(async () => text = await client.call("find_passages", { query })),
      );
    }
    return times;
  }
  report("First `search_text`", await allPages(client, ["search_text", { pattern: "deposit" }]));
  report("Repeat", await allPages(client, ["search_text", { pattern: "invoice 4711" }]));
  report("First `find_passages`", await rankAll("dewilyoun haquiro"));
  report("Repeat", await rankAll("fistaverlo coten"));
  await client[Symbol.asyncDispose]();
  client = await start(wide);
  report("A page of a folder of 100,000", [
    await milliseconds(() => client.call("list_directory", {})),
  ]);
  await client[Symbol.asyncDispose]();
}
