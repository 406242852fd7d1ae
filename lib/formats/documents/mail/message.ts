/** How a mail is shown, whichever format it came in. */

import { visibleText } from "../../html/to_markdown.ts";
import type { Budget } from "../budget.ts";

/** The lines at the top of a mail. A field with no value is left out. */
export function showFields(fields: Record<string, string | undefined>, budget: Budget): string {
  return Object.entries(fields)
    .map(([label, value = ""]) => [label, value.replace(/[\s\p{Cc}]+/gu, " ").trim()])
    .filter(([, value]) => value !== "")
    .map((field) => budget.text(field.join(": "))).join("\n");
}

/** What a person sees of an HTML body. */
export async function htmlBody(html: string): Promise<string> {
  return (await visibleText(html)).trim();
}

/**
 * Chooses among the versions of one body. The first is the plainest, and has no layout tables or
 * tracking links. But some senders put only a pointer to the others there, and a
 * table or struck-out text means something else without its form.
 */
export function fullest(versions: string[]): string {
  const formed = versions.findLast((text) => /^\| --- \||~~\S[^~\n]*~~/m.test(text));
  if (formed) return formed;
  const counts = versions.map((text) =>
    text.replace(/https?:\/\/\S+/g, "").replace(/[^\p{L}\p{N}]+/gu, "").length
  );
  const most = counts.reduce((a, b) => Math.max(a, b), 0);
  return versions[counts.findIndex((count) => 2 * count >= most)] ?? "";
}
