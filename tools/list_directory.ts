import { defineTool } from "../lib/features/tool.ts";
import type { Feature } from "../lib/protocol/definition.ts";
import { READS_FILES } from "./shared/annotations.ts";

export const listDirectory: Feature = defineTool({
  name: "list_directory",
  title: "List directory",
  description: "List a folder as a tree, with file sizes. Folders end in /. " +
    "It enters .git and node_modules only when path is inside them.",
  input: (z) =>
    z.strictObject({
      path: z.string().optional().describe("Default: all granted folders"),
      depth: z.int().min(1).optional().describe("Levels to show. Default: 1"),
      sort: z.enum(["name", "size", "time"]).optional().describe("Largest or newest first"),
      offset: z.int().min(0).optional().describe("Entries to skip, to continue a cut list"),
    }),
  needs: ["read"],
  annotations: READS_FILES,
  run: async (input, context) => (await import("./finding/tree.ts")).listTree(input, context),
});
