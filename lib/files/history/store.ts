/** The undo history on disk: a file for each change, numbered in order, and one lock for them all. */

import { attempt } from "../../base/attempt.ts";
import { lockFile } from "../../base/file_lock.ts";
import { once } from "../../base/once.ts";
import type { Checkpoint } from "../../base/pace.ts";
import { dirname, join } from "../../base/path.ts";
import { syncFolder } from "../../base/sync_folder.ts";
import { writeAll } from "../../base/write_all.ts";
import type { StatePolicy } from "../../policy/policy.ts";
import { stampAt, stampOf } from "../version.ts";
import { type ChangeRecord, placesOf, type Status } from "./record.ts";
import { openRecord, type RecordFile, writeStatus } from "./record_file.ts";

/** What choosing a change needs of its record. */
export interface Summary extends Pick<ChangeRecord, "status" | "time" | "action" | "reverses"> {
  id: number;
  paths: string[];
}

/** A change that is recorded but not yet made. */
export interface Begun extends Disposable {
  /** Resolves once the record would survive a power cut. */
  sync(): Promise<unknown>;
  /** Unless this is called, disposal removes the record. */
  end(): void;
}

/** What this process knows of a history. Other processes only add at its end and take at its start. */
interface Known {
  /** The space that each change takes, oldest first. */
  sizes: Map<number, number>;
  bytes: number;
  last: number;
  /** Tells the last change's file from any other that gets its number. */
  stamp?: string;
  summaries: Map<number, Summary>;
}

type Limits = NonNullable<StatePolicy["undo"]>;

const DROPPED = "dropped";

/** Even the smallest file takes a block of the disk. */
const BLOCK_BYTES = 4096;

const histories = new Map<string, Known>();

/** The history, while this process holds its lock. A change that is `begun` here is a dead one. */
export class Store implements Disposable {
  readonly #folder: string;
  readonly #lock: Deno.FsFile;
  #known!: Known;

  private constructor(folder: string, lock: Deno.FsFile) {
    this.#folder = folder;
    this.#lock = lock;
  }

  static async create(state: string): Promise<void> {
    const folder = join(state, "undo");
    Deno.mkdirSync(folder, { recursive: true, mode: 0o700 });
    if (Deno.build.os !== "windows") Deno.chmodSync(folder, 0o700);
    Deno.openSync(join(folder, "lock"), { append: true, create: true, mode: 0o600 }).close();
    await Promise.all([state, dirname(state)].map(syncFolder));
  }

  /** Nothing, if there is no history that this process can write. */
  static async open(state: string, signal: AbortSignal): Promise<Store | undefined> {
    const folder = join(state, "undo");
    const lock = attempt(() => Deno.openSync(join(folder, "lock"), { read: true, write: true }));
    if (!lock) return undefined;
    try {
      await lockFile(lock, signal);
      const store = new Store(folder, lock);
      store.#catchUp();
      return store;
    } catch (error) {
      lock.close();
      throw error;
    }
  }

  [Symbol.dispose](): void {
    this.#lock.close();
  }

  /** The changes, without those that are known never to have been made. */
  *newestFirst(): Generator<Summary> {
    const { sizes, last } = this.#known;
    for (let id = last, left = sizes.size; left > 0; id--) {
      if (!sizes.has(id)) continue;
      left--;
      const summary = this.#summary(id);
      if (summary && summary.status !== "never") yield summary;
    }
  }

  read(id: number): RecordFile | undefined {
    return openRecord(this.#path(id));
  }

  mark(id: number, status: Status): void {
    using file = Deno.openSync(this.#path(id), { write: true });
    writeStatus(file, status);
  }

  async begin(
    record: ChangeRecord,
    { data, checkpoint }: { data: Iterable<Uint8Array>; checkpoint: Checkpoint },
  ): Promise<Begun> {
    const id = this.#known.last + 1;
    const file = Deno.openSync(this.#path(id), { write: true, createNew: true, mode: 0o600 });
    let hasEnded = false;
    const dispose = (): void => {
      file.close();
      if (!hasEnded) attempt(() => Deno.removeSync(this.#path(id)));
    };
    try {
      writeAll(file, new TextEncoder().encode(`${lineOf(record)}\n`));
      for (const chunk of data) {
        writeAll(file, chunk);
        await checkpoint();
      }
    } catch (error) {
      dispose();
      throw error;
    }
    const sync = once(() => Promise.all([file.sync(), syncFolder(this.#folder)]));
    const end = (): void => {
      hasEnded = true;
      // If this is lost, the disk itself shows later that the change was made.
      attempt(() => writeStatus(file, "ended"));
      this.#learn(id);
      this.#known.summaries.set(id, summaryOf(id, { ...record, status: "ended" }));
    };
    return { sync, end, [Symbol.dispose]: dispose };
  }

  /** The oldest changes, which would have to go if one of `bytes` were added. */
  surplus(limits: Limits, bytes: number): Summary[] {
    return this.#summaries(this.#oldest(limits, bytes + BLOCK_BYTES));
  }

  /** Removes the oldest changes, and returns them. The newest stays, so no number is used twice. */
  trim(limits: Limits): Summary[] {
    const known = this.#known;
    const ids = this.#oldest(limits, 0).filter((id) => id !== known.last);
    const dropped = this.#summaries(ids);
    const time = dropped.at(-1)?.time;
    if (time) {
      attempt(() => Deno.writeTextFileSync(join(this.#folder, DROPPED), time, { mode: 0o600 }));
    }
    for (const id of ids) {
      attempt(() => Deno.removeSync(this.#path(id)));
      known.bytes -= known.sizes.get(id)!;
      known.sizes.delete(id);
      known.summaries.delete(id);
    }
    return dropped;
  }

  /** The time of the newest change that is no longer kept. */
  lastDropped(): string | undefined {
    return attempt(() => Deno.readTextFileSync(join(this.#folder, DROPPED)));
  }

  #oldest({ lifeMs, maxBytes }: Limits, added: number): number[] {
    const ids: number[] = [];
    let bytes = this.#known.bytes + added;
    for (const [id, size] of this.#known.sizes) {
      // What a newer release wrote cannot be dated here, and goes only for want of space.
      const isStale = attempt(() =>
        !(Date.parse(this.#summary(id)?.time ?? "") > Date.now() - lifeMs)
      );
      if (!isStale && bytes <= maxBytes) break;
      ids.push(id);
      bytes -= size;
    }
    return ids;
  }

  #summaries(ids: number[]): Summary[] {
    return ids.flatMap((id) => attempt(() => this.#summary(id)) ?? []);
  }

  #path(id: number): string {
    return join(this.#folder, String(id).padStart(8, "0"));
  }

  #summary(id: number): Summary | undefined {
    const { summaries } = this.#known;
    const known = summaries.get(id);
    if (known && known.status !== "begun") return known;
    using file = this.read(id);
    return file && summaries.set(id, summaryOf(id, file.record)).get(id);
  }

  #catchUp(): void {
    const known = histories.get(this.#folder);
    // The person may have deleted the history, and then its numbers start again.
    if (known?.stamp && known.stamp === stampAt(this.#path(known.last))) this.#known = known;
    else {
      this.#known = { sizes: new Map(), bytes: 0, last: 0, summaries: new Map() };
      histories.set(this.#folder, this.#known);
      const names = Array.from(Deno.readDirSync(this.#folder), ({ name }) => name);
      const ids = names.filter((name) => /^\d{8,9}$/.test(name)).map(Number);
      for (const id of ids.sort((a, b) => a - b)) this.#learn(id);
    }
    while (this.#learn(this.#known.last + 1));
  }

  #learn(id: number): boolean {
    const info = attempt(() => Deno.lstatSync(this.#path(id)));
    if (!info) return false;
    const size = Math.ceil(info.size / BLOCK_BYTES) * BLOCK_BYTES;
    this.#known.sizes.set(id, size);
    this.#known.bytes += size;
    this.#known.last = id;
    this.#known.stamp = stampOf(info);
    return true;
  }
}

/** A place may come with how it was asked for, which is no part of the format. */
function lineOf(record: ChangeRecord): string {
  return JSON.stringify(record, (key, value) => key === "asked" ? undefined : value);
}

function summaryOf(id: number, { status, time, action, reverses, effect }: ChangeRecord): Summary {
  return { id, status, time, action, reverses, paths: placesOf(effect).map(({ real }) => real) };
}
