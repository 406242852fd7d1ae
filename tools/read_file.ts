import { defineTool } from "../lib/features/tool.ts";
import type { Feature } from "../lib/protocol/definition.ts";
import { READS_FILES } from "./shared/annotations.ts";
import { showContent } from "./shared/file_content.ts";

export const readFile: Feature = defineTool({
  name: "read_file",
  title: "Read file",
  description: "Read text in any encoding; a PDF, Office, OpenDocument, RTF, EPUB, mail, zip or " +
    "notebook file as text; or an image or sound. A long file comes in pages; the first line says " +
    "how to continue.",
  input: (z) =>
    z.strictObject({
      path: z.string().describe("Absolute, or relative to the first granted folder"),
      offset: z.int().optional().describe("First line, from 1; negative counts from the end"),
      limit: z.int().min(1).optional().describe("Most lines"),
      column: z.int().min(1).optional().describe("First character, to continue a very long line"),
      pages: z.string().optional().describe("Pages or slides, like 3-5; a scan comes as a picture"),
      sheet: z.string().optional().describe("One sheet, by name"),
      member: z.string().optional().describe("One zip entry or mail attachment"),
      encoding: z.string().optional().describe("Overrules a guess"),
      raw: z.boolean().optional().describe(
        "Stored cell values, mail or RTF source, unscaled image",
      ),
    }),
  needs: ["read"],
  annotations: READS_FILES,
  async run({ path, ...options }, { files, limits }) {
    return showContent(await files.read(path, { ...options, fit: true }), limits);
  },
});
