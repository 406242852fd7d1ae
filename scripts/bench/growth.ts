/** Runs jobs at their usual size and at ten times that, each time in a new process. */

import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { PROJECT } from "../command.ts";
import { Client } from "./client.ts";
import { figure, interleave, milliseconds, printHeading, printRow } from "./measure.ts";

export interface Job {
  title: string;
  /** Fills an empty folder. Jobs with the same function share its folders. */
  fill(root: string, scale: number): void;
  /** What is timed. A function that it returns is not, and puts the folder back as it was. */
  run(client: Client, scale: number): Promise<unknown>;
}

const SCALES = [1, 10];

/** Nothing is kept of a file until its times are this old. */
const SETTLE_MS = 2100;

export function isolated(root: string): string[] {
  const start = [
    Deno.execPath(),
    "run",
    `--allow-read=${root},${PROJECT}`,
    join(PROJECT, "main.ts"),
  ];
  return [...start, root, "--isolate", "--offline", "--rate-limit", "0"];
}

export async function growth(
  jobs: Job[],
  command: (root: string) => string[] = isolated,
): Promise<void> {
  printHeading(["Job", "ms", "ms at ten times", "Ratio", "Peak MB", "Peak MB at ten times"]);
  for (const [fill, alike] of Map.groupBy(jobs, (job) => job.fill)) {
    const folder = await Deno.realPath(await Deno.makeTempDir());
    const rootOf = (scale: number): string => join(folder, String(scale));
    try {
      for (const scale of SCALES) {
        Deno.mkdirSync(rootOf(scale));
        fill(rootOf(scale), scale);
      }
      await sleep(SETTLE_MS);
      for (const job of alike) await measure(job, (scale) => command(rootOf(scale)));
    } finally {
      await Deno.remove(folder, { recursive: true });
    }
  }
}

async function measure({ title, run }: Job, command: (scale: number) => string[]): Promise<void> {
  const [small, large] = await interleave(SCALES, {
    rounds: 3,
    async measure(scale): Promise<number[]> {
      await using client = await new Client(command(scale)).shakeHands();
      let restore: unknown;
      const time = await milliseconds(async () => restore = await run(client, scale));
      const peak = client.peakMegabytes();
      if (typeof restore === "function") await restore();
      return [time, peak];
    },
  });
  printRow([title, ...[small[0], large[0], large[0] / small[0], small[1], large[1]].map(figure)]);
}

/** Follows a result's notes to its end. Gives the time of each page. */
export async function allPages(client: Client, [name, args]: [string, object]): Promise<number[]> {
  const times: number[] = [];
  for (let next: object | undefined = {}; next;) {
    let text = "";
    times.push(
      await milliseconds(async () => text = await client.call(name, { ...args, ...next })),
    );
    const [, how] = text.match(/^\[Cut: continue with (.*)\]/) ?? [];
    const pairs = [...how?.matchAll(/(\w+)=("(?:[^"\\]|\\.)*"|\d+)/g) ?? []];
    next = how
      ? Object.fromEntries(pairs.map(([, key, value]) => [key, JSON.parse(value)]))
      : undefined;
  }
  return times;
}
