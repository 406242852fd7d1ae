/** The speed of searching and listing, with `--isolate`. It needs ripgrep and pdftotext. */

import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { Client } from "./client.ts";
import { writePdfs, writeTexts } from "./folders.ts";
import { allPages, growth, isolated, type Job } from "./growth.ts";
import { figure, interleave, median, milliseconds, printHeading, printRow } from "./measure.ts";
import { prepare } from "./subjects.ts";

const PARTS: Record<string, (folder: string) => Promise<void>> = {
  speed,
  growth: () => growth(JOBS),
  large,
};

/** The index does not trust a file's times until they are this old. */
const SETTLE_MS = 2100;

/** `args` may name some of `speed`, `growth` and `large`. */
export async function finding(args: string[]): Promise<void> {
  const folder = await Deno.realPath(await Deno.makeTempDir());
  try {
    for (const name of args.length > 0 ? args : Object.keys(PARTS)) await PARTS[name](folder);
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
}

function start(root: string): Promise<Client> {
  return new Client(isolated(root)).shakeHands();
}

function sum(values: number[]): number {
  return values.reduce((a, b) => a + b);
}

function quietly(command: string, args: string[]): Promise<unknown> {
  return new Deno.Command(command, { args, stdin: "null" }).output();
}

async function speed(folder: string): Promise<void> {
  const { tree } = await prepare(folder);
  const pdfs = writePdfs(join(folder, "pdfs"), 100);
  await sleep(SETTLE_MS);
  const cases = [
    {
      title: "5,458 files, against ripgrep",
      root: tree,
      rounds: 30,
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
      rounds: 6,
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
  for (const { title, root, patterns, rounds, peer } of cases) {
    const [[theirs, first, repeat, peak]] = await interleave([root], {
      rounds,
      async measure(_, turn): Promise<number[]> {
        const round = turn % patterns.length;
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

function flat(root: string, scale: number): void {
  writeTexts(root, { count: 4000 * scale, each: Infinity });
}

function nested(root: string, scale: number): void {
  writeTexts(root, { count: 1000 * scale, each: 50 });
}

function deep(root: string, scale: number): void {
  writeTexts(join(root, "d/".repeat(60 * scale)), { count: 1, each: 1 });
}

function log(root: string, scale: number): void {
  const line = `${"GET /index.html 200 ".padEnd(99, "-")}\n`;
  Deno.writeTextFileSync(join(root, "log"), line.repeat(20_000 * scale));
}

function documents(root: string, scale: number): void {
  writePdfs(root, 10 * scale);
}

const CALLS: [title: string, fill: Job["fill"], name: string, args: object][] = [
  ["a folder of 4,000 files", flat, "list_directory", {}],
  ["the same by size", flat, "list_directory", { sort: "size" }],
  ["4,000 files", flat, "find_files", { pattern: "*.txt" }],
  ["a tree of 1,000 files", nested, "list_directory", { depth: 2 }],
  ["hits all over 1,000 files", nested, "search_text", { pattern: "^co co", regex: true }],
  ["1,000 files", nested, "find_passages", { query: "dewilyoun haquiro" }],
  ["60 folders deep", deep, "find_files", { pattern: "*.txt" }],
  ["20,000 hits in one file", log, "search_text", { pattern: "GET" }],
  ["10 PDFs", documents, "search_text", { pattern: "deposit" }],
];

const JOBS: Job[] = CALLS.map(([title, fill, name, args]) => ({
  title: `All pages of \`${name}\`, ${title}`,
  fill,
  run: (client) => allPages(client, [name, args]),
}));

async function large(folder: string): Promise<void> {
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
