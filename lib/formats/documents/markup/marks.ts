/** The words in brackets that stand for what is not text, the same in every format. */

import type { Budget } from "../budget.ts";
import type { SectionStart } from "../reader.ts";

/** Such as `[Picture: A red door]`. Details that are empty or repeated are dropped. */
export function objectMark(kind: string, ...details: (string | undefined)[]): string {
  const said = new Set(details.map((detail = "") => detail.replace(/\s+/g, " ").trim()));
  said.delete("");
  return said.size === 0 ? `[${kind}]` : `[${kind}: ${[...said].join("; ")}]`;
}

export function commentMark(text: string, name = ""): string {
  const author = name.replace(/\s+/g, " ").trim();
  // Excel opens the text of a note with its author.
  const words = name && text.startsWith(`${name}:`) ? text.slice(name.length + 1) : text;
  return `[Comment${author && ` by ${author}`}: ${words.trim()}]`;
}

export function checkBox(isChecked: boolean): string {
  return isChecked ? "☒" : "☐";
}

export function slideStart(
  number: number,
  { total, hidden }: { total: number; hidden: boolean },
  budget: Budget,
): SectionStart {
  const text = `--- Slide ${number} of ${total}${hidden ? " (hidden)" : ""} ---`;
  return { section: "slide", text: budget.text(text) };
}

/** Marks for what a slide shows from its template. Each is given once, and added to `said`. */
export function templateMarks(texts: string[], said: Set<string>): string[] {
  return texts.filter((text) => text !== "" && !said.has(text) && said.add(text))
    .map((text) => `[From the template: ${text}]`);
}

export function speakerNotes(blocks: string[]): string {
  const text = blocks.filter(Boolean).join("\n");
  return text && `Speaker notes:\n${text}`;
}

/** Where a paragraph stands. */
export interface Place {
  /** A heading's level, from 0. Level 9 is body text. */
  outline?: number;
  /** A list item's number, or `BULLET`. */
  label?: string;
  /** A list item's level, from 0. */
  depth?: number;
}

export const BULLET = "-";

/** A counted paragraph with what opens a heading or a list item. Empty if it has no text. */
export function paragraph(
  text: string,
  { outline = 9, label = "", depth = 0 }: Place,
  budget: Budget,
): string {
  // A page break often opens a paragraph, and would part a heading from its marker.
  const words = text.replace(/^\n+/, "").trimEnd();
  const isHeading = outline < 9;
  const number = label === "" || (isHeading && label === BULLET) ? "" : `${label} `;
  // An empty item still shows its number, which may be all that a heading is.
  if (words === "" && !(isHeading && number)) return "";
  const lead = isHeading ? `${"#".repeat(Math.min(outline + 1, 6))} ` : "   ".repeat(depth);
  return (budget.text(lead + number) + words).trimEnd();
}
