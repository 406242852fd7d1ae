/** How a cell's number is written: as the sheet displays it, or as it is stored. */

/** A number format, such as `#,##0.00`, and the workbook's first day. */
export interface NumberFormat {
  code: string;
  from1904?: boolean;
}

export type Display = (value: number | string, format: NumberFormat) => string;

/** What a number stands for, which only its format tells. */
export type Meaning = "number" | "date" | "time" | "duration";

export const DAY_MS = 86_400_000;

const DAYS_TO_1904 = 1462;
const LAST_DAY = 2_958_465;
/** Excel's own limit. */
const MAX_CODE = 255;

/**
 * ECMA-376 part 1, section 18.8.30. The short date and the currency follow the viewer's region,
 * which is not in the file, so the date is in ISO order and the currency has no sign.
 */
const BUILT_IN: Record<number, string> = {
  1: "0",
  2: "0.00",
  3: "#,##0",
  4: "#,##0.00",
  9: "0%",
  10: "0.00%",
  11: "0.00E+00",
  12: "# ?/?",
  13: "# ??/??",
  15: "d-mmm-yy",
  16: "d-mmm",
  17: "mmm-yy",
  18: "h:mm AM/PM",
  19: "h:mm:ss AM/PM",
  20: "h:mm",
  21: "h:mm:ss",
  22: "yyyy-mm-dd h:mm",
  32: "h:mm",
  33: "h:mm:ss",
  45: "mm:ss",
  46: "[h]:mm:ss",
  47: "mm:ss.0",
  48: "##0.0E+0",
  49: "@",
};

/** The code of a format that a workbook names by number without spelling it out. */
export function builtInCode(id: number): string {
  if (id in BUILT_IN) return BUILT_IN[id];
  if (id === 14 || (id >= 27 && id <= 36) || (id >= 50 && id <= 58)) return "yyyy-mm-dd";
  if ([5, 6, 37, 38, 41, 42].includes(id)) return "#,##0;(#,##0)";
  return [7, 8, 39, 40, 43, 44].includes(id) ? "#,##0.00;(#,##0.00)" : "General";
}

export async function loadDisplay(): Promise<Display> {
  const { format } = await import("numfmt");
  const meanings = new Map<string, Meaning>();
  const invalid = new Set<string>();
  return (value, { code, from1904 }) => {
    const plain = (): string => typeof value === "string" ? value : generalText(value);
    // How many digits "General" shows depends on the column's width, so none is dropped.
    if (code.length > MAX_CODE || /^(general|@|)$/i.test(code) || invalid.has(code)) return plain();
    // The fourth section of a format is for text.
    if (typeof value === "string" && !/@|;.*;.*;/.test(code)) return value;
    if (!meanings.has(code)) meanings.set(code, meaningOf(code));
    let shown = value;
    if (typeof value === "number" && meanings.get(code) !== "number") {
      // Excel fills the cell with "#" for these.
      if (Math.abs(value) > LAST_DAY || (value < 0 && meanings.get(code) !== "duration")) {
        return plain();
      }
      if (from1904 && meanings.get(code) === "date") shown = value + DAYS_TO_1904;
    }
    try {
      const isNumber = meanings.get(code) === "number";
      const pattern = isNumber ? withoutCountry(code) : code;
      // The library takes a negative duration for a time of the day before.
      const isOwed = !isNumber && typeof value === "number" && value < 0;
      const text = (isOwed ? format(negativeSection(code), -value) : format(pattern, shown)).trim();
      if (text === "") return hiddenValue(plain());
      if (typeof value === "string") return text;
      // Spaces in a format only align the column.
      return (value < 0 ? withSign(text, format(pattern, -value)) : text).replace(/ {2,}/g, " ");
    } catch {
      invalid.add(code);
      return plain();
    }
  };
}

/** A value that its format does not show. Zeros are left blank only to keep a sheet tidy. */
export function hiddenValue(value: string): string {
  return value === "0" || value.trim() === "" ? "" : `[hidden: ${value}]`;
}

/**
 * The text of a negative number, with a minus unless it has a sign or a word that `positive`, the
 * text of a positive one, lacks. A format may tell the two apart by colour alone.
 */
export function withSign(text: string, positive: string): string {
  if (!/[1-9]/.test(text) || /^[-−]/.test(text)) return text;
  const marksOf = (shown: string): string[] =>
    shown.replace(/E[+-]?\d/gi, "").match(/\p{L}+|[^\d\s.,:'’/%\p{Sc}]/gu) ?? [];
  const shared = new Set(marksOf(positive));
  return marksOf(text).every((mark) => shared.has(mark)) ? `-${text}` : text;
}

function negativeSection(code: string): string {
  const [, first, second] = /^((?:"[^"]*"|\\.|[^;])*)(?:;((?:"[^"]*"|\\.|[^;])*))?/.exec(code)!;
  return second === undefined ? first : second || '""';
}

/** A currency names its country, but Excel keeps one decimal sign for the whole sheet. */
function withoutCountry(code: string): string {
  return code.replace(/\[\$([^\]-]*)-[^\]]*\]/g, (_, sign) => sign && `[$${sign}]`);
}

/** Excel keeps 15 digits; those beyond are the noise of binary fractions. */
export function generalText(number: number): string {
  return String(Number.isSafeInteger(number) ? number : Number(number.toPrecision(15)));
}

/** A count of days in ISO 8601 form. Gives nothing if it is none, or is outside the calendar. */
export function timeText(days: number, meaning: Meaning, from1904 = false): string | undefined {
  if (meaning === "number" || !(Math.abs(days) < LAST_DAY + 1)) return undefined;
  const ms = Math.round(Math.abs(days) * DAY_MS);
  const clock = new Date(ms).toISOString().slice(-13, -1).replace(".000", "");
  if (meaning === "duration") {
    return `${days < 0 ? "-" : ""}${Math.floor(ms / 3_600_000)}${clock.slice(2)}`;
  }
  if (days < 0) return undefined;
  const day = Math.floor(ms / DAY_MS);
  if (day === 0 && (meaning === "time" || !from1904)) return clock;
  // The 1900 system counts a 29 February 1900, which never was.
  const epoch = from1904 ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, day < 60 ? 31 : 30);
  const date = !from1904 && day === 60
    ? "1900-02-29"
    : new Date(epoch + day * DAY_MS).toISOString().slice(0, -14);
  return ms % DAY_MS === 0 ? date : `${date}T${clock}`;
}

export function meaningOf(code: string): Meaning {
  // Letters mean nothing in quotes, after an escape, or in a bracketed colour or locale.
  const unquoted = code.slice(0, MAX_CODE).replace(/"[^"]*"|[\\_*]./g, "");
  if (/\[(h+|m+|s+)\]/i.test(unquoted)) return "duration";
  const letters = unquoted.replace(/\[[^\]]*\]/g, "");
  if (/[yd]/i.test(letters)) return "date";
  if (/[hs]/i.test(letters)) return "time";
  return /m/i.test(letters) ? "date" : "number";
}
