import { ExpiringMap } from "../../base/expiring_map.ts";
import { Failure } from "../../base/failure.ts";
import type { Checkpoint } from "../../base/pace.ts";
import { Landmarks, seekLine } from "../../formats/text/seek_line.ts";
import { type Block, blocks, countLines, type Text } from "./blocks.ts";
import { placeAmong } from "./marks.ts";
import type { Matcher } from "./matcher.ts";
import type { SearchStep } from "./query.ts";

const BLOCK_CHARS = 1 << 16;
/** How much of a line longer than a block is searched again, to find a hit that the cut split. */
const OVERLAP_CHARS = 2048;
const LINE_CHARS = 300;
/** A search that goes on starts this much earlier, for the sake of matches that span lines. */
const LEAD_LINES = 200;

export interface ScanOptions {
  matcher: Matcher;
  context: number;
  firstLine: number;
  mask: boolean;
  /** The text is searched as it is, and then without what each of these finds. */
  marks?: readonly RegExp[];
  /** Whether masking left this text as it was, when it was last read. */
  isClean?: boolean;
  /** With these, a later page need not count the lines before it again. */
  landmarks?: Landmarks;
  checkpoint: Checkpoint;
}

/** Where a match starts in the matcher's form of a line, once any `marks` are taken out of that. */
interface Hit {
  index: number;
  marks?: RegExp;
}

const landmarksByVersion = new ExpiringMap<Landmarks>({ lifeMs: 300_000, capacity: 64 });

/** Where the lines of a text start, as far as is known. */
export function landmarksOf(version: string | undefined): Landmarks {
  const landmarks = version && landmarksByVersion.get(version) || new Landmarks();
  if (version) landmarksByVersion.set(version, landmarks);
  return landmarks;
}

/** Searches one text in bounded memory. Secrets are masked first, so a search cannot guess them. */
export async function* scan(
  text: Text,
  options: ScanOptions,
): AsyncGenerator<Pick<SearchStep, "lines" | "nextLine">> {
  const { matcher, context, firstLine, mask } = options;
  const start = await seekStart(text, options);
  if (!start) return;
  let number = start.line;
  /** The end of a line that goes on in the next block, and how much of it came before that. */
  let carried = { text: "", skipped: 0 };
  let earlier: SearchStep["lines"] = [];
  let lastHit = -Infinity;
  let lastShown = 0;
  /** The last line of a match that has run on from an earlier block. */
  let reach = 0;

  for await (const block of blocks(text, { chars: BLOCK_CHARS, mask, position: start.position })) {
    const { raw, isLast } = block;
    // The rest of a long line that has been shown.
    if (number <= lastShown && !matcher.spansLines && !raw.includes("\n")) {
      yield { lines: [], nextLine: Math.max(number, firstLine) };
      continue;
    }
    const isWholeLines = carried.text === "" && (isLast || raw.endsWith("\n"));
    const isAtRest = isWholeLines && reach < number && number - lastHit > context;
    const [from, to] = isAtRest ? spanOf(block, options) : [0, raw.length];
    number += countLines(raw.slice(0, from));
    if (isAtRest && from === to) {
      earlier = [];
      yield { lines: [], nextLine: Math.max(number, firstLine) };
      continue;
    }
    const shown = carried.text + block.masked(from, to);
    const hits = hitsIn([shown, matcher.spansLines ? block.maskedAhead() : ""], options);
    const texts = shown.split("\n");
    const unfinished = texts.at(-1)!;
    if (unfinished === "") texts.pop();
    const lines: SearchStep["lines"] = [];
    for (let at = 0; at < texts.length; at++) {
      const own = number + at;
      const hit = own <= reach ? { index: 0 } : hits.get(at);
      const isHit = hit !== undefined;
      const goesOn = unfinished !== "" && !isLast && at === texts.length - 1;
      if (own <= lastShown || !isHit && (context === 0 || goesOn)) continue;
      const skipped = at === 0 ? carried.skipped : 0;
      const line = { number: own, isHit, text: trim(texts[at], { hit, skipped, matcher }) };
      if (isHit) lastHit = own;
      if (own - lastHit <= context) {
        lines.push(...earlier.splice(0), line);
        lastShown = own;
      } else earlier = [...earlier, line].slice(-context);
    }
    for (const at of hits.keys()) if (at >= texts.length) reach = Math.max(reach, number + at);
    const kept = unfinished.slice(-OVERLAP_CHARS);
    const before = texts.length === 1 ? carried.skipped : 0;
    carried = { text: kept, skipped: unfinished ? before + unfinished.length - kept.length : 0 };
    number += texts.length - (unfinished && !isLast ? 1 : 0) + countLines(raw.slice(to));
    yield {
      lines: lines.filter((line) => line.number >= firstLine),
      nextLine: Math.max(number - earlier.length, firstLine),
    };
  }
}

function hitsIn(
  [text, ahead]: [string, string],
  { matcher, marks: kinds = [] }: ScanOptions,
): Map<number, Hit> {
  const hits = new Map<number, Hit>();
  let lastLength = -1;
  for (const marks of [undefined, ...kinds]) {
    const [own, next] = [text, ahead].map((one) => marks ? one.replace(marks, "") : one);
    if (own.length + next.length === lastLength) continue;
    lastLength = own.length + next.length;
    for (const [line, index] of matcher.find(matcher.form(own), matcher.form(next))) {
      if (!hits.has(line)) hits.set(line, { index, marks });
    }
  }
  return hits;
}

/** The lines of a block that have to be masked and searched. Masking is what takes the time. */
function spanOf(
  { raw, rawAhead, isLast }: Block,
  { matcher, context, mask, marks, isClean }: ScanOptions,
): [from: number, to: number] {
  const { rawCue, spansLines } = matcher;
  const all: [number, number] = [0, raw.length];
  if (marks) return all;
  // The last lines may be the context of a hit in the next block.
  if (context > 0 && !isLast && (spansLines || countLines(rawAhead) <= context)) return all;
  const text = matcher.form(context > 0 || spansLines ? raw + rawAhead : raw);
  const mayMatch = rawCue
    ? text.search(rawCue) !== -1
    : !(mask && isClean) || matcher.find(text, "").size > 0;
  if (!mayMatch) return [raw.length, raw.length];
  if (!rawCue || context > 0 || spansLines || text !== raw) return all;
  const cues = Array.from(raw.matchAll(rawCue), ({ index }) => index);
  return [raw.lastIndexOf("\n", cues[0]) + 1, raw.indexOf("\n", cues.at(-1)) + 1 || raw.length];
}

/** Gives nothing if the text no longer has so many lines. */
async function seekStart(
  { source, encoding }: Text,
  { firstLine, context, landmarks, checkpoint }: ScanOptions,
): Promise<{ position: number; line: number } | undefined> {
  const line = firstLine - context - LEAD_LINES;
  if (line <= 1) return { position: encoding.bom, line: 1 };
  try {
    return await seekLine(source, { encoding, line, landmarks, checkpoint });
  } catch (error) {
    await checkpoint();
    if (!(error instanceof Failure)) throw error;
  }
}

/** Keeps the part of a long line around its hit, and says where `read_file` finds the rest. */
function trim(
  line: string,
  { hit, skipped, matcher }: { hit?: Hit; skipped: number; matcher: Matcher },
): string {
  if (line.length <= LINE_CHARS && skipped === 0) return line;
  const { index = 0, marks } = hit ?? {};
  const searched = marks ? line.replace(marks, "") : line;
  // The index counts in the matcher's form of the line, which may be longer or shorter.
  let [at, high] = [0, index && searched.length];
  while (at < high) {
    const middle = (at + high) >> 1;
    if (matcher.form(searched.slice(0, middle)).length < index) at = middle + 1;
    else high = middle;
  }
  const start = Math.max(0, (marks ? placeAmong(marks, { line, at }) : at) - LINE_CHARS / 3);
  const part = line.slice(start, start + LINE_CHARS).toWellFormed();
  const lead = start + skipped > 0 ? `[column ${start + skipped + 1}] …` : "";
  return lead + part + (start + LINE_CHARS < line.length ? "…" : "");
}
