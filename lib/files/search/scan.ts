import type { TextStream } from "../../formats/text/stream.ts";
import { MASK_MARGIN, maskBetween } from "../../secrets/find.ts";
import type { Matcher } from "./matcher.ts";
import type { SearchStep } from "./query.ts";

const BLOCK_CHARS = 1 << 16;
/** How much of a line longer than a block is searched again, to find a hit that the cut split. */
const OVERLAP_CHARS = 2048;
const LINE_CHARS = 300;

export interface ScanOptions {
  matcher: Matcher;
  context: number;
  firstLine: number;
  mask: boolean;
}

/** Searches one text in bounded memory. Secrets are masked first, so a search cannot guess them. */
export async function* scan(
  stream: TextStream,
  { matcher, context, firstLine, mask }: ScanOptions,
): AsyncGenerator<Omit<SearchStep, "path">> {
  let number = 1;
  /** The end of a line that goes on in the next block, and how much of it came before that. */
  let carried = { text: "", skipped: 0 };
  let earlier: SearchStep["lines"] = [];
  let lastHit = -Infinity;
  let lastShown = 0;

  for await (const { raw, masked, isLast } of blocks(stream)) {
    const isWholeLines = carried.text === "" && (isLast || raw.endsWith("\n"));
    if (context === 0 && isWholeLines && matcher.mayMatch?.(raw) === false) {
      number += countLines(raw);
      yield { lines: [], nextLine: Math.max(number, firstLine) };
      continue;
    }
    const texts = (carried.text + (mask ? masked() : raw)).split("\n");
    const unfinished = texts.at(-1)!;
    if (unfinished === "") texts.pop();
    const hits = matcher.find(texts);
    const lines: SearchStep["lines"] = [];
    for (let at = 0; at < texts.length; at++) {
      const index = hits.get(at);
      const own = number + at;
      const isHit = index !== undefined;
      const goesOn = unfinished !== "" && !isLast && at === texts.length - 1;
      if (own <= lastShown || !isHit && (context === 0 || goesOn)) continue;
      const line = {
        number: own,
        isHit,
        text: trim(texts[at], index, at === 0 ? carried.skipped : 0),
      };
      if (isHit) lastHit = own;
      if (own - lastHit <= context) {
        lines.push(...earlier.splice(0), line);
        lastShown = own;
      } else earlier = [...earlier, line].slice(-context);
    }
    const kept = unfinished.slice(-OVERLAP_CHARS);
    const skipped = unfinished ? carried.skipped + unfinished.length - kept.length : 0;
    carried = { text: kept, skipped };
    number += texts.length - (unfinished && !isLast ? 1 : 0);
    yield {
      lines: lines.filter((line) => line.number >= firstLine),
      nextLine: Math.max(number, firstLine),
    };
  }
}

interface Block {
  raw: string;
  masked(): string;
  isLast: boolean;
}

/** Text in blocks of whole lines. Only a line longer than a block is cut. */
async function* blocks(stream: TextStream): AsyncGenerator<Block> {
  let before = "";
  let pending = "";
  do {
    while (!stream.done && pending.length < BLOCK_CHARS + MASK_MARGIN) {
      pending += await stream.next();
    }
    const end = stream.done
      ? pending.length
      : pending.lastIndexOf("\n", BLOCK_CHARS) + 1 || BLOCK_CHARS;
    const raw = pending.slice(0, end);
    const masked = (): string => maskBetween(before + pending, before.length, before.length + end);
    yield { raw, masked, isLast: stream.done };
    before = (before + raw.slice(-MASK_MARGIN)).slice(-MASK_MARGIN);
    pending = pending.slice(end);
  } while (!stream.done);
}

function countLines(text: string): number {
  let lines = 0;
  for (let at = 0; at < text.length; at = text.indexOf("\n", at) + 1 || text.length) lines++;
  return lines;
}

/** Keeps the part of a long line around its hit, and says where `read_file` finds the rest. */
function trim(line: string, hit: number | undefined, skipped: number): string {
  if (line.length <= LINE_CHARS && skipped === 0) return line;
  const start = Math.max(0, (hit ?? 0) - LINE_CHARS / 3);
  const part = line.slice(start, start + LINE_CHARS).toWellFormed();
  const lead = start + skipped > 0 ? `[column ${start + skipped + 1}] …` : "";
  return lead + part + (start + LINE_CHARS < line.length ? "…" : "");
}
