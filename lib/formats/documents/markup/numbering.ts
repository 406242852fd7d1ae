import { numeral } from "../../numerals.ts";
import { BULLET } from "./marks.ts";
import { inFont } from "./symbols.ts";

/** How one level of a list is numbered. */
export interface Level {
  /** By Word's name for it, such as `lowerRoman`; or `bullet`, or `none`. */
  format: string;
  /** Such as `%1.%2`, with the number of each level from 1. */
  template: string;
  /** The font that the template is drawn in. */
  font?: string;
  start: number;
  /** Whether it shows every level in digits. */
  legal?: boolean;
  /** Only an item above this level, counted from 0, restarts it. */
  restartAbove?: number;
}

/** Every format has nine or ten levels. */
export const MAX_LEVEL = 9;

const MAX_TEMPLATE = 256;
/** The codes that DOC and RTF use for the formats (MS-OSHARED, MSONFC). */
const CODES: Record<number, string> = {
  1: "upperRoman",
  2: "lowerRoman",
  3: "upperLetter",
  4: "lowerLetter",
  5: "ordinal",
  6: "cardinalText",
  7: "ordinalText",
  9: "chicago",
  11: "japaneseCounting",
  18: "decimalEnclosedCircle",
  20: "aiueoFullWidth",
  21: "irohaFullWidth",
  22: "decimalZero",
  23: "bullet",
  24: "ganada",
  25: "chosung",
  30: "ideographTraditional",
  37: "chineseCounting",
  39: "chineseCountingThousand",
  46: "arabicAlpha",
  47: "hebrew2",
  58: "russianLower",
  59: "russianUpper",
  255: "none",
};

/** Counts the items of one list. */
export class Counter {
  readonly #numbers: (number | undefined)[] = [];

  /** Counts an item and gives its label. `restart` is a number that it takes out of turn. */
  next(levels: (Level | undefined)[], depth: number, restart?: number): string {
    const level = levels[depth];
    if (!level) return "";
    const numbers = this.#numbers;
    // A level that was skipped counts as begun.
    for (let above = 0; above < depth; above++) numbers[above] ??= levels[above]?.start;
    numbers[depth] = restart ?? (numbers[depth] ?? level.start - 1) + 1;
    for (let below = depth + 1; below < numbers.length; below++) {
      if (depth < (levels[below]?.restartAbove ?? below)) numbers[below] = undefined;
    }
    if (level.format === "bullet") {
      // Ticks, crosses and boxes say something, and other bullets do not.
      const sign = inFont(level.template.slice(0, 1), level.font);
      return /^[✓✔✗✘☐☑☒]$/.test(sign) ? `${BULLET} ${sign}` : BULLET;
    }
    return level.template.slice(0, MAX_TEMPLATE).replace(/%(10|[1-9])/g, (_, place) => {
      const { format = "none", start = 1 } = levels[place - 1] ?? {};
      const inDigits = level.legal && format !== "decimalZero";
      return numeral(numbers[place - 1] ?? start, inDigits ? "decimal" : format);
    }).trim();
  }
}

/** A level as DOC and RTF store it: in `text`, the characters 0 to 8 stand for the numbers. */
export function codedLevel(code: number, text: string): Pick<Level, "format" | "template"> {
  const pieces = Array.from(text, (sign) => sign < "\t" ? `%${sign.charCodeAt(0) + 1}` : sign);
  return { format: CODES[code] ?? "decimal", template: pieces.join("") };
}
