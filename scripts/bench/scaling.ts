import { join } from "node:path";
import { Client } from "./client.ts";
import { figure, interleave, milliseconds, printHeading, printRow } from "./measure.ts";
import type { Subject } from "./subjects.ts";

const LINE = `${"2026-01-01 12:00:00 GET /index.html 200 ".padEnd(99, "-")}\n`;

interface Case {
  title: string;
  /** The call for a root that was filled at `scale`. */
  call(scale: number): [name: string, args: object];
}

const CASES: Case[] = [
  { title: "`find_files`, 5,000 files", call: () => ["find_files", { pattern: "*.md" }] },
  {
    title: "`search_text`, 5,000 files",
    call: () => ["search_text", { pattern: "404", path: "many" }],
  },
  {
    title: "`search_text`, a 100 MB log",
    call: () => ["search_text", { pattern: "404", path: "log" }],
  },
  {
    title: "`read_file`, the last page of it by line number",
    call: (scale) => ["read_file", { path: "log", offset: scale * 1e6 - 100 }],
  },
  {
    title: "A message of 1.5 MB",
    call: (scale) => ["list_permissions", { padding: LINE.repeat(scale * 15_000) }],
  },
];

function fill(root: string, scale: number): void {
  for (let folder = 0; folder < 100 * scale; folder++) {
    Deno.mkdirSync(join(root, `many/${folder}`), { recursive: true });
    for (let file = 0; file < 50; file++) {
      Deno.writeTextFileSync(join(root, `many/${folder}/${file}.txt`), LINE.repeat(20));
    }
  }
  const block = LINE.repeat(100_000);
  for (let count = 0; count < 10 * scale; count++) {
    Deno.writeTextFileSync(join(root, "log"), block, { append: true });
  }
}

/** Runs each case at its size and at ten times that, each time in a new process. */
export async function scaling(subject: Subject, folder: string): Promise<void> {
  const scales = [1, 10];
  const rootOf = (scale: number): string => join(folder, `scale-${scale}`);
  for (const scale of scales) fill(rootOf(scale), scale);
  printHeading([subject.title, "ms", "ms at ten times", "Peak MB", "Peak MB at ten times"]);
  for (const { title, call } of CASES) {
    const [small, large] = await interleave(scales, {
      rounds: 3,
      async measure(scale): Promise<number[]> {
        await using client = await new Client(subject.command(rootOf(scale))).shakeHands();
        const request = call(scale);
        return [await milliseconds(() => client.call(...request)), client.peakMegabytes()];
      },
    });
    printRow([title, ...[small[0], large[0], small[1], large[1]].map(figure)]);
  }
}
