import { quote } from "../lib/base/failure.ts";
import { defineTool } from "../lib/features/tool.ts";
import type { Feature } from "../lib/protocol/definition.ts";
import { CHANGES_FILES } from "./shared/annotations.ts";
import { withNotes } from "./shared/notes.ts";

export const trashFile: Feature = defineTool({
  name: "trash_file",
  title: "Trash file",
  description: "Delete a file or folder. undo_change brings it back.",
  input: (z) => z.strictObject({ path: z.string() }),
  needs: ["write"],
  annotations: CHANGES_FILES,
  async run({ path }, { files }) {
    await files.trash(path);
    return withNotes(`Trashed ${quote(path)}; undo_change brings it back`, files);
  },
});
