/** Gives a real process one input after another, and judges what each does to it. */

import { assert, assertEquals } from "@std/assert";
import { textOf } from "../support/peer.ts";
import { LINUX } from "../support/scene.ts";

/** With the default limits, for an input of a few megabytes at most. */
const MOST_SECONDS = 10;
const MOST_MEGABYTES = 1024;
const RESULT_CHARS = 24_000;

/** What JavaScript says of a mistake in a program. */
const THROWN =
  /Internal error|\b(?:Type|Range|Reference)Error|Cannot read properties|is not (?:a function|iterable)|Maximum call stack|Invalid (?:array|string|typed array) length|outside the bounds/;
/** What it prints for a value that was not meant to be text. None of our seeds says these. */
const PRINTED = /\[object Object\]|\[native code\]|\bundefined\b|\bNaN\b/;

/** Throws unless a tool gave a bounded result or a clear error. Returns whether it gave a result. */
export function judgeResult(result, { isOwnSeed = true } = {}) {
  const text = textOf(result);
  const mistake = result.isError && THROWN.exec(text) || isOwnSeed && PRINTED.exec(text);
  if (mistake) {
    throw new Error(`A mistake shows: ${text.substr(Math.max(0, mistake.index - 60), 160)}`);
  }
  assert(text.length <= RESULT_CHARS, `A result of ${text.length} characters`);
  assert(text.isWellFormed(), "Half of a character is in the result");
  if (!result.isError) return true;
  assert(/^Cannot [^\n]+: \S/.test(text), `The error gives no cause: ${text}`);
  assert(!text.includes("limits.callSeconds"), "It ran out of time");
  return false;
}

/** Processor time, which other work on the machine does not add to. Only Linux tells. */
function secondsOf({ process }) {
  if (!LINUX) return 0;
  const fields = Deno.readTextFileSync(`/proc/${process.pid}/stat`).split(") ")[1].split(" ");
  return (Number(fields[11]) + Number(fields[12])) / 100;
}

/** What some inputs came to. `seconds` and `megabytes` are the most that one needed. */
export class Tally {
  tried = 0;
  accepted = 0;
  seconds = 0;
  megabytes = 0;
  /** Each is an input, with its `cause`. */
  faults = [];

  add({ tried = 0, accepted = 0, seconds = 0, megabytes = 0, faults = [] }) {
    this.tried += tried;
    this.accepted += accepted;
    this.seconds = Math.max(this.seconds, seconds);
    this.megabytes = Math.max(this.megabytes, megabytes);
    this.faults.push(...faults);
  }
}

/**
 * Runs `count` inputs, or up to the first fault, after which the process proves nothing more.
 * `next` makes an input as { name, bytes, run }, and `run` resolves to whether it was accepted.
 */
export async function runTrials(server, { count, next }) {
  const tally = new Tally();
  const errors = () => server.logs.filter(({ level }) => level === "error");
  while (tally.tried < count && tally.faults.length === 0) {
    const { run, ...input } = await next();
    tally.add({ tried: 1 });
    try {
      const before = secondsOf(server);
      const accepted = Number(await run());
      assertEquals([errors(), server.stderr.filter((line) => !line.startsWith("{"))], [[], []]);
      const seconds = secondsOf(server) - before;
      const megabytes = LINUX ? Math.round(server.memory("VmHWM")) : 0;
      tally.add({ accepted, seconds, megabytes });
      assert(seconds <= MOST_SECONDS, `It took ${seconds.toFixed(1)} s of processor time`);
      assert(megabytes <= MOST_MEGABYTES, `It took ${megabytes} MB of memory`);
    } catch ({ message }) {
      const cause = errors()[0]?.detail ?? message.match(/panicked at .*/s)?.[0] ?? message;
      tally.add({ faults: [{ ...input, cause }] });
    }
  }
  return tally;
}

export const QUIET = ["--rate-limit", "0", "--log-level", "error"];
