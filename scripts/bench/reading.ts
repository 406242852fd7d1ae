/** How the cost of reading a whole file grows with it, and what an image costs other calls. */

import { join } from "node:path";
import { zip } from "../../tests/formats/documents/builders.ts";
import { draw, type Drawn, pdfOf, stream } from "../../tests/formats/documents/pdf_builder.ts";
import { mail, workbook } from "../../tests/formats/documents/plain_builders.ts";
import { toJpeg } from "../../lib/formats/images/to_jpeg.ts";
import { Client } from "./client.ts";
import { prose } from "./folders.ts";
import { allPages, growth, isolated, type Job } from "./growth.ts";
import { figure, interleave, median, milliseconds, printHeading, printRow } from "./measure.ts";

interface Case {
  title: string;
  args: { path: string; [name: string]: unknown };
  make(scale: number): string | Uint8Array;
}

/** About 2 MB at a scale of 1. */
const text = (scale: number): string => prose()(24_000 * scale).join("\n");

const CASES: Case[] = [
  { title: "a 2 MB text", args: { path: "a.txt" }, make: text },
  {
    title: "a 2 MB line",
    args: { path: "a.txt" },
    make: (scale) => text(scale).replaceAll("\n", " "),
  },
  {
    title: "a 2 MB text, with `encoding`",
    args: { path: "a.txt", encoding: "cp1252" },
    make: text,
  },
  {
    title: "a 2 MB text in a zip",
    args: { path: "a.zip", member: "a.txt" },
    make: (scale) => zip({ "a.txt": text(scale) }),
  },
  {
    title: "a 2 MB mail, with `raw`",
    args: { path: "a.eml", raw: true },
    make: (scale) => mail("Hello", { "a.txt": text(scale * 0.75) }),
  },
  { title: "a sheet of 10,000 rows", args: { path: "a.xlsx" }, make: sheet },
  { title: "that sheet, with `raw`", args: { path: "a.xlsx", raw: true }, make: sheet },
  { title: "a 4 MB PDF of 100 pages", args: { path: "a.pdf" }, make: report },
];

const MEMBERS: Job = {
  title: "Each member of a zip of 300 files",
  fill(root, scale): void {
    const files = prose()(300 * scale).map((line, at) => [`${at}.txt`, line]);
    Deno.writeFileSync(join(root, "a.zip"), zip(Object.fromEntries(files)));
  },
  async run(client, scale): Promise<void> {
    for (let at = 0; at < 300 * scale; at++) {
      await client.call("read_file", { path: "a.zip", member: `${at}.txt` });
    }
  },
};

function sheet(scale: number): Uint8Array {
  return workbook({ Rows: prose()(10_000 * scale) });
}

/** As in most large PDFs, pictures make up the size. */
function report(scale: number): Uint8Array {
  const lines = prose();
  const pages = Array.from(
    { length: 100 * scale },
    () => draw(...lines(45).map((line, at): Drawn => [20, 770 - 16 * at, line, 8])),
  );
  const picture = stream(
    "x".repeat(384_400),
    "/Subtype/Image/Width 620/Height 620/ColorSpace/DeviceGray/BitsPerComponent 8",
  );
  return pdfOf(pages, { objects: Array(10 * scale).fill(picture) });
}

/** `only` chooses the rows whose titles hold it. */
export async function reading([only = ""]: string[]): Promise<void> {
  const cases = CASES.filter(({ title }) => title.includes(only));
  const drifts = new Map<string, number[]>(cases.map(({ title }) => [title, []]));
  const jobs = cases.map(({ title, args, make }): Job => ({
    title: `All pages of ${title}`,
    fill(root, scale): void {
      const content = make(scale);
      const bytes = typeof content === "string" ? new TextEncoder().encode(content) : content;
      Deno.writeFileSync(join(root, args.path), bytes);
    },
    async run(client, scale): Promise<void> {
      const times = await allPages(client, ["read_file", args]);
      const tenth = Math.ceil(times.length / 10);
      const drift = median(times.slice(-tenth)) / median(times.slice(tenth, 2 * tenth));
      if (scale > 1) drifts.get(title)!.push(drift);
    },
  }));
  if (MEMBERS.title.includes(only)) jobs.push(MEMBERS);
  if (jobs.length > 0) await growth(jobs);
  if (drifts.size > 0) {
    printHeading(["At ten times", "A page of the last tenth, to one of the second"]);
  }
  for (const [title, ratios] of drifts) printRow([title, figure(median(ratios))]);
  if ("photo".includes(only)) await photo();
}

/** Reads a small text again and again while a photo is being scaled. */
async function photo(): Promise<void> {
  const root = await Deno.realPath(await Deno.makeTempDir());
  try {
    let seed = 1;
    const data = new Uint8ClampedArray(4000 * 3000 * 3).map((_, at) =>
      at % 12_000 / 60 + (seed = seed * 48_271 % 0x7fffffff) % 40
    );
    const options = { maxBytes: 6e6, checkpoint: () => undefined };
    const bytes = await toJpeg({ width: 4000, height: 3000, channels: 3, data }, options);
    Deno.writeFileSync(join(root, "a.jpg"), bytes);
    Deno.writeTextFileSync(join(root, "a.txt"), "text");
    const [row] = await interleave([root], { rounds: 3, measure: beside });
    printHeading(["Image", "ms", "Slowest read beside it, ms", "Peak MB"]);
    printRow([`A 12-megapixel JPEG of ${figure(bytes.length / 1e6)} MB`, ...row.map(figure)]);
  } finally {
    await Deno.remove(root, { recursive: true });
  }
}

async function beside(root: string): Promise<number[]> {
  await using client = await new Client(isolated(root)).shakeHands();
  const read = (path: string): Promise<number> =>
    milliseconds(() => client.call("read_file", { path }));
  await read("a.txt");
  let [isDone, slowest] = [false, 0];
  const time = read("a.jpg").finally(() => isDone = true);
  while (!isDone) {
    slowest = Math.max(slowest, await read("a.txt"));
    await new Promise((go) => setTimeout(go, 20));
  }
  return [await time, slowest, client.peakMegabytes()];
}
