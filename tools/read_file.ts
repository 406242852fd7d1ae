import { defineTool } from "../lib/features/tool.ts";
import type { Feature } from "../lib/protocol/definition.ts";
import { READS_FILES } from "./shared/annotations.ts";
import { showMedia, showPage } from "./shared/file_content.ts";

export const readFile: Feature = defineTool({
  name: "read_file",
  title: "Read file",
  description: "Read a text file in any encoding, a PDF, DOCX, XLSX, PPTX or notebook as text, " +
    "or an image or sound. A long file comes in pages; the first line says how to continue.",
  input: (z) =>
    z.strictObject({
      path: z.string().describe("Absolute, or relative to the first granted folder"),
      offset: z.int().optional().describe("First line, from 1; negative counts from the end"),
      limit: z.int().min(1).optional().describe("Most lines"),
      column: z.int().min(1).optional().describe("First character, to continue a very long line"),
    }),
  needs: ["read"],
  annotations: READS_FILES,
  async run({ path, offset, limit, column }, { files, limits }) {
    const content = await files.read(path, { offset, limit, column });
    return content.type === "text" ? showPage(content) : showMedia(content, limits);
  },
});
