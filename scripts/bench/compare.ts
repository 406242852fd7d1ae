import { join } from "node:path";
import { run } from "../command.ts";
import { Client } from "./client.ts";
import { figure, interleave, median, milliseconds, printHeading, printRow } from "./measure.ts";
import { prepare, type Subject } from "./subjects.ts";

const IN_FLIGHT = 32;
const CROWD = 100;
const LANE_READS = 150;

/** Each is rare in the tree, so the whole tree is searched, and none is searched for twice. */
const LITERALS = [
  "getOverlappingDaysInIntervals(interval",
  "function createScanner(",
  "Czwartek",
  "interface AudioWorkletNodeOptions",
  "no such text anywhere",
  "isSameISOWeekYear(laterDate",
  "Apache License",
  "roundToNearestHours(date",
  "declare function queueMicrotask",
  "secondsInQuarter =",
];

type Running = Subject & { client: Client };

/** Prints each subject's medians, and their ratios to the first subject's. */
function report(titles: string[], medians: number[][]): void {
  for (const [at, title] of titles.entries()) {
    const [base, ...rest] = medians.map((figures) => figures[at]);
    const cells = rest.map((value) => `${figure(value)} (${(value / base).toFixed(2)})`);
    printRow([title, figure(base), ...cells]);
  }
}

export async function compare(): Promise<void> {
  const folder = await Deno.realPath(await Deno.makeTempDir());
  try {
    const { subjects, tree } = await prepare(folder);
    await measureAll(subjects, tree);
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
}

async function measureAll(subjects: Subject[], tree: string): Promise<void> {
  const small = join(tree, "../small");
  await Deno.mkdir(small);
  const readme = await Deno.readTextFile(join(tree, "date-fns/CHANGELOG.md"));
  const sample = new TextEncoder().encode(readme).subarray(0, 4096);
  for (const root of [tree, small]) await Deno.writeFile(join(root, "sample.txt"), sample);
  const path = join(tree, "sample.txt");
  const read = ({ client, readTool }: Running): Promise<string> => client.call(readTool, { path });
  printHeading(["Median (ratio)", ...subjects.map(({ title }) => title)]);

  async function launch(subject: Subject, root: string): Promise<number[]> {
    const start = performance.now();
    await using client = new Client(subject.command(root));
    await client.shakeHands();
    await client.call(subject.readTool, { path: join(root, "sample.txt") });
    return [performance.now() - start, client.peakMegabytes()];
  }
  report(
    ["Launch, handshake, list and first read, ms", "Peak memory after the first read, MB"],
    await interleave(subjects, { rounds: 21, measure: (subject) => launch(subject, tree) }),
  );
  // The first call looks through the granted folder for links.
  report(
    ["The same launch, on a folder of one file, ms"],
    await interleave(subjects, { rounds: 21, measure: (subject) => launch(subject, small) }),
  );

  await using stack = new AsyncDisposableStack();
  const running = await Promise.all(subjects.map(async (subject) => (
    { ...subject, client: await stack.use(new Client(subject.command(tree))).shakeHands() }
  )));

  const readInLanes = (subject: Running, lanes: number): Promise<unknown> =>
    Promise.all(Array.from({ length: lanes }, async () => {
      for (let count = 0; count < LANE_READS; count++) await read(subject);
    }));

  async function reads(subject: Running): Promise<number[]> {
    const times: number[] = [];
    while (times.length < 1000) times.push(await milliseconds(() => read(subject)));
    const all = await milliseconds(() => readInLanes(subject, IN_FLIGHT));
    return [median(times) * 1000, IN_FLIGHT * LANE_READS / all * 1000];
  }
  report(
    ["One 4 KB read, µs", `Reads a second, ${IN_FLIGHT} in flight`],
    await interleave(running, { rounds: 7, measure: reads }),
  );

  for (const subject of running) await readInLanes(subject, CROWD);
  report(
    [`Peak memory after steady reads, up to ${CROWD} in flight, MB`],
    running.map(({ client }) => [client.peakMegabytes()]),
  );

  const find = async (
    { client, findTool }: Running,
  ): Promise<number[]> => [
    await milliseconds(() => client.call(findTool, { path: tree, pattern: "**/*.md" })),
  ];
  report(["Find `**/*.md`, ms"], await interleave(running, { rounds: 9, measure: find }));

  async function search(subject: Running, round: number): Promise<number[]> {
    const pattern = LITERALS[round];
    if (subject !== running[0]) {
      return [await milliseconds(() => subject.client.call("search_text", { pattern }))];
    }
    // ripgrep exits 1 when it finds nothing.
    const ripgrep = ["sh", "-c", 'rg -nF "$0" "$1"; [ $? -le 1 ]', pattern, tree];
    return [await milliseconds(() => run(ripgrep))];
  }
  report(
    ["Search for a literal, ms; the peer is ripgrep"],
    await interleave(running, { rounds: LITERALS.length - 1, measure: search }),
  );
}
