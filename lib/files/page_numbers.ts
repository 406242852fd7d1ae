/** Lists of pages as people write them: "3", "3-5", "7-" or "1,4-6". */

import { Failure, quote } from "../base/failure.ts";
import { plural } from "../base/plural.ts";

/** The numbers that a list names, in order. A range may reach past the last one. */
export function numbersIn(
  list: string,
  { count, noun }: { count: number; noun: string },
): number[] {
  const chosen = new Uint8Array(count + 1);
  for (const range of list.split(",")) {
    const [, from, dash, to] = range.match(/^\s*(\d+)\s*(?:([-–]|\.\.)\s*(\d+)?\s*)?$/) ?? [];
    const [first, last] = [Number(from), Number(to ?? (dash ? Infinity : from))];
    if (!(first >= 1 && last >= first)) {
      throw new Failure(`pages ${quote(list)} is not like "3", "3-5" or "1,4-6", counting from 1`);
    }
    if (first > count) {
      throw new Failure(`${noun} ${first} is past its end; it has ${plural(count, noun)}`);
    }
    chosen.fill(1, first, last + 1);
  }
  return [...chosen.keys()].filter((number) => chosen[number]);
}

/** Numbers in order, as the first and last of each unbroken run. */
export function runsOf(numbers: number[]): [first: number, last: number][] {
  const runs: [number, number][] = [];
  for (const number of numbers) {
    const run = runs.at(-1);
    if (run?.[1] === number - 1) run[1] = number;
    else runs.push([number, number]);
  }
  return runs;
}

export function spellNumbers(numbers: number[]): string {
  return runsOf(numbers).map(([first, last]) => first === last ? first : `${first}-${last}`).join();
}
