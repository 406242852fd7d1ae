import { quote } from "../lib/base/failure.ts";
import { defineTool } from "../lib/features/tool.ts";
import type { Feature } from "../lib/protocol/definition.ts";
import { ADDS_FILES } from "./shared/annotations.ts";
import { withNotes } from "./shared/notes.ts";

export const copyFile: Feature = defineTool({
  name: "copy_file",
  title: "Copy file",
  description: "Copy a file or folder. The destination is the full new path, and must not exist.",
  input: (z) => z.strictObject({ source: z.string(), destination: z.string() }),
  needs: ["write"],
  annotations: ADDS_FILES,
  async run({ source, destination }, { files }) {
    await files.copy(source, destination);
    return withNotes(`Copied ${quote(source)} to ${quote(destination)}`, files);
  },
});
