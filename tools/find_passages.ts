import { defineTool } from "../lib/features/tool.ts";
import type { Feature } from "../lib/protocol/definition.ts";
import { READS_FILES } from "./shared/annotations.ts";

export const findPassages: Feature = defineTool({
  name: "find_passages",
  title: "Find passages",
  description: "Find the passages of text files and documents that best fit a question or some " +
    "words, best first, as path:line and text. For exact text, use search_text.",
  input: (z) =>
    z.strictObject({
      query: z.string().min(1).max(2000),
      path: z.string().optional().describe("Default: all granted folders"),
      glob: z.string().max(1000).optional().describe("Only files like *.pdf"),
      max_results: z.int().min(1).max(50).optional().describe("Default: 10"),
    }),
  needs: ["read"],
  annotations: READS_FILES,
  task: true,
  run: async (input, context) =>
    (await import("./finding/passages.ts")).bestPassages(input, context),
});
