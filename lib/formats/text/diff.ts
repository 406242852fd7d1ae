/** Comparing two texts that share little takes quadratic time, so the search is cut short. */
const MAX_CHANGED_LINES = 2000;

/** The hunks of a unified diff, or "" if the texts are equal. */
export async function unifiedDiff(before: string, after: string): Promise<string> {
  if (before === after) return "";
  const { structuredPatch } = await import("diff");
  const options = { context: 3, maxEditLength: MAX_CHANGED_LINES };
  const patch = structuredPatch("", "", before, after, "", "", options);
  if (!patch) return `[Over ${MAX_CHANGED_LINES} lines differ]\n`;
  // In a unified diff, an empty range is numbered by the line before it.
  const range = (start: number, lines: number): string => `${lines ? start : start - 1},${lines}`;
  return patch.hunks.map(({ oldStart, oldLines, newStart, newLines, lines }) =>
    `@@ -${range(oldStart, oldLines)} +${range(newStart, newLines)} @@\n${lines.join("\n")}\n`
  ).join("");
}
