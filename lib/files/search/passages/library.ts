/** The passages of the files that were ranked before, within the index's memory. */

import { basename, dirname } from "../../../base/path.ts";
import { OpenFile } from "../../open_file.ts";
import { readingOf } from "../../reading.ts";
import type { Scope } from "../../scope.ts";
import type { Place } from "../../verify.ts";
import { wholeText } from "../blocks.ts";
import type { Patience } from "../chores.ts";
import { Shelf } from "../shelf.ts";
import { MAX_SIGNED_BYTES } from "../signature.ts";
import type { Extract, Facts } from "../study.ts";
import { TextIndex } from "../text_index.ts";
import { Postings } from "./postings.ts";
import { type Passage, split, titleOf } from "./split.ts";
import { hiddenWords, spell } from "./words.ts";

/** A file's rows are numbered from a multiple of this: first its name, then its passages. */
export const ROWS_A_FILE = 2 ** 20;

export interface Volume {
  version: string | undefined;
  firstRow: number;
  /** Where each passage starts and ends. */
  bounds: number[];
  /** What its rows are reckoned to take. */
  bytes: number;
}

/** A file's masked text. */
export interface Content extends Pick<Extract, "sections"> {
  text: string;
}

const libraries = new WeakMap<TextIndex, Library>();

export class Library {
  readonly postings = new Postings();
  readonly #volumes: Shelf<Volume>;
  /** Their rows stay until no search is under way that may count on them. */
  readonly #dropped: Volume[] = [];
  #readers = 0;
  #nextRow = 0;
  /** Whether the last file that could have been kept was turned away. */
  isFull = false;

  static async of(scope: Scope): Promise<Library> {
    const index = await TextIndex.of(scope);
    if (!libraries.has(index)) libraries.set(index, new Library(index));
    return libraries.get(index)!;
  }

  private constructor(readonly index: TextIndex) {
    this.#volumes = new Shelf(index.room, (one) => this.#dropped.push(one));
  }

  /** Keeps every row in place until the result is disposed of. */
  borrow(): Disposable {
    this.#readers++;
    return {
      [Symbol.dispose]: () => {
        if (--this.#readers > 0) return;
        for (const { firstRow, bounds } of this.#dropped.splice(0)) {
          this.postings.remove(firstRow, firstRow + bounds.length / 2);
        }
      },
    };
  }

  recall(real: string, facts: Facts): Volume | undefined {
    const version = editionOf(facts);
    const volume = version ? this.#volumes.get(real) : undefined;
    return volume?.version === version ? volume : undefined;
  }

  /** The text of a file that has any. It gives nothing if `patience` runs out first. */
  async read(
    scope: Scope,
    { place, facts, patience }: { place: Place; facts: Facts; patience?: Patience },
  ): Promise<Content | undefined> {
    if (facts.kind !== "text" && !facts.extract) {
      const want = { takesRaw: true, needsExtract: true, isNamed: true };
      const again = this.index.recall(place.real, want) ??
        await this.index.learn(scope, { place, patience });
      if (!again) return undefined;
      facts = again;
    }
    const { extract } = facts;
    if (extract) {
      return { text: new TextDecoder().decode(extract.bytes), sections: extract.sections };
    }
    using file = OpenFile.open(place);
    const reading = file.size <= MAX_SIGNED_BYTES && await readingOf(scope, file, place.real);
    const { maskSecrets: mask, checkpoint } = scope;
    return { text: reading ? await wholeText(reading, { mask, checkpoint }) : "", sections: [] };
  }

  /** Adds a file for good if it can, and otherwise to `spare`, if there is one. */
  async add(
    { checkpoint }: Scope,
    file: { real: string; facts: Facts; content: Content; spare?: () => Postings },
  ): Promise<{ volume: Volume; isKept: boolean } | undefined> {
    const { real, facts, content: { text, sections }, spare } = file;
    const version = editionOf(facts);
    // Scripts without spaces give two words a character. The figures are measured, and rounded up.
    const bytes = 600 + 2 * real.length + text.length * (/[\u0e00-\uffff]{8}/.test(text) ? 6 : 0.9);
    const isKept = version !== undefined && this.#volumes.hasRoom(bytes);
    if (version !== undefined) this.isFull = !isKept;
    const postings = isKept ? this.postings : spare?.();
    if (!postings) return undefined;
    const volume: Volume = { version, bytes, firstRow: this.#nextRow, bounds: [] };
    this.#nextRow += ROWS_A_FILE;
    const name = `${basename(dirname(real))} ${basename(real).replace(/\.\w+$/, "")}`;
    const breaks = new Set(sections.map(({ line }) => line));
    // In most other text, a line that starts with "#" is a comment.
    const hasHeadings = facts.kind !== "text" || /\.(?:md|mdx|markdown|qmd|rmd|txt)$/i.test(real);
    let isWhole = false;
    try {
      postings.add(volume.firstRow, { body: spell(titleOf(text)), head: spell(name) });
      for (const passage of split(text, { breaks, hasHeadings })) {
        const count = volume.bounds.push(passage.start, passage.end) / 2;
        postings.add(volume.firstRow + count, wordsOf(passage, { text, facts }));
        await checkpoint();
      }
      isWhole = true;
    } finally {
      if (isKept && !(isWhole && this.#volumes.set(real, volume, bytes))) {
        this.#dropped.push(volume);
      }
    }
    return { volume, isKept };
  }
}

/** Changes whenever the text does. */
function editionOf({ version, rulesVersion }: Facts): string | undefined {
  return version && `${version} ${rulesVersion}`;
}

function wordsOf(
  { start, end, headings }: Passage,
  { text, facts }: { text: string; facts: Facts },
): { body: string; head: string } {
  const own = text.slice(start, end);
  const hidden = facts.kind === "text" ? [] : hiddenWords(own);
  return { body: [spell(own), ...hidden].join(" "), head: spell(headings) };
}
