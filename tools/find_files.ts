import { defineTool } from "../lib/features/tool.ts";
import type { Feature } from "../lib/protocol/definition.ts";
import { READS_FILES } from "./shared/annotations.ts";

export const findFiles: Feature = defineTool({
  name: "find_files",
  title: "Find files",
  description: "Find files and folders by name. A glob without a slash, like *.pdf, matches at " +
    "any depth; one with a slash, like src/**/*.{ts,js}, matches from path. " +
    "Lower-case globs ignore case.",
  input: (z) =>
    z.strictObject({
      pattern: z.string().min(1).max(1000).describe("A glob"),
      path: z.string().optional().describe("Default: all granted folders"),
      from: z.string().optional().describe("To continue a cut list"),
    }),
  needs: ["read"],
  annotations: READS_FILES,
  run: async (input, context) => (await import("./finding/names.ts")).findNames(input, context),
});
