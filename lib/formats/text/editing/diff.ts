/** A unified diff of two texts that are given in matching pieces, most of them equal. */

import { MASK_MARGIN, maskBetween } from "../../../secrets/find.ts";
import { textFrom } from "./blocks.ts";
import { countNewlines } from "./newlines.ts";

type Side = "before" | "after";
type Piece = Record<Side, string>;

/** A line with its sign in front, and its number on each side. */
interface Line extends Record<Side, number> {
  text: string;
}

const CONTEXT = 3;
/** Comparing two texts that share little takes quadratic time, so the search is cut short. */
const MAX_CHANGED_LINES = 2000;
const CUT = "[Cut: the diff is longer]\n";

/** The hunks, or "" if the texts are equal. */
export async function unifiedDiff(
  pieces: readonly Piece[],
  { mask, maxChars }: { mask: boolean; maxChars: number },
): Promise<string> {
  const { diffArrays } = await import("diff");
  const groups = wholeLines(pieces);
  const lines: Line[] = [];
  const numbers = { before: 1, after: 1 };
  let room = maxChars;
  for (const [at, group] of groups.entries()) {
    const count = (side: Side): number =>
      pieces.slice(group.from, group.to).reduce((sum, one) => sum + countNewlines(one[side]), 0);
    const isNear = groups.slice(Math.max(0, at - 1), at + 2).some(({ changed }) => changed);
    if (
      group.changed && (room -= group.chars) < 0 && (lines.length > 0 || group.chars > maxChars * 2)
    ) {
      return hunksOf(lines) + CUT;
    }
    if (isNear && group.chars <= maxChars * 2) {
      const [before, after] = (["before", "after"] as const).map((side): string[] =>
        textOf(pieces, { ...group, side, mask }).match(/[^\n]*\n|[^\n]+/g) ?? []
      );
      const parts = !group.changed
        ? [{ value: before, added: false, removed: false }]
        : diffArrays(before, after, { maxEditLength: MAX_CHANGED_LINES }) ??
          [{ value: before, removed: true, added: false }, {
            value: after,
            added: true,
            removed: false,
          }];
      const next = { ...numbers };
      for (const { value, added, removed } of parts) {
        for (const text of value) {
          lines.push({ ...next, text: (added ? "+" : removed ? "-" : " ") + text });
          next.before += Number(!added);
          next.after += Number(!removed);
        }
      }
    }
    numbers.before += count("before");
    numbers.after += count("after");
  }
  return hunksOf(lines);
}

/** Joins pieces until both sides end with a line. */
function wholeLines(
  pieces: readonly Piece[],
): { from: number; to: number; chars: number; changed: boolean }[] {
  const groups: ReturnType<typeof wholeLines> = [];
  let isOpen = false;
  for (const [at, { before, after }] of pieces.entries()) {
    if (!isOpen) groups.push({ from: at, to: at, chars: 0, changed: false });
    const group = groups.at(-1)!;
    group.to++;
    group.chars += Math.max(before.length, after.length);
    group.changed ||= before !== after;
    isOpen = !before.endsWith("\n") || !after.endsWith("\n");
  }
  return groups;
}

function textOf(
  pieces: readonly Piece[],
  { from, to, side, mask }: { from: number; to: number; side: Side; mask: boolean },
): string {
  const text = pieces.slice(from, to).map((piece) => piece[side]).join("");
  if (!mask) return text;
  let lead = "";
  while (lead.length < MASK_MARGIN && from > 0) {
    lead = pieces[--from][side].slice(-MASK_MARGIN) + lead;
  }
  const trail = textFrom(pieces, { block: to, length: MASK_MARGIN, side });
  return maskBetween(lead + text + trail, lead.length, lead.length + text.length);
}

function hunksOf(lines: Line[]): string {
  const spans: { from: number; to: number }[] = [];
  const isNext = (at: number): boolean =>
    lines[at].before - lines[at - 1].before <= 1 && lines[at].after - lines[at - 1].after <= 1;
  for (const [at, { text }] of lines.entries()) {
    if (text[0] === " ") continue;
    let [from, to] = [at, at + 1];
    while (from > Math.max(0, at - CONTEXT) && isNext(from)) from--;
    while (to < Math.min(lines.length, at + 1 + CONTEXT) && isNext(to)) to++;
    const last = spans.at(-1);
    if (last && (from < last.to || from === last.to && isNext(from))) last.to = to;
    else spans.push({ from, to });
  }
  return spans.map(({ from, to }) => {
    const own = lines.slice(from, to);
    const range = (side: Side, other: string): string => {
      const count = own.filter(({ text }) => text[0] !== other).length;
      // An empty range is numbered by the line before it.
      return `${own[0][side] - Number(count === 0)},${count}`;
    };
    const body = own.map(({ text }) =>
      text.endsWith("\n") ? text : `${text}\n\\ No newline at end of file\n`
    );
    return `@@ -${range("before", "+")} +${range("after", "-")} @@\n${body.join("")}`;
  }).join("");
}
