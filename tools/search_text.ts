import { showName } from "../lib/base/show_name.ts";
import { defineTool } from "../lib/features/tool.ts";
import type { Feature } from "../lib/protocol/definition.ts";
import { READS_FILES } from "./shared/annotations.ts";
import { LineBudget } from "./shared/line_budget.ts";

export const searchText: Feature = defineTool({
  name: "search_text",
  title: "Search in files",
  description: "Search inside text files, like grep, giving path:line:text. Skips binaries, " +
    "what .gitignore ignores, .git and node_modules, unless path points inside them.",
  input: (z) =>
    z.strictObject({
      pattern: z.string().min(1).max(2000).describe("Literal text, unless regex is true"),
      path: z.string().optional().describe("A folder or file. Default: the first granted folder"),
      glob: z.string().max(1000).optional().describe("Only files like *.md; ! excludes"),
      regex: z.boolean().optional().describe("JavaScript syntax, matched on each line"),
      ignore_case: z.boolean().optional(),
      context: z.int().min(0).max(50).optional().describe("Lines around each hit"),
      from: z.string().optional().describe("To continue a cut result"),
    }),
  needs: ["read"],
  annotations: READS_FILES,
  async run({ path = ".", ignore_case: ignoreCase, from, ...query }, context) {
    const [, file, line = "1"] = from?.match(/^(.+?)(?::(\d+))?$/s) ?? [];
    const start = file === undefined ? undefined : { path: file, line: Number(line) };
    const budget = new LineBudget(context);
    const cut = (path: string, line: number): string =>
      budget.text(`Cut: continue with from=${JSON.stringify(`${path}:${line}`)}`);

    for await (const step of context.files.search(path, { ...query, ignoreCase, from: start })) {
      const { path, lines, problem } = step;
      const reserve = 2 * path.length;
      if (problem && !budget.add(`[${showName(path)} was skipped: ${problem}]`, reserve)) {
        return cut(path, step.nextLine);
      }
      for (const { number, text, isHit } of lines) {
        const fields = [showName(path), number, text];
        if (!budget.add(fields.join(isHit ? ":" : "-"), reserve)) return cut(path, number);
      }
      if (!budget.step()) return cut(path, step.nextLine);
    }
    return budget.text() || "[No matches]";
  },
});
