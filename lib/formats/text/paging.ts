import type { Checkpoint } from "../../base/pace.ts";
import { MASK_MARGIN, maskBetween } from "../../secrets/find.ts";
import type { Source } from "../source.ts";
import { decode, type Encoding } from "./encoding.ts";
import { seekLine } from "./seek_line.ts";
import { normalizeNewlines, TextStream } from "./stream.ts";

export interface PageOptions {
  encoding: Encoding;
  /** The first line: from 1, or negative from the end. */
  offset: number;
  /** The first character of that line, from 1. */
  column: number;
  /** The most lines. */
  limit: number;
  maxChars: number;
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

/** Reads one page of text in memory that depends on the page alone. */
export async function readPage(source: Source, options: PageOptions): Promise<Page> {
  const { encoding, offset, maxChars, mask, checkpoint } = options;
  const { position, line } = offset === 1
    ? { position: encoding.bom, line: 1 }
    : await seekLine(source, { encoding, line: offset, checkpoint });

  // A secret can begin before the page or end after it, so a margin is read on both sides.
  const behind = Math.max(encoding.bom, position - 2 * MASK_MARGIN);
  let before = mask && position > behind
    ? normalizeNewlines(decode(source.read(behind, position - behind), encoding.name))
    : "";
  const stream = new TextStream(source, { encoding, position });
  let text = "";
  let column = 1;
  while (column < options.column && (text !== "" || !stream.done) && text[0] !== "\n") {
    text ||= await stream.next();
    const skipped = text.slice(0, options.column - column).split("\n", 1)[0];
    before = (before + skipped).slice(-MASK_MARGIN);
    text = text.slice(skipped.length);
    column += skipped.length;
    await checkpoint();
  }
  while (!stream.done && text.length <= maxChars + MASK_MARGIN) text += await stream.next();

  const show = (end: number): string =>
    mask ? maskBetween(before + text, before.length, before.length + end) : text.slice(0, end);
  const wanted = endOfLines(text, options.limit);
  const roomWithNote = Math.max(2, maxChars - NOTE_CHARS);
  const needsNote = wanted < text.length || stream.encoding.basis === "guessed";
  if (wanted <= maxChars && !needsNote) {
    const whole = show(wanted);
    if (whole.length <= maxChars) return { text: whole, encoding: stream.encoding };
  }

  let end = wanted <= roomWithNote ? wanted : cutPoint(text, roomWithNote);
  let shown = show(end);
  // A mask can be longer than the secret that it hides.
  while (shown.length > roomWithNote && end > 2) shown = show(end = cutPoint(text, end >> 1));
  if (end === text.length) return { text: shown, encoding: stream.encoding };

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
