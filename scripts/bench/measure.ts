export function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

export async function milliseconds(work: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** Measures each subject in turn, round after round, so that a noisy minute hits them all. */
export async function interleave<T>(
  subjects: T[],
  { rounds, measure }: { rounds: number; measure(subject: T, round: number): Promise<number[]> },
): Promise<number[][]> {
  const samples: number[][][] = subjects.map(() => []);
  // The first round fills the caches of the disk and the compiler, and is not counted.
  for (let round = 0; round <= rounds; round++) {
    for (const [at, subject] of subjects.entries()) samples[at].push(await measure(subject, round));
  }
  return samples.map(([first, ...rest]) =>
    first.map((_, at) => median(rest.map((one) => one[at])))
  );
}

export function printRow(cells: string[]): void {
  console.log(`| ${cells.join(" | ")} |`);
}

export function printHeading(cells: string[]): void {
  console.log();
  printRow(cells);
  printRow(cells.map(() => "---"));
}

export function figure(value: number): string {
  return Number(value.toPrecision(3)).toLocaleString("en");
}
