/** The strings of an XLSX file, in cells and in comments. */

import { child, type Element, isTrue } from "../xml.ts";
import { type Font, fontLook, type RichText } from "./workbook.ts";

export function lookOf(font: Element): Font {
  const strike = child(font, "strike");
  const position = child(font, "vertAlign")?.attributes.val;
  return fontLook(
    strike !== undefined && isTrue(strike.attributes.val ?? "1"),
    position === "superscript" ? "raised" : position === "subscript" ? "lowered" : undefined,
    (child(font, "name") ?? child(font, "rFont"))?.attributes.val,
  );
}

/** Joins the runs of a string, without the phonetic guides that Japanese text carries. */
export function richText(item: Element): string | RichText {
  const rich: RichText = { text: "", changes: [] };
  for (const run of item.children) {
    if (run.name !== "t" && run.name !== "r") continue;
    const font = child(run, "rPr");
    const look = font && lookOf(font);
    if (look !== rich.changes.at(-1)?.look) rich.changes.push({ at: rich.text.length, look });
    rich.text += unescape((child(run, "t") ?? run).text);
  }
  return rich.changes.length > 0 ? rich : rich.text;
}

/** Characters that XML cannot hold, the carriage return among them, are written as _xHHHH_. */
export function unescape(text: string): string {
  return text.replace(/_x([\da-fA-F]{4})_/g, (_, code) => String.fromCharCode(parseInt(code, 16)));
}
