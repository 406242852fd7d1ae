/** Finds Chinese and Japanese that is written downwards by placing each character by itself. */

interface Item {
  str: string;
  dir: string;
  /** Ends with the left end of the baseline; for vertical text, with the middle of its top. */
  transform: number[];
  width: number;
  height: number;
}

/** How far an ideograph reaches above its baseline, in heights of the font. */
const ASCENT = 0.88;

/**
 * Describes those characters as a vertical font would. Only a page that is mostly written so counts:
 * elsewhere a stack of characters is a narrow cell's label, or a table's column.
 */
export function withColumnsVertical<One extends Item>(items: One[]): One[] {
  const drawn = items.filter(({ str }) => str.trim() !== "");
  const stacked = drawn.filter((item, at) => at > 0 && isBeneath(item, drawn[at - 1]));
  if (stacked.length * 2 <= drawn.reduce((sum, { str }) => sum + str.length, 0)) return items;
  return items.map((item) => {
    if (!isLone(item)) return item;
    const { transform: [a, b, c, d, x, y], width, height } = item;
    return { ...item, dir: "ttb", transform: [a, b, c, d, x + width / 2, y + height * ASCENT] };
  });
}

function isLone({ str, dir, transform }: Item): boolean {
  return str.length === 1 && str >= "\u2e80" && dir !== "ttb" && transform[1] === 0;
}

function isBeneath(item: Item, above: Item): boolean {
  if (!isLone(item)) return false;
  const [aside, drop] = [4, 5].map((at) =>
    (above.transform[at] - item.transform[at]) / item.height
  );
  return Math.abs(aside) < 0.2 && drop > 0.8 && drop < 1.2;
}
