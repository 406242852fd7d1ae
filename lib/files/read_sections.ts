/**
 * Reads some pages, slides or sheets of a document. Lines keep the numbers that they have in the
 * whole, so an offset means the same with and without a choice, and so does a search hit.
 */

import { Failure, quote } from "../base/failure.ts";
import { plural } from "../base/plural.ts";
import { Budget } from "../formats/documents/budget.ts";
import { loadReader } from "../formats/documents/readers.ts";
import { FORMATS } from "../formats/documents/table.ts";
import { FIT_BYTES } from "../formats/images/layout.ts";
import { cutPage, type Page } from "../formats/text/paging.ts";
import { hasMask, maskSecrets } from "../secrets/find.ts";
import type { FileContent, ReadOptions } from "./content.ts";
import type { Item } from "./item.ts";
import { numbersIn, runsOf } from "./page_numbers.ts";
import { readLines } from "./read_lines.ts";
import type { Reading } from "./reading.ts";
import type { Scope } from "./scope.ts";

/** More scans than this would not stay legible within the bytes of one result. */
const MAX_SCANS = 3;
/** What the line after a picture takes of a result's text. */
const PICTURE_NOTE_CHARS = 160;

type Pictures = NonNullable<FileContent["pictures"]>;

interface Span {
  first: number;
  last: number;
}

export async function readSections(
  scope: Scope,
  { item, reading }: { item: Item; reading: Reading },
  options: ReadOptions,
): Promise<Page & { pictures?: Pictures }> {
  const { sections } = reading;
  const numbers = choose(scope, reading, options);
  const spans = runsOf(numbers).map((run) => spanOf(reading, run));
  const offset = startIn(spans, options.offset);
  const scans = options.fit
    ? numbers.filter((number) => sections[number - 1].isScan && sections[number - 1].line >= offset)
    : [];
  const stop = scans.length > MAX_SCANS ? sections[scans[MAX_SCANS] - 1].line : Infinity;
  const maxChars = Math.min(options.maxChars ?? Infinity, scope.limits.resultChars) -
    Math.min(scans.length, MAX_SCANS) * PICTURE_NOTE_CHARS;
  const page = await readSpans(scope, reading, { ...options, spans, offset, stop, maxChars });
  const shown = scans.filter((number) => sections[number - 1].line < (page.next?.offset ?? stop));
  if (shown.length === 0) return page;
  return { ...page, pictures: await picturesOf(scope, { item, reading }, shown) };
}

/** The numbers of the sections that are asked for. */
function choose(scope: Scope, { sections }: Reading, { pages, sheet }: ReadOptions): number[] {
  const noun = sections[0]?.kind;
  if (pages && sheet) throw new Failure("pages and sheet do not go together; give one of them");
  if (pages) {
    if (noun) return numbersIn(pages, { count: sections.length, noun });
    throw new Failure("it has no fixed pages; leave out pages, and use offset and limit");
  }
  if (noun !== "sheet") throw new Failure("it is not a workbook; leave out sheet");
  // Names are compared as they are shown, or a guess at a secret in one could be tested.
  const names = sections.map(({ name = "" }) => scope.maskSecrets ? maskSecrets(name) : name);
  const loosely = (name = ""): string => name.normalize().trim().toLowerCase();
  const number = names.indexOf(sheet!) + 1 ||
    names.findIndex((name) => loosely(name) === loosely(sheet)) + 1;
  if (number > 0) return [number];
  throw new Failure(
    `it has no sheet ${quote(sheet!)}; it has ${plural(names.length, "sheet")}: ` +
      names.slice(0, 50).map(quote).join(", "),
  );
}

/** The lines of a run of sections. */
function spanOf({ sections, lines = 0 }: Reading, [first, last]: [number, number]): Span {
  return {
    first: sections[first - 1].line,
    last: last < sections.length ? sections[last].line - 2 : lines,
  };
}

function startIn(spans: Span[], offset = 0): number {
  const { first } = spans[0];
  const { last } = spans.at(-1)!;
  if (offset < 0) return Math.max(spans.at(-1)!.first, last + 1 + offset);
  if (offset <= 1) return first;
  if (offset >= first && offset <= last) return offset;
  throw new Failure(
    `offset ${offset} is outside what was chosen, which is lines ${first} to ${last} of the whole`,
  );
}

/** A page that starts at `offset`, passes over the gaps between spans, and ends before `stop`. */
async function readSpans(
  scope: Scope,
  reading: Reading,
  options: ReadOptions & { spans: Span[]; offset: number; stop: number; maxChars: number },
): Promise<Page> {
  const { offset, stop, maxChars } = options;
  const spans = options.spans.filter(({ last }) => last >= offset);
  let { limit = Infinity, column } = options;
  let text = "";
  for (const [at, span] of spans.entries()) {
    const first = Math.max(span.first, offset);
    const before = { text, encoding: reading.encoding, next: { offset: first, column: 1 } };
    if (limit <= 0 || first >= stop) return before;
    const page = await readLines(scope, reading, {
      offset: first,
      column,
      limit: Math.min(limit, stop - first),
      maxChars,
      lastLine: span.last,
      goesOn: at < spans.length - 1,
    });
    text += (text && "\n") + page.text;
    if (at > 0 && cutPage(text, maxChars, scope.limits) < text.length) return before;
    if (page.next) return { ...page, text };
    [limit, column] = [limit - (span.last + 1 - first), 1];
  }
  return { text, encoding: reading.encoding };
}

async function picturesOf(
  scope: Scope,
  { item: { source }, reading }: { item: Item; reading: Reading },
  pages: number[],
): Promise<Pictures> {
  const { limits, checkpoint } = scope;
  const reader = await loadReader(FORMATS[reading.format!]);
  const { fitImage } = await import("../formats/images/fit.ts");
  const bytes = source.read(0, source.size);
  const maxBytes = Math.min(limits.mediaBytes, FIT_BYTES) / pages.length;
  const pictures: Pictures = [];
  for (const page of pages) {
    const what = `Scan of page ${page}`;
    try {
      if (await isMasked(scope, reading, spanOf(reading, [page, page]))) {
        throw new Failure("it is not shown, since it holds a secret that cannot be masked");
      }
      const budget = new Budget({ maxBytes: limits.documentBytes, checkpoint });
      const picture = await reader.picture?.(bytes, budget, { page });
      if (!picture) throw new Failure("its picture cannot be decoded; run OCR on the document");
      pictures.push(await fitImage(picture, { maxBytes, what, checkpoint }));
    } catch (error) {
      await checkpoint();
      if (!(error instanceof Failure)) throw error;
      pictures.push({ parts: [], note: `[${what}: ${error.message}]` });
    }
  }
  return pictures.map(({ parts, note }) => ({ parts, note }));
}

/** The text of a scan may have been recognised in its picture. */
async function isMasked(scope: Scope, reading: Reading, { first, last }: Span): Promise<boolean> {
  for (let next: Page["next"] = { offset: first, column: 1 }; next;) {
    const page: Page = await readLines(scope, reading, { ...next, lastLine: last });
    if (hasMask(page.text)) return true;
    next = page.next;
  }
  return false;
}
