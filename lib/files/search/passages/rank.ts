/** Finds the passages that best answer a query. */

import { Failure } from "../../../base/failure.ts";
import { causeOf } from "../../../base/system_error.ts";
import type { Scope } from "../../scope.ts";
import { countLines } from "../blocks.ts";
import type { Patience } from "../chores.ts";
import type { Omissions } from "../omissions.ts";
import { NO_TEXT } from "../search.ts";
import { type Facts, hasExtract, placeOf } from "../study.ts";
import type { Found } from "../survey.ts";
import { type Content, Library, type Volume } from "./library.ts";
import { Postings } from "./postings.ts";
import { rerank } from "./rerank.ts";
import { score, type Scored, type Term, termsOf } from "./score.ts";
import { hiddenWords, keywords } from "./words.ts";

/** Files that the index has no room for are indexed for one search, this much at a time. */
const SPARE_BYTES = 8 << 20;
/** What each further passage of a file keeps of its score, so that other files get a turn. */
const REPEAT_SHARE = 0.6;
/** How many passages get a second look. */
const POOL = 30;

export interface RankOptions {
  query: string;
  files: Iterable<Found | undefined>;
  isNamed: boolean;
  count: number;
  omissions: Omissions;
  until: number;
  /** Called for each entry. Returns whether there is time for it. */
  step(): boolean;
}

export interface Excerpt {
  file: Found;
  line: number;
  section: string | undefined;
  text: string;
}

interface Ranked {
  found: Found;
  facts: Facts;
  volume: Volume;
}

/** `stoppedAt` is the first file that there was no time for. With `isFull`, there never will be. */
export async function rank(
  scope: Scope,
  options: RankOptions,
): Promise<{ excerpts: Excerpt[]; stoppedAt?: Found; isFull: boolean }> {
  const { query } = options;
  const [stems] = Postings.stems([[keywords(query), ...hiddenWords(query)].join(" ")]);
  if (stems.length === 0) throw new Failure("the query has no words; search_text finds signs");
  const library = await Library.of(scope);
  using _ = library.borrow();
  const terms = termsOf(stems);
  const { files, stoppedAt } = await gather(scope, { ...options, library, terms });
  const best = spread(score(files, terms)).slice(0, Math.max(POOL, options.count));

  const contents = new Map<Ranked, Content | undefined>();
  const pool: (Scored<Ranked> & Omit<Excerpt, "file">)[] = [];
  const patience = { signal: scope.signal, until: options.until + 200 };
  for (const one of best) {
    const { found: place, facts, volume: { bounds } } = one.file;
    if (!contents.has(one.file)) {
      const reading = library.read(scope, { place, facts, patience });
      const content = await reading.catch((error) => report(scope, error));
      if (typeof content !== "object") {
        options.omissions.fail(
          place.path,
          content ?? "it matches, but time ran out; try read_file",
        );
      }
      contents.set(one.file, typeof content === "object" ? content : undefined);
    }
    const content = contents.get(one.file);
    if (!content) continue;
    const [start, end] = bounds.slice(2 * one.passage, 2 * one.passage + 2);
    const { line, label } = placeOf(content, countLines(`${content.text.slice(0, start)}.`));
    const text = content.text.slice(start, end).trimEnd();
    pool.push({ ...one, line, text, section: label });
  }
  const scores = rerank(pool, stems);
  const ordered = pool.map((one, at) => ({ ...one, score: scores[at] }))
    .sort((a, b) => b.score - a.score);
  const excerpts = spread(ordered).slice(0, options.count);
  return {
    excerpts: excerpts.map((one) => ({ ...one, file: one.file.found })),
    stoppedAt,
    isFull: library.isFull,
  };
}

/** Reorders passages that come best first, so that one file does not fill the list. */
function spread<One extends Scored<Ranked>>(passages: One[]): One[] {
  const shares = new Map<Ranked, number>();
  return passages.map((one) => {
    const share = shares.get(one.file) ?? 1;
    shares.set(one.file, Math.max(share * REPEAT_SHARE, REPEAT_SHARE ** 3));
    return { one, rank: one.score * share };
  }).sort((a, b) => b.rank - a.rank).map(({ one }) => one);
}

/** Sees to it that each wanted file is indexed, and fills in the terms' uses. */
async function gather(
  scope: Scope,
  options: RankOptions & { library: Library; terms: Term[] },
): Promise<{ files: Ranked[]; stoppedAt?: Found }> {
  const { library, terms, omissions, isNamed, until, step } = options;
  const patience: Patience = { signal: scope.signal, until };
  const files: Ranked[] = [];
  let spare: Postings | undefined;
  let spareBytes = 0;
  async function collect(postings: Postings): Promise<void> {
    for (const term of terms) {
      term.uses.push(postings.find(term));
      await scope.checkpoint();
    }
  }

  /** Returns whether there was time. */
  async function take(found: Found, facts: Facts): Promise<boolean> {
    const content = await library.read(scope, { place: found, facts, patience });
    if (!content) return false;
    const file = { real: found.real, facts, content, spare: () => spare ??= new Postings() };
    const { volume, isKept } = (await library.add(scope, file))!;
    files.push({ found, facts: { ...facts, extract: undefined }, volume });
    if (!isKept && (spareBytes += volume.bytes) > SPARE_BYTES) {
      using full = spare!;
      [spare, spareBytes] = [undefined, 0];
      await collect(full);
    }
    return true;
  }

  let stoppedAt: Found | undefined;
  try {
    for (const found of options.files) {
      const pause = scope.checkpoint();
      if (pause) await pause;
      if (!found) continue;
      stoppedAt = found;
      if (!step()) break;
      if (found.isWanted) {
        const want = { takesRaw: true, isNamed };
        const facts = library.index.recall(found.real, want) ??
          await library.index.learn(scope, { place: found, patience });
        if (!facts) break;
        if (isNamed && facts.kind === "binary") throw NO_TEXT;
        const volume = library.recall(found.real, facts);
        const outcome = volume || !isRankable(facts) ||
          await take(found, facts).catch((error) => report(scope, error));
        if (outcome === false) break;
        if (volume) files.push({ found, facts, volume });
        if (typeof outcome === "string") omissions.fail(found.path, outcome);
        else if (facts.kind === "text" && !facts.signature) omissions.count("large", found.path);
        else omissions.tally(found.path, facts);
      }
      stoppedAt = undefined;
    }
    if (spare) await collect(spare);
    await collect(library.postings);
    return { files, stoppedAt };
  } finally {
    spare?.[Symbol.dispose]();
    library.index.flush();
  }
}

function isRankable(facts: Facts): boolean {
  return hasExtract(facts) || facts.kind === "text" && facts.signature !== undefined;
}

/** The cause of an error that concerns one file. Any other is thrown on. */
function report({ signal }: Scope, error: unknown): string {
  signal.throwIfAborted();
  const cause = causeOf(error);
  if (cause === undefined) throw error;
  return cause;
}

/** Indexes files in the background, so that the next search gets further. */
export async function preparePassages(
  scope: Scope,
  files: Iterable<Found | undefined>,
): Promise<void> {
  const library = await Library.of(scope);
  const { index } = library;
  index.chores.start(scope, async (scope) => {
    const want = { takesRaw: true };
    for (const place of files) {
      await scope.checkpoint();
      if (!place?.isWanted) continue;
      const { real } = place;
      const facts = index.recall(real, want) ?? (await index.learn(scope, { place }))!;
      if (!facts.version || !isRankable(facts) || library.recall(real, facts)) continue;
      const content = await library.read(scope, { place, facts }).catch(() => undefined);
      if (content && !await library.add(scope, { real, facts, content })) break;
    }
    index.flush();
  });
}
