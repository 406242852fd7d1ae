/** Which words are in which rows, by SQLite's FTS5. It holds no text. */

import { DatabaseSync, type StatementSync } from "node:sqlite";

/** For each use of a word: twice its row, plus one if it is in the head. Those of a row adjoin. */
export type Uses = number[];

/** The words from `first` to `last`, both included, that are no longer than `length`. */
export interface WordRange {
  first: string;
  last: string;
  length: number;
}

// Nothing here is ever rolled back, and one open transaction spares FTS5 a merge for each row.
const SCHEMA = `
  PRAGMA journal_mode = OFF;
  PRAGMA temp_store = MEMORY;
  CREATE VIRTUAL TABLE rows USING fts5(
    body, head, content = '', contentless_delete = 1,
    tokenize = "porter unicode61 remove_diacritics 0 categories 'L* N* M*'"
  );
  INSERT INTO rows (rows, rank) VALUES ('hashsize', 4000000);
  CREATE VIRTUAL TABLE words USING fts5vocab(rows, instance);
  BEGIN`;

export class Postings implements Disposable {
  readonly #database = new DatabaseSync(":memory:");
  readonly #add: StatementSync;
  readonly #find: StatementSync;

  constructor() {
    this.#database.exec(SCHEMA);
    this.#add = this.#database.prepare("INSERT INTO rows (rowid, body, head) VALUES (?, ?, ?)");
    // One text crosses from SQLite several times as fast as many rows do.
    this.#find = this.#database.prepare(`
      SELECT json_group_array(2 * doc + (col = 'head')) AS uses FROM words
      WHERE term >= ? AND term <= ? AND length(term) <= ?`);
  }

  add(row: number, { body, head }: { body: string; head: string }): void {
    this.#add.run(BigInt(row), body, head);
  }

  remove(first: number, last: number): void {
    const remove = this.#database.prepare("DELETE FROM rows WHERE rowid = ?");
    for (let row = first; row <= last; row++) remove.run(BigInt(row));
  }

  find({ first, last, length }: WordRange): Uses {
    return JSON.parse(this.#find.get(first, last, length)!.uses as string);
  }

  /** The stems of each text, in order. */
  static stems(texts: string[]): string[][] {
    using postings = new Postings();
    texts.forEach((body, row) => postings.add(row, { body, head: "" }));
    const stems = texts.map((): string[] => []);
    const all = postings.#database.prepare("SELECT term, doc, offset FROM words").all();
    for (const { term, doc, offset } of all) {
      stems[doc as number][offset as number] = term as string;
    }
    return stems;
  }

  [Symbol.dispose](): void {
    this.#database.close();
  }
}
