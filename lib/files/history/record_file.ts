/** One change on disk: a line of JSON, and then its data. */

import { attempt } from "../../base/attempt.ts";
import { concat } from "../../base/bytes.ts";
import { Failure } from "../../base/failure.ts";
import { partOf } from "../../formats/joined_source.ts";
import type { Source } from "../../formats/source.ts";
import { writeAll } from "../../base/write_all.ts";
import { OpenFile } from "../open_file.ts";
import { type ChangeRecord, dataBytesOf, HISTORY_VERSION, OPENING, type Status } from "./record.ts";

export interface RecordFile extends Disposable {
  record: ChangeRecord;
  data: Source;
}

/** Nothing, if the file is gone or its writer was killed, in which case no change was made. */
export function openRecord(path: string): RecordFile | undefined {
  const file = attempt(() => OpenFile.open({ real: path, base: path }));
  if (!file) return undefined;
  const line = firstLine(file);
  const record = attempt((): ChangeRecord => JSON.parse(new TextDecoder().decode(line)));
  const data = partOf(file, line.length + 1);
  const isWhole = record?.version === HISTORY_VERSION &&
    attempt(() => data.size === (record.kept ? dataBytesOf(record.effect) : 0));
  if (record && isWhole) return { record, data, [Symbol.dispose]: () => file[Symbol.dispose]() };
  file[Symbol.dispose]();
  if (record?.version === undefined || record.version <= HISTORY_VERSION) return undefined;
  throw new Failure("a newer release wrote the undo history; use that release");
}

export function writeStatus(file: Deno.FsFile, status: Status): void {
  file.seekSync(OPENING.length, Deno.SeekMode.Start);
  writeAll(file, new TextEncoder().encode(status));
}

function firstLine(file: Source): Uint8Array {
  const parts: Uint8Array[] = [];
  for (let at = 0, length = 2048; at < file.size; at += length, length *= 2) {
    const bytes = file.read(at, length);
    const end = bytes.indexOf(0x0a);
    parts.push(end === -1 ? bytes : bytes.subarray(0, end));
    if (end !== -1) break;
  }
  return concat(parts);
}
