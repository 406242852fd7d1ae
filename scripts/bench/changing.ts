/** The cost of changing files and of undoing that, with `--isolate`. */

import { join } from "node:path";
import { PROJECT, run } from "../command.ts";
import { Client } from "./client.ts";
import { growth, type Job } from "./growth.ts";
import { figure, interleave, median, milliseconds, printHeading, printRow } from "./measure.ts";

/** The last commit that wrote without keeping an undo history. */
const BEFORE_UNDO = "2c89125";

const lineOf = (at: number): string => `${`Line ${at} of the plan `.padEnd(65, "-")}\n`;
const linesOf = (count: number): string =>
  Array.from({ length: count }, (_, at) => lineOf(at)).join("");

function command(root: string, project: string = PROJECT): string[] {
  const permissions = [
    `--allow-read=${root},${root}-state,${project}`,
    `--allow-write=${root},${root}-state`,
  ];
  const undo = project === PROJECT ? ["--state", `${root}-state`, "--trash"] : [];
  const options = ["--write", root, ...undo, "--isolate", "--offline", "--rate-limit", "0"];
  return [Deno.execPath(), "run", ...permissions, join(project, "main.ts"), ...options];
}

function fill(root: string, scale: number): void {
  Deno.writeTextFileSync(join(root, "plan.txt"), linesOf(900 * scale));
  Deno.writeTextFileSync(join(root, "large.txt"), linesOf(90_000 * scale));
  Deno.mkdirSync(join(root, "many"));
  for (let at = 0; at < 200 * scale; at++) {
    Deno.writeTextFileSync(join(root, `many/${at}.txt`), linesOf(20));
  }
}

function change(
  title: string,
  call: (
    scale: number,
  ) => [string, { path?: string; destination?: string; [key: string]: unknown }],
): Job {
  return {
    title,
    fill,
    async run(client, scale): Promise<() => Promise<string>> {
      const [name, args] = call(scale);
      await client.call(name, args);
      return () => client.call("undo_change", { path: args.path ?? args.destination });
    },
  };
}

const editOf = (at: number): object => ({ old_text: `Line ${at} of`, new_text: `Row ${at} of` });

const JOBS: Job[] = [
  change("60 edits to 900 lines", (scale) => ["edit_file", {
    path: "plan.txt",
    edits: Array.from({ length: 60 * scale }, (_, at) => editOf(at * 15)),
  }]),
  change("`replace_all` in 900 lines", () => ["edit_file", {
    path: "plan.txt",
    edits: [{ old_text: "plan", new_text: "list", replace_all: true }],
  }]),
  change("One edit to 6 MB", () => ["edit_file", { path: "large.txt", edits: [editOf(45_000)] }]),
  change(
    "An append to 6 MB",
    () => ["write_file", { path: "large.txt", content: "end\n", mode: "append" }],
  ),
  change("`copy_file`, 200 files", () => ["copy_file", { source: "many", destination: "more" }]),
  change("`move_file`, 200 files", () => ["move_file", { source: "many", destination: "more" }]),
  change("`trash_file`, 200 files", () => ["trash_file", { path: "many" }]),
  {
    title: "50 appends, and `undo_change` for each",
    fill,
    async run(client, scale): Promise<void> {
      const path = "plan.txt";
      for (let count = 0; count < 50 * scale; count++) {
        await client.call("write_file", { path, content: "end\n", mode: "append" });
      }
      for (let count = 0; count < 50 * scale; count++) await client.call("undo_change", { path });
    },
  },
];

export async function changing(): Promise<void> {
  await growth(JOBS, command);
  const folder = await Deno.realPath(await Deno.makeTempDir());
  try {
    const [root, before] = [join(folder, "root"), join(folder, "before")];
    for (const path of [root, before]) Deno.mkdirSync(path);
    printHeading(["Measure", "Base", "Now", "Ratio"]);
    await editMemory(root);
    await run(["git", "archive", "-o", join(folder, "before.tar"), BEFORE_UNDO]);
    await run(["tar", "-xf", "../before.tar"], { cwd: before });
    await smallOverwrite(root, before);
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
}

async function editMemory(root: string): Promise<void> {
  const path = join(root, "large.txt");
  Deno.writeTextFileSync(path, linesOf(953_000));
  Deno.writeTextFileSync(join(root, "small.txt"), linesOf(15));
  await using client = await new Client(command(root)).shakeHands();
  await client.call("read_file", { path: "small.txt" });
  const idle = client.peakMegabytes();
  await client.call("edit_file", { path, edits: [editOf(450_000)] });
  const [size, peak] = [Deno.statSync(path).size / 2 ** 20, client.peakMegabytes() - idle];
  printRow([
    "An edit's peak above idle, against the file's size, MB",
    ...[size, peak, peak / size].map(figure),
  ]);
}

async function smallOverwrite(root: string, before: string): Promise<void> {
  const [[then], [now]] = await interleave([before, PROJECT], {
    rounds: 5,
    async measure(project): Promise<number[]> {
      await using client = await new Client(command(root, project)).shakeHands();
      const times: number[] = [];
      for (let count = 0; count < 200; count++) {
        const args = { path: "small.txt", content: linesOf(15) + count, mode: "overwrite" };
        times.push(await milliseconds(() => client.call("write_file", args)));
      }
      return [median(times)];
    },
  });
  printRow([
    "A 1 KB overwrite, against the release with no undo, ms",
    ...[then, now, now / then].map(figure),
  ]);
}
