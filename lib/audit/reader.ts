import { attempt } from "../base/attempt.ts";
import { Failure, quote } from "../base/failure.ts";
import { explain } from "../base/system_error.ts";
import { holds } from "../policy/environment.ts";
import {
  AUDIT_VERSION,
  CHAIN_START,
  digestOfFragments,
  isFragment,
  isIntact,
  parseRecord,
} from "./record.ts";

export interface LogLine {
  file: string;
  number: number;
  text: string;
  /** Whether a line end follows it. */
  ended: boolean;
}

/** The lines of a log and of its rotated files, oldest first. */
export async function* readLog(path: string): AsyncGenerator<LogLine> {
  if (!holds({ name: "read", path })) {
    throw new Failure(`Cannot read ${quote(path)}: pass --allow-read for its folder to Deno`);
  }
  const files = [path];
  const exists = (path: string): unknown =>
    holds({ name: "read", path }) && attempt(() => Deno.statSync(path));
  while (exists(`${path}.${files.length}`)) files.unshift(`${path}.${files.length}`);
  for (const file of files) {
    let number = 0;
    let rest = "";
    try {
      const { readable } = await Deno.open(file);
      const decoder = new TextDecoderStream("utf-8", { ignoreBOM: true });
      for await (const chunk of readable.pipeThrough(decoder)) {
        const lines = chunk.split("\n");
        lines[0] = rest + lines[0];
        rest = lines.pop()!;
        for (const text of lines) yield { file, number: ++number, text, ended: true };
      }
    } catch (error) {
      if (!(error instanceof Deno.errors.NotFound)) throw explain(error, `read ${quote(file)}`);
      // A writer that is killed while it rotates leaves no current file.
      if (files.length === 1) {
        throw new Failure(`Cannot read ${quote(file)}: there is no such file`);
      }
    }
    if (rest !== "") yield { file, number: ++number, text: rest, ended: false };
  }
}

export interface Verified {
  records: number;
  /** Lines that a killed writer left unfinished. */
  fragments: number;
  /** Whether the oldest record is the first that was ever written. */
  fromStart: boolean;
  lastHash: string | undefined;
}

/** Follows the chain. Throws a `Failure` that names the first line that does not belong. */
export async function verifyLog(path: string): Promise<Verified> {
  const result: Verified = { records: 0, fragments: 0, fromStart: true, lastHash: undefined };
  const fault = ({ file, number }: LogLine, cause: string): Failure =>
    new Failure(`The audit log fails at line ${number} of ${quote(file)}: ${cause}`);
  let pending: LogLine[] = [];

  for await (const line of readLog(path)) {
    const record = parseRecord(line.text);
    if (!record && !isFragment(line.text)) throw fault(pending[0] ?? line, "it is not a record");
    if (!record) {
      pending.push(line);
      continue;
    }
    if (record.torn !== await digestOfFragments(pending.map(({ text }) => text)) && pending[0]) {
      throw fault(pending[0], "it was cut short or inserted");
    }
    if (!await isIntact(line.text)) throw fault(line, "it was altered");
    if (record.version !== AUDIT_VERSION) throw fault(line, "its format needs a newer release");
    if (result.lastHash === undefined) {
      result.fromStart = record.prev === CHAIN_START;
      // Retention removes whole files, and always leaves a rotated one.
      if (!result.fromStart && line.file === path && !/\.\d+$/.test(path)) {
        throw fault(line, "the records before it are missing; keep rotated files beside the log");
      }
    } else if (record.prev !== result.lastHash || record.torn && pending.length === 0) {
      throw fault(line, "a line before it was removed, moved or replaced");
    }
    result.records++;
    result.fragments += pending.length;
    result.lastHash = record.hash;
    pending = [];
  }
  if (pending.at(-1)?.ended) throw fault(pending[0], "it was cut short or inserted");
  return { ...result, fragments: result.fragments + pending.length };
}
