import { normalizeNewlines } from "../stream.ts";

/** The line ending that most lines of a text have, if it has any. */
export function usualNewline(text: string): string | undefined {
  const counts = Object.entries(Object.groupBy(text.match(/\r\n?|\n/g) ?? [], String));
  return counts.sort(([, a], [, b]) => b!.length - a!.length)[0]?.[0];
}

export function withNewline(text: string, newline: string | undefined): string {
  return newline === undefined ? text : normalizeNewlines(text).replaceAll("\n", newline);
}

export function countNewlines(text: string): number {
  let count = 0;
  for (let at = text.indexOf("\n"); at !== -1; at = text.indexOf("\n", at + 1)) count++;
  return count;
}
