/** The index on disk, for `--keep-index`. Any fault in it only makes a search read the file again. */

import { DatabaseSync, type StatementSync } from "node:sqlite";
import { crc32 } from "node:zlib";
import { attempt } from "../../base/attempt.ts";
import { join } from "../../base/path.ts";
import { VERSION } from "../../base/product.ts";
import { MASKS } from "../../secrets/find.ts";
import type { Scope } from "../scope.ts";
import { inside } from "../spelling.ts";
import { versionOf } from "../version.ts";
import type { Facts } from "./study.ts";

/** Raise this with any change to signatures, readers or masks between two releases. */
const FORMAT = 5;
const LIFE_MS = 30 * 86_400_000;
const MAX_BYTES = 2 ** 30;
const PAGE_BYTES = 4096;
const BATCH_BYTES = 1 << 20;

const SCHEMA = `
  PRAGMA busy_timeout = 200;
  PRAGMA synchronous = OFF;
  PRAGMA secure_delete = ON;
  PRAGMA temp_store = MEMORY;
  PRAGMA max_page_count = ${MAX_BYTES / PAGE_BYTES};
  CREATE TABLE IF NOT EXISTS files (
    path TEXT PRIMARY KEY, version TEXT, made INTEGER, facts TEXT, signature BLOB, sum INTEGER,
    text_sum INTEGER, text BLOB
  )`;

const QUERIES = {
  facts: "SELECT facts, signature, sum, text_sum FROM files WHERE path = ? AND version = ?",
  text: "SELECT text FROM files WHERE path = ?",
  put: "REPLACE INTO files VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
  some: "SELECT path, version, made FROM files WHERE path > ? ORDER BY path LIMIT 200",
  drop: "DELETE FROM files WHERE path = ?",
};

type Queries = Record<keyof typeof QUERIES, StatementSync>;
type Row = [string, string, number, string, Uint8Array, number, number, Uint8Array];

export class KeptIndex {
  readonly #folder: string;
  /** All but the file itself that its facts depend on. */
  readonly #settings: string;
  #open: { database: DatabaseSync; queries: Queries } | undefined;
  #unwritten: Row[] = [];
  #unwrittenBytes = 0;
  #rebuildsLeft = 3;

  constructor({ state, limits, lifetime }: Scope) {
    this.#folder = join(state!.folder, "index");
    this.#settings = `${FORMAT} ${VERSION} ${limits.documentBytes} ${crc32(MASKS.join())}`;
    lifetime.addEventListener("abort", () => {
      this.flush();
      this.#rebuildsLeft = 0;
      this.#close();
    });
  }

  get(
    real: string,
    { version, needsExtract }: { version: string; needsExtract?: boolean },
  ): Facts | undefined {
    return this.#use((queries) => {
      const row = queries.facts.get(real, version) as
        | { facts: string; signature: Uint8Array; sum: number; text_sum: number }
        | undefined;
      if (!row || row.sum !== this.#sum([real, version, row.facts], row.signature)) return;
      const { kind, unseen, isClean, sections } = JSON.parse(row.facts);
      const signature = row.signature.length > 1
        ? new Int32Array(row.signature.slice().buffer)
        : undefined;
      if (!sections || !needsExtract) return { version, kind, unseen, isClean, signature };
      const bytes = (queries.text.get(real)?.text as Uint8Array).subarray(1);
      if (crc32(bytes) !== row.text_sum) return;
      return { version, kind, unseen, signature, extract: { bytes, sections } };
    });
  }

  put(
    real: string,
    { version, kind, unseen, isClean, signature, extract, rulesVersion }: Facts,
  ): void {
    // Which members are shown depends on the rules, and a message may quote the document.
    if (!version || rulesVersion !== undefined || kind === "unreadable") return;
    const facts = JSON.stringify({ kind, unseen, isClean, sections: extract?.sections });
    // SQLite would store an empty array as NULL.
    const bits = signature ? new Uint8Array(signature.slice().buffer) : new Uint8Array(1);
    const text = new Uint8Array(1 + (extract?.bytes.length ?? 0));
    if (extract) text.set(extract.bytes, 1);
    const sum = this.#sum([real, version, facts], bits);
    this.#unwritten.push([
      real,
      version,
      Date.now(),
      facts,
      bits,
      sum,
      crc32(text.subarray(1)),
      text,
    ]);
    this.#unwrittenBytes += 1000 + bits.length + text.length;
    if (this.#unwrittenBytes > BATCH_BYTES) this.flush();
  }

  flush(): void {
    const rows = this.#unwritten.splice(0);
    this.#unwrittenBytes = 0;
    if (rows.length > 0) this.#write(({ put }) => rows.forEach((row) => put.run(...row)));
  }

  /** Drops the text of files that have gone, changed or been denied, and all that is old. */
  async prune({ locator, checkpoint }: Scope): Promise<void> {
    type Listed = { path: string; version: string; made: number };
    function isStale({ path, version, made }: Listed): boolean {
      if (made < Date.now() - LIFE_MS) return true;
      // Another server, with other folders, may share this index.
      if (!locator.roots.some((root) => inside(root.path, path))) return false;
      return attempt(() => versionOf(Deno.lstatSync(locator.locate(path).real))) !== version;
    }
    for (let last = "";;) {
      const rows = this.#use(({ some }) => some.all(last) as Listed[]) ?? [];
      if (rows.length === 0 || !(rows.at(-1)!.path > last)) return;
      last = rows.at(-1)!.path;
      const stale = rows.filter(isStale);
      if (stale.length > 0) this.#write(({ drop }) => stale.forEach(({ path }) => drop.run(path)));
      await checkpoint();
    }
  }

  #sum(texts: string[], bytes: Uint8Array): number {
    return crc32(bytes, crc32([this.#settings, ...texts].join("\0")));
  }

  #write(change: (queries: Queries) => void): void {
    this.#use((queries) => {
      const { database } = this.#open!;
      database.exec("BEGIN IMMEDIATE");
      try {
        change(queries);
        database.exec("COMMIT");
      } catch (error) {
        attempt(() => database.exec("ROLLBACK"));
        throw error;
      }
    });
  }

  #use<T>(work: (queries: Queries) => T): T | undefined {
    if (!this.#open && this.#rebuildsLeft <= 0) return undefined;
    try {
      return work((this.#open ??= this.#connect()).queries);
    } catch (error) {
      // Another server is writing, or there is no more room. Anything else is damage.
      if (/locked|busy|full/i.test(String(error))) return undefined;
      this.#close();
      this.#rebuildsLeft--;
      attempt(() => Deno.removeSync(this.#folder, { recursive: true }));
    }
  }

  #connect(): { database: DatabaseSync; queries: Queries } {
    const path = join(this.#folder, "files.sqlite");
    Deno.mkdirSync(this.#folder, { recursive: true, mode: 0o700 });
    // SQLite would make it readable by all. Its journal takes this mode too.
    Deno.openSync(path, { write: true, create: true, mode: 0o600 }).close();
    const database = new DatabaseSync(path);
    try {
      database.exec(SCHEMA);
      const prepared = Object.entries(QUERIES).map(([name, sql]) => [name, database.prepare(sql)]);
      return { database, queries: Object.fromEntries(prepared) };
    } catch (error) {
      database.close();
      throw error;
    }
  }

  #close(): void {
    attempt(() => this.#open?.database.close());
    this.#open = undefined;
  }
}
