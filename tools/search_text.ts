import { defineTool } from "../lib/features/tool.ts";
import type { Feature } from "../lib/protocol/definition.ts";
import { READS_FILES } from "./shared/annotations.ts";

export const searchText: Feature = defineTool({
  name: "search_text",
  title: "Search in files",
  description: "Search inside text files and documents, like grep, giving path:line:text. " +
    "Skips what .gitignore ignores, .git and node_modules, unless path or glob names them.",
  input: (z) =>
    z.strictObject({
      pattern: z.string().min(1).max(2000).describe("Literal text, unless regex is true"),
      path: z.string().optional().describe("A folder or file. Default: all granted folders"),
      glob: z.string().max(1000).optional().describe("Only files like *.md; ! excludes"),
      regex: z.boolean().optional().describe("As in ripgrep; \\n spans lines"),
      ignore_case: z.boolean().optional(),
      context: z.int().min(0).max(50).optional().describe("Lines around each hit"),
      from: z.string().optional().describe("To continue a cut result"),
    }),
  needs: ["read"],
  annotations: READS_FILES,
  task: true,
  run: async (input, context) => (await import("./finding/lines.ts")).searchLines(input, context),
});
