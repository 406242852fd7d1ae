import { quote } from "../lib/base/failure.ts";
import { defineTool } from "../lib/features/tool.ts";
import type { Feature } from "../lib/protocol/definition.ts";
import { CHANGES_FILES } from "./shared/annotations.ts";
import { withNotes } from "./shared/notes.ts";

export const moveFile: Feature = defineTool({
  name: "move_file",
  title: "Move file",
  description:
    "Move or rename a file or folder. The destination is the full new path, and must not exist.",
  input: (z) => z.strictObject({ source: z.string(), destination: z.string() }),
  needs: ["write"],
  annotations: CHANGES_FILES,
  async run({ source, destination }, { files }) {
    await files.move(source, destination);
    return withNotes(`Moved ${quote(source)} to ${quote(destination)}`, files);
  },
});
