import { quote } from "../../base/failure.ts";
import { type Budget, damaged } from "./budget.ts";
import {
  child,
  type Element,
  find,
  linkOf,
  type OfficePackage,
  targetOf,
} from "./office_package.ts";

/** What a cell's number stands for, which only its display format tells. */
type Meaning = "number" | "date" | "time" | "duration";

interface Workbook {
  strings: string[];
  /** By style index. */
  meanings: Meaning[];
  from1904: boolean;
}

const MAX_ROWS = 1_048_576;
const MAX_COLUMNS = 16_384;
const DAY_MS = 86_400_000;

/** Renders each sheet of a workbook as a heading and a Markdown table that starts at A1. */
export async function xlsxBlocks(office: OfficePackage, budget: Budget): Promise<string[]> {
  const main = await office.mainPart();
  const root = await office.read(main);
  if (root.name !== "workbook") throw damaged("the archive holds no Excel workbook");
  const relations = await office.relations(main);
  const workbook: Workbook = {
    strings: [],
    meanings: readMeanings(await office.related(relations, "styles")),
    from1904: /^(1|true)$/.test(child(root, "workbookPr")?.attributes.date1904 ?? ""),
  };
  const strings = targetOf(relations, "sharedStrings");
  if (strings !== undefined) {
    await office.read(strings, {
      within: "sst",
      visit: (item) => void workbook.strings.push(richText(item)),
    });
  }

  const blocks: string[] = [];
  for (const sheet of find(child(root, "sheets"), "sheet")) {
    const { name = "", state = "visible" } = sheet.attributes;
    blocks.push(budget.text(`## ${unescape(name)}${state === "visible" ? "" : " (hidden)"}`));
    const rows: string[][] = [];
    let row = 0;
    await office.read(linkOf(sheet, relations), {
      within: "sheetData",
      visit(element: Element): void {
        // Rows and cells that state no position follow the one before.
        row = Number(element.attributes.r ?? row + 1);
        let column = 0;
        for (const cell of find(element, "c")) {
          column = columnOf(cell.attributes.r) || column + 1;
          const text = budget.text(cellText(cell, workbook));
          if (text === "") continue;
          if (!Number.isInteger(row) || row < 1 || row > MAX_ROWS || column > MAX_COLUMNS) {
            throw damaged(`a cell lies outside the sheet ${quote(name)}`);
          }
          const cells = rows[row - 1] ??= [];
          // Gaps take memory too, so a sheet with too many is stopped before it is all read.
          if (rows.length * column * 3 > budget.maxBytes) {
            throw budget.exceeded(
              `the sheet ${quote(name)} reaches row ${rows.length} and column ${column}, ` +
                "which makes its table longer than",
            );
          }
          cells[column - 1] = text;
        }
      },
    });
    blocks.push(await budget.table(rows) || "[This sheet has no values]");
  }
  return blocks;
}

/** The column of a reference such as "AB12", counted from 1. Gives 0 if it names none. */
function columnOf(reference = ""): number {
  let column = 0;
  for (const letter of reference) {
    const value = parseInt(letter, 36) - 9;
    if (!(value > 0)) break;
    column = column * 26 + value;
  }
  return column;
}

function cellText(cell: Element, workbook: Workbook): string {
  const { t: type = "n", s: style = "0" } = cell.attributes;
  const inline = child(cell, "is");
  if (inline) return richText(inline);
  const value = child(cell, "v")?.text ?? "";
  if (value === "") {
    // Libraries write formulas without calculating them; an empty string is a real result.
    const formula = child(cell, "f")?.text;
    return formula && type !== "str" ? `=${formula}` : "";
  }
  if (type === "s") {
    const text = workbook.strings[Number(value)];
    if (text === undefined) throw damaged("a cell refers to a string that is not there");
    return text;
  }
  if (type === "b") return value === "1" || value === "true" ? "TRUE" : "FALSE";
  const number = Number(value);
  if (type !== "n" || !Number.isFinite(number)) return unescape(value);
  const meaning = workbook.meanings[Number(style)] ?? "number";
  const moment = meaning === "number" ? undefined : timeText(number, meaning, workbook.from1904);
  // Excel shows 15 digits; those beyond are the noise of binary fractions.
  return moment ?? (/^-?\d+$/.test(value) ? value : String(Number(number.toPrecision(15))));
}

/** A count of days in ISO 8601 form. Gives nothing if it is outside the calendar. */
function timeText(days: number, meaning: Meaning, from1904: boolean): string | undefined {
  if (Math.abs(days) >= 2_958_466) return undefined;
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

function readMeanings(styles: Element | undefined): Meaning[] {
  const custom = new Map<string, Meaning>();
  for (const { attributes } of find(child(styles, "numFmts"), "numFmt")) {
    custom.set(attributes.numFmtId, meaningOfCode(attributes.formatCode ?? ""));
  }
  return find(child(styles, "cellXfs"), "xf").map(({ attributes: { numFmtId } }) =>
    custom.get(numFmtId) ?? meaningOfId(Number(numFmtId))
  );
}

/** The built-in formats of ECMA-376 part 1, section 18.8.30, East Asian ones included. */
function meaningOfId(id: number): Meaning {
  if (id === 46) return "duration";
  if ((id >= 18 && id <= 21) || id === 32 || id === 33 || id === 45 || id === 47) return "time";
  const isDate = (id >= 14 && id <= 22) || (id >= 27 && id <= 36) || (id >= 50 && id <= 58);
  return isDate ? "date" : "number";
}

function meaningOfCode(code: string): Meaning {
  // Letters mean nothing in quotes, after an escape, or in a bracketed colour or locale.
  const unquoted = code.slice(0, 255).replace(/"[^"]*"|[\\_*]./g, "");
  if (/\[(h+|m+|s+)\]/i.test(unquoted)) return "duration";
  const letters = unquoted.replace(/\[[^\]]*\]/g, "");
  if (/[yd]/i.test(letters)) return "date";
  if (/[hs]/i.test(letters)) return "time";
  return /m/i.test(letters) ? "date" : "number";
}

/** Joins the runs of a string, without the phonetic guides that Japanese text carries. */
function richText(item: Element): string {
  const runs = find(item, "t", "rPh").filter((run) => run.name === "t");
  return unescape(runs.map((run) => run.text).join(""));
}

/** Characters that XML cannot hold, the carriage return among them, are written as _xHHHH_. */
function unescape(text: string): string {
  return text.replace(/_x([\da-fA-F]{4})_/g, (_, code) => String.fromCharCode(parseInt(code, 16)));
}
