/**
 * A text that is being edited, in place in its bytes. Only what differs is encoded, so whatever the
 * decoder could not read, and every line ending elsewhere, stays as it was.
 */

import { concat } from "../../../base/bytes.ts";
import { Failure } from "../../../base/failure.ts";
import type { Checkpoint } from "../../../base/pace.ts";
import { hasMask } from "../../../secrets/find.ts";
import type { Source } from "../../source.ts";
import { decode, type Encoding, SAMPLE_BYTES } from "../encoding.ts";
import { normalizeNewlines } from "../stream.ts";
import {
  type Block,
  blocksOf,
  replaceIn,
  type Replacement,
  textFrom,
  withBlocks,
} from "./blocks.ts";
import { nearestLine } from "./hint.ts";
import { countNewlines, usualNewline } from "./newlines.ts";
import { type Occurrence, occurrences, unsign } from "./occurrences.ts";

/** One replacement in a file. */
export interface Edit {
  /** The text to replace. It must occur exactly once. Any line ending matches any other. */
  oldText: string;
  /** What takes its place. */
  newText: string;
  /** Replace it wherever it occurs, once or more. */
  replaceAll?: boolean;
}

/** A secret and its place in the text. */
export interface Hidden {
  start: number;
  value: string;
}

export interface DraftOptions {
  encoding: Encoding;
  /** What no edit may find or change, in order. */
  secrets: Hidden[];
  checkpoint: Checkpoint;
}

export interface Draft {
  blocks: Block[];
  /** The whole file as it would be, with its byte-order mark. */
  source: Source;
  /** The same secrets, at their new places. */
  secrets: Hidden[];
}

/** An `old_text` that does not occur. */
export class NotFound extends Failure {}

export const MASK_IN_WRITE = "the new text holds a [masked:…] marker, which would take the place " +
  "of a real secret; use edit_file on the text around the secret";

/** From this many edits on, signing the blocks costs less than searching them all each time. */
const MANY_EDITS = 8;
const MAX_COUNTED = 1000;
const HINT_CHARS = 4 << 20;

/** Applies all the edits in order, or throws a `Failure`. The source is not changed. */
export async function draftOf(
  source: Source,
  { edits, encoding, secrets, checkpoint }: DraftOptions & { edits: readonly Edit[] },
): Promise<Draft> {
  const { name, bom } = encoding;
  const blocks = await blocksOf(source, { encoding, checkpoint });
  const newline = usualNewline(decode(source.read(bom, SAMPLE_BYTES), name));
  const signed = edits.length >= MANY_EDITS;
  for (const [at, edit] of edits.entries()) {
    const [oldText, newText] = [edit.oldText, edit.newText].map(normalizeNewlines);
    try {
      if (secrets.length > 0 && hasMask(newText)) throw new Failure(MASK_IN_WRITE);
      const found = find(blocks, { oldText, all: edit.replaceAll, secrets, signed });
      for (const [block, own] of replacementsAt(blocks, { found, oldText, newText })) {
        replaceIn(blocks[block], own, { name, newline });
        unsign(blocks, block);
        await checkpoint();
      }
      let passed = 0;
      secrets = secrets.map(({ start, value }) => {
        while (found[passed]?.start < start) passed++;
        return { start: start + passed * (newText.length - oldText.length), value };
      });
    } catch (error) {
      if (error instanceof Failure && edits.length > 1) {
        error.message = `nothing was changed, because in edit ${at + 1} ${error.message}`;
      }
      throw error;
    }
  }
  checkSpelling(blocks, name);
  return { blocks, source: withBlocks(source, blocks), secrets };
}

function find(blocks: Block[], { oldText, all, secrets, signed }: {
  oldText: string;
  all: boolean | undefined;
  secrets: Hidden[];
  signed: boolean;
}): Occurrence[] {
  if (oldText === "") throw new Failure("old_text is empty; give the text to replace");
  const found: Occurrence[] = [];
  let next = 0;
  for (const one of occurrences(blocks, { text: oldText, signed })) {
    while (secrets[next]?.start + secrets[next]?.value.length <= one.start) next++;
    // Were a match inside a secret to count, edits could guess it a character at a time.
    if (secrets[next]?.start < one.start + oldText.length) continue;
    if (all && found.length > 0 && one.start < found.at(-1)!.start + oldText.length) continue;
    if (found.push(one) === MAX_COUNTED && !all) break;
  }
  if (found.length === 1 || all && found.length > 1) return found;
  if (found.length > 1) {
    const lines = found.slice(0, 5).map(({ block, index }) =>
      blocks.slice(0, block).reduce((sum, { after }) => sum + countNewlines(after), 1) +
      countNewlines(blocks[block].after.slice(0, index))
    );
    const times = found.length === MAX_COUNTED ? `${MAX_COUNTED} or more` : found.length;
    throw new Failure(
      `old_text occurs ${times} times, from lines ${lines.join(", ")}; ` +
        "add text around it, or pass replace_all",
    );
  }
  if (hasMask(oldText)) {
    throw new Failure("old_text holds a [masked:…] marker; match only the text before or after it");
  }
  const text = blankOut(textFrom(blocks, { block: 0, length: HINT_CHARS }), secrets);
  throw new NotFound(`old_text was not found; ${nearestLine(text, oldText)}`);
}

function blankOut(text: string, secrets: Hidden[]): string {
  const ends = [0, ...secrets.map(({ start, value }) => start + value.length)];
  const kept = secrets.map(({ start, value }, at) =>
    `${text.slice(ends[at], start)}[masked]${"\n".repeat(countNewlines(value))}`
  );
  return kept.join("") + text.slice(ends.at(-1));
}

/** What to replace in each block. An occurrence may run over several. */
function replacementsAt(
  blocks: Block[],
  { found, oldText, newText }: { found: Occurrence[]; oldText: string; newText: string },
): Map<number, Replacement[]> {
  const [head, tail] = sharedEnds(oldText, newText);
  const byBlock = new Map<number, Replacement[]>();
  for (let { block, index } of found) {
    let [from, left] = [index + head, oldText.length - head - tail];
    let text = newText.slice(head, newText.length - tail);
    while (from > blocks[block].length) from -= blocks[block++].length;
    do {
      const to = Math.min(from + left, blocks[block].length);
      if (!byBlock.has(block)) byBlock.set(block, []);
      byBlock.get(block++)!.push({ from, to, text });
      [left, from, text] = [left - (to - from), 0, ""];
    } while (left > 0);
  }
  return byBlock;
}

/** How much two texts share at their start and at their end, in whole characters. */
function sharedEnds(a: string, b: string): [head: number, tail: number] {
  const most = Math.min(a.length, b.length);
  let head = 0;
  while (head < most && a[head] === b[head]) head++;
  if (/[\ud800-\udbff]/.test(a[head - 1] ?? "")) head--;
  let tail = 0;
  while (tail < most - head && a.at(-1 - tail) === b.at(-1 - tail)) tail++;
  if (tail > 0 && /[\udc00-\udfff]/.test(a.at(-tail)!)) tail--;
  return [head, tail];
}

/** Throws unless the new bytes decode to just the text that was meant. */
function checkSpelling(blocks: Block[], name: string): void {
  let run: Block[] = [];
  for (const block of blocks) {
    if (block.isEdited || run.length > 0) run.push(block);
    // An edit may have taken a block's safe end, so a run goes on to one that still has its own.
    if (run.length === 0 || block.isEdited && block !== blocks.at(-1)) continue;
    const bytes = concat(run.map(({ bytes }) => bytes.read(0, bytes.size)));
    if (normalizeNewlines(decode(bytes, name)) !== run.map(({ after }) => after).join("")) {
      throw new Failure(
        "the new text would fuse with a stray byte or CR beside it; include that in the edit",
      );
    }
    run = [];
  }
}
