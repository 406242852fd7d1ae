import { quote } from "../lib/base/failure.ts";
import { plural } from "../lib/base/plural.ts";
import { defineTool } from "../lib/features/tool.ts";
import type { Feature } from "../lib/protocol/definition.ts";
import { CHANGES_FILES } from "./shared/annotations.ts";
import { withNotes } from "./shared/notes.ts";
import { asJsonLines, textOrJson } from "./shared/text_or_json.ts";

const DONE = { create: "Created", overwrite: "Wrote", append: "Appended to" };

export const writeFile: Feature = defineTool({
  name: "write_file",
  title: "Write file",
  description: "Write a text file, creating missing folders. An existing file is refused unless " +
    "mode says otherwise, and keeps its encoding and line endings. To change a part, use edit_file.",
  input: (z) =>
    z.strictObject({
      path: z.string(),
      content: textOrJson(z),
      mode: z.enum(["create", "overwrite", "append"]).optional().describe("Default: create"),
      encoding: z.string().optional(),
    }),
  needs: ["write"],
  annotations: CHANGES_FILES,
  async run({ path, content, mode = "create", encoding }, { files }) {
    if (/\.(?:jsonl|ndjson)$/i.test(path)) content = asJsonLines(content);
    await files.write(path, { content, mode, encoding });
    const size = plural(content.length, "character");
    return withNotes(`${DONE[mode]} ${quote(path)} (${size})`, files);
  },
});
