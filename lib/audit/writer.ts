import { attempt } from "../base/attempt.ts";
import { exists } from "../base/exists.ts";
import { messageOf, quote } from "../base/failure.ts";
import { dirname } from "../base/path.ts";
import { sameFile } from "../base/same_file.ts";
import { writeAll } from "../base/write_all.ts";
import { holds } from "../policy/environment.ts";
import type { AuditPolicy } from "../policy/policy.ts";
import { PolicyError } from "../policy/settings.ts";
import {
  CHAIN_START,
  digestOfFragments,
  type Entry,
  isFragment,
  type Link,
  parseRecord,
  sealRecord,
} from "./record.ts";

/** The last is far more than the longest record, which names every file of a large folder. */
const TAIL_BYTES = [4096, 1 << 16, 1 << 20, 1 << 24, 1 << 28];
const LOCK_WAIT_MS = 5000;

/** The end of a log: its last whole record, and whatever follows that. */
interface Tail {
  hash: string | undefined;
  fragments: string[];
  endsLine: boolean;
}

/** Appends records. Processes share a file by locking it and reading its end for each record. */
export class AuditWriter {
  /** Rotation creates files beside the log, which Deno's permissions may not cover. */
  readonly rotates: boolean;
  readonly #policy: AuditPolicy;
  #queue: Promise<unknown> = Promise.resolve();

  /** Throws a `PolicyError` unless the log can be used. */
  constructor(policy: AuditPolicy) {
    const { file } = this.#policy = policy;
    const mayUse = (path: string): boolean =>
      holds({ name: "read", path }) && holds({ name: "write", path });
    this.rotates = mayUse(dirname(file));
    try {
      if (!mayUse(file)) {
        throw new Error(`pass --allow-read and --allow-write for ${dirname(file)} to Deno`);
      }
      if (this.rotates) Deno.mkdirSync(dirname(file), { recursive: true, mode: 0o700 });
      using handle = this.#open();
      tailOf(handle);
      const { mode } = handle.statSync();
      if (Deno.build.os !== "windows" && mode! & 0o077) Deno.chmodSync(file, 0o600);
    } catch (error) {
      throw new PolicyError(`Cannot keep the audit log ${quote(file)}: ${messageOf(error)}`);
    }
  }

  /** Resolves once the system has the record. */
  append(entry: Entry): Promise<void> {
    const done = this.#queue.then(() => this.#append(entry));
    this.#queue = done.catch(() => {});
    return done;
  }

  async #append(entry: Entry): Promise<void> {
    const { file, maxBytes } = this.#policy;
    const giveUp = Date.now() + LOCK_WAIT_MS;
    while (Date.now() < giveUp) {
      using handle = this.#open();
      if (!handle.tryLockSync(true)) {
        await new Promise((resolve) => setTimeout(resolve, 1));
        continue;
      }
      const info = handle.statSync();
      // Another process may have rotated the file between the open and the lock.
      const named = attempt(() => Deno.statSync(file));
      if (!named || !sameFile(info, named)) continue;
      const tail = tailOf(handle);
      // A file is rotated only after a whole record, so the next one has something to follow.
      if (this.rotates && info.size >= maxBytes && tail.fragments.length === 0) {
        this.#rotate();
        continue;
      }
      const link: Link = {
        prev: tail.hash ?? this.#rotatedHash() ?? CHAIN_START,
        torn: await digestOfFragments(tail.fragments),
      };
      const line = `${tail.endsLine ? "" : "\n"}${await sealRecord(entry, link)}\n`;
      return writeAll(handle, new TextEncoder().encode(line));
    }
    throw new Error("another process keeps it locked");
  }

  #open(): Deno.FsFile {
    const { file } = this.#policy;
    if (attempt(() => Deno.statSync(file))?.isFile === false) {
      throw new Error("it is not a regular file; choose another path");
    }
    return Deno.openSync(file, { read: true, append: true, create: true, mode: 0o600 });
  }

  #rotate(): void {
    const { file, keep } = this.#policy;
    let last = 0;
    while (exists(`${file}.${last + 1}`)) last++;
    for (; last >= keep; last--) Deno.removeSync(`${file}.${last}`);
    for (; last >= 1; last--) Deno.renameSync(`${file}.${last}`, `${file}.${last + 1}`);
    Deno.renameSync(file, `${file}.1`);
  }

  #rotatedHash(): string | undefined {
    if (!this.rotates) return undefined;
    using handle = attempt(() => Deno.openSync(`${this.#policy.file}.1`));
    return handle && tailOf(handle).hash;
  }
}

function tailOf(handle: Deno.FsFile): Tail {
  const { size } = handle.statSync();
  for (const most of TAIL_BYTES) {
    const bytes = new Uint8Array(Math.min(size, most));
    handle.seekSync(size - bytes.length, Deno.SeekMode.Start);
    const lines = new TextDecoder().decode(bytes.subarray(0, handle.readSync(bytes) ?? 0))
      .split("\n");
    const endsLine = lines.at(-1) === "";
    if (endsLine) lines.pop();
    const last = lines.findLastIndex(parseRecord);
    const fragments = lines.slice(last + 1);
    if (last >= 0) return { hash: parseRecord(lines[last])!.hash, fragments, endsLine };
    if (!fragments.slice(size <= most ? 0 : 1).every(isFragment)) break;
    if (size <= most) return { hash: undefined, fragments, endsLine };
  }
  throw new Error("the file holds something other than audit records; choose another path");
}
