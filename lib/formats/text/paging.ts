import type { Checkpoint } from "../../base/pace.ts";
import { MASK_MARGIN, maskBetween } from "../../secrets/find.ts";
import type { Source } from "../source.ts";
import { decode, type Encoding } from "./encoding.ts";
import { type Landmarks, seekColumn, seekLine } from "./seek_line.ts";
import { normalizeNewlines, TextStream } from "./stream.ts";

/** The part of the policy's limits that sizes a result. */
interface ResultLimit {
  resultChars: number;
}

export interface PageOptions {
  encoding: Encoding;
  /** The first line: from 1, or negative from the end. */
  offset: number;
  /** The first character of that line, from 1. */
  column: number;
  /** The most lines. */
  limit: number;
  /** The line with which the text counts as ending, if `offset` is positive. */
  lastLine?: number;
  /** Whether other text follows `lastLine`, so that the page is a cut one wherever it ends. */
  goesOn?: boolean;
  maxChars: number;
  limits: ResultLimit;
  landmarks?: Landmarks;
  mask: boolean;
  checkpoint: Checkpoint;
}

export interface Page {
  text: string;
  encoding: Encoding;
  /** Where the next page starts, unless this is the last. */
  next?: { offset: number; column: number };
}

/** What a cut page leaves free for the line that says how to go on. */
export const NOTE_CHARS = 250;

/** The default of `limits.resultChars`. Whoever raises it has a client that takes more. */
const USUAL_RESULT_CHARS = 24_000;

/**
 * The most lines and bytes of UTF-8 in a result that is cut, with room left for its notes. Clients
 * cut again at 2,000 lines or 32 KB, and the note would then lead past the lines that were lost.
 */
export function pageCaps({ resultChars }: ResultLimit): { lines: number; bytes: number } {
  return resultChars > USUAL_RESULT_CHARS
    ? { lines: Infinity, bytes: Infinity }
    : { lines: 1990, bytes: 31_000 };
}

/** Where a text ends that has to be cut to `maxChars`, which includes `NOTE_CHARS` for the note. */
export function cutPage(text: string, maxChars: number, limits: ResultLimit): number {
  const { lines, bytes } = pageCaps(limits);
  const start = text.slice(0, Math.max(2, maxChars - NOTE_CHARS));
  let room = endOfLines(start, lines);
  if (room * 3 > bytes) {
    room = Math.min(room, new TextEncoder().encodeInto(start, new Uint8Array(bytes)).read);
  }
  return room === text.length ? room : cutPoint(text, room);
}

/** Reads one page of text in memory that depends on the page alone. */
export async function readPage(source: Source, options: PageOptions): Promise<Page> {
  const { offset, lastLine = Infinity, maxChars, limits, mask, checkpoint } = options;
  const { position: lineStart, line } = offset === 1
    ? { position: options.encoding.bom, line: 1 }
    : await seekLine(source, { ...options, line: offset });
  const stop = options.column === 1
    ? { position: lineStart, column: 1, encoding: options.encoding }
    : await seekColumn(source, { ...options, position: lineStart });
  const { position, encoding } = stop;

  // A secret can begin before the page or end after it, so a margin is read on both sides.
  const behind = Math.max(options.encoding.bom, position - 4 * MASK_MARGIN);
  let before = mask && position > behind
    ? normalizeNewlines(decode(source.read(behind, position - behind), encoding.name))
      .slice(-2 * MASK_MARGIN)
    : "";
  const stream = new TextStream(source, stop);
  let text = "";
  let { column } = stop;
  while (column < options.column && (text !== "" || !stream.done) && text[0] !== "\n") {
    text ||= await stream.next();
    const skipped = text.slice(0, options.column - column).split("\n", 1)[0];
    before = (before + skipped).slice(-MASK_MARGIN);
    text = text.slice(skipped.length);
    column += skipped.length;
    await checkpoint();
  }
  while (!stream.done && text.length <= maxChars + MASK_MARGIN) text += await stream.next();

  const show = (end: number): string => {
    if (!mask) return text.slice(0, end);
    const around = before + text.slice(0, end + MASK_MARGIN);
    return maskBetween(around, before.length, before.length + end);
  };
  const all = endOfLines(text, lastLine - line + 1);
  const wanted = Math.min(all, endOfLines(text, options.limit));
  const noteChars = stream.encoding.basis === "guessed" ? NOTE_CHARS : 0;
  if (wanted === all && !options.goesOn && wanted <= maxChars - noteChars) {
    const whole = show(wanted);
    if (whole.length <= maxChars - noteChars) return { text: whole, encoding: stream.encoding };
  }

  let end = cutPage(text.slice(0, wanted), maxChars, limits);
  let shown = show(end);
  // A mask can be longer than the secret that it hides.
  while (cutPage(shown, maxChars, limits) < shown.length && end > 2) {
    shown = show(end = cutPoint(text, end >> 1));
  }
  if (end === all) return { text: shown, encoding: stream.encoding };

  const lines = text.slice(0, end).split("\n");
  const next = {
    offset: line + lines.length - 1,
    column: (lines.length === 1 ? column : 1) + lines.at(-1)!.length,
  };
  return { text: shown, encoding: stream.encoding, next };
}

function endOfLines(text: string, lines: number): number {
  if (lines >= text.length) return text.length;
  let end = 0;
  for (; lines > 0 && end < text.length; lines--) end = text.indexOf("\n", end) + 1 || text.length;
  return end;
}

/** The last line end within `room` characters; failing that, the last whole character. */
export function cutPoint(text: string, room: number): number {
  const lineEnd = text.lastIndexOf("\n", room - 1) + 1;
  if (lineEnd > 0) return lineEnd;
  return /[\ud800-\udbff]/.test(text[room - 1]) ? room + (room > 1 ? -1 : 1) : room;
}
