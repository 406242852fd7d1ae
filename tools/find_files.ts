import { Failure, quote } from "../lib/base/failure.ts";
import { compileNameOrPath } from "../lib/base/glob.ts";
import { showName } from "../lib/base/show_name.ts";
import { defineTool } from "../lib/features/tool.ts";
import type { Feature } from "../lib/protocol/definition.ts";
import { READS_FILES } from "./shared/annotations.ts";
import { LineBudget } from "./shared/line_budget.ts";

export const findFiles: Feature = defineTool({
  name: "find_files",
  title: "Find files",
  description: "Find files and folders by name. A glob without a slash, like *.pdf, matches at " +
    "any depth; one with a slash, like src/**/*.{ts,js}, matches from path. " +
    "Lower-case globs ignore case.",
  input: (z) =>
    z.strictObject({
      pattern: z.string().min(1).max(1000).describe("A glob"),
      path: z.string().optional().describe("Default: the first granted folder"),
      from: z.string().optional().describe("To continue a cut list"),
    }),
  needs: ["read"],
  annotations: READS_FILES,
  async run({ pattern, path = ".", from }, context) {
    if (/^(?:\/|~\/|\.\.\/|[a-z]:[/\\])/i.test(pattern)) {
      throw new Failure(
        `Cannot find ${quote(pattern)}: a glob is relative to path; pass the folder as path`,
      );
    }
    const glob = compileNameOrPath(pattern);
    const folds = pattern === pattern.toLowerCase();
    const budget = new LineBudget(context);
    for await (const entry of context.files.walk(path, { from })) {
      const { names, type } = entry;
      const matches = glob(folds ? names.map((name) => name.toLowerCase()) : names);
      const line = matches && showName(entry.path) + (type === "directory" ? "/" : "");
      if (!budget.step() || line && !budget.add(line, 2 * entry.path.length)) {
        return budget.text(`Cut: continue with from=${JSON.stringify(entry.path)}`);
      }
    }
    return budget.text() || `[No file matches ${quote(pattern)}]`;
  },
});
