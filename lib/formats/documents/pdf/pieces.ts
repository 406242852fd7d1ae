/** Turns what pdf.js finds on a page into pieces of text with a place. */

import type { Budget } from "../budget.ts";
import { stepsOf } from "./drawings.ts";
import { Ligatures } from "./ligatures.ts";
import type { Page } from "./open.ts";
import { withColumnsVertical } from "./vertical.ts";

/** Text on one line. Its place is in points, seen so that it runs left to right and lines go down. */
export interface Piece {
  text: string;
  left: number;
  right: number;
  baseline: number;
  /** The height of its font. */
  size: number;
  /** Whether a space was drawn before it. */
  isSpaced: boolean;
  /** How much higher its end is than its start. */
  rise: number;
  /** Where the nearest upright line at its left is, if lines were looked for. */
  rule?: number;
}

type Content = Awaited<ReturnType<Page["getTextContent"]>>;
type Item = Extract<Content["items"][number], { str: string }>;

/** Ligatures, and the forms for Arabic joins and vertical text, which nobody types in a search. */
const FORMS = /[\ufb00-\ufdff\ufe10-\ufe18\ufe35-\ufe44\ufe70-\ufefc\u2f00-\u2fd5]+/g;
/** Word draws its bullets in Symbol and Wingdings, whose codes become private characters. */
const BULLETS = /^[\uf0a7\uf0b7\uf0d8\uf076\uf06c\uf06e]/;

/**
 * The pieces in the order in which they are drawn, by the angle in degrees at which they run, or
 * nothing if the page is damaged.
 */
export async function piecesOf(
  page: Page,
  budget: Budget,
): Promise<Map<number, Piece[]> | undefined> {
  const items = await itemsOf(page, budget);
  if (!items) return undefined;
  const byAngle = new Map<number, Piece[]>();
  let isSpaced = false;
  for (const item of withColumnsVertical(items)) {
    if (item.str.trim() === "") {
      isSpaced ||= item.str !== "";
      continue;
    }
    const [angle, slant] = angleOf(item);
    const [left, baseline] = turned(item.transform.slice(4), angle);
    const { str, width, height, dir } = item;
    const [length, size] = dir === "ttb" ? [height, width] : [width, height];
    const text = /^[ -~]*$/.test(str) ? str : spelled(str);
    const rise = length * Math.sin(slant * Math.PI / 180);
    if (!byAngle.has(angle)) byAngle.set(angle, []);
    byAngle.get(angle)!
      .push({ text, left, right: left + length, baseline, size: size || 1, isSpaced, rise });
    isSpaced = false;
  }
  return byAngle;
}

async function itemsOf(page: Page, budget: Budget): Promise<Item[] | undefined> {
  const items: Item[] = [];
  // pdf.js would spell out ligatures before it reverses right-to-left text, and so reverse them too.
  const reader: ReadableStreamDefaultReader<Content> = page
    .streamTextContent({ disableNormalization: true }).getReader();
  while (true) {
    const chunk = await reader.read().catch(() => undefined);
    if (!chunk) return undefined;
    if (chunk.done) break;
    for (const item of chunk.value.items as Item[]) {
      budget.reserve(item.str.length);
      items.push(item);
    }
    await budget.checkpoint();
  }
  if (!items.some(({ dir }) => dir === "rtl")) return items;
  const ligatures = new Ligatures(await stepsOf(page).catch(() => []));
  return items.map((item) => ({ ...item, str: ligatures.mend(item.str, item.dir === "rtl") }));
}

/** Where a point of the page is, for text that runs at this angle. */
export function turned([x, y]: number[], angle: number): [along: number, down: number] {
  const [sin, cos] = [Math.sin(angle * Math.PI / 180), Math.cos(angle * Math.PI / 180)];
  return [x * cos + y * sin, x * sin - y * cos];
}

/** Text that was recognised in a scan has a slant, which differs from line to line. */
function angleOf({ transform: [a, b], dir }: Item): [angle: number, slant: number] {
  const exact = Math.atan2(b, a) * 180 / Math.PI + (dir === "ttb" ? 630 : 360);
  const square = Math.round(exact / 90) * 90;
  const angle = Math.abs(exact - square) < 5 ? square : Math.round(exact);
  return [angle % 360, exact - angle];
}

function spelled(text: string): string {
  return text.replace(FORMS, (forms) => forms.normalize("NFKC").replace(/ (?=\p{Mn})/gu, ""))
    .replace(BULLETS, "•")
    // A font that does not say what it draws gives its own codes.
    .replace(/\s/g, (space) => space < " " ? " " : space).replace(/\p{Cc}/gu, "\ufffd");
}
