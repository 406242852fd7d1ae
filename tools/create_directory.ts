import { quote } from "../lib/base/failure.ts";
import { defineTool } from "../lib/features/tool.ts";
import type { Feature } from "../lib/protocol/definition.ts";
import { ADDS_FILES } from "./shared/annotations.ts";
import { withNotes } from "./shared/notes.ts";

export const createDirectory: Feature = defineTool({
  name: "create_directory",
  title: "Create directory",
  description: "Create a folder and its missing parents.",
  input: (z) => z.strictObject({ path: z.string() }),
  needs: ["write"],
  annotations: { ...ADDS_FILES, idempotentHint: true },
  async run({ path }, { files }) {
    return await files.createDirectory(path)
      ? withNotes(`Created ${quote(path)}`, files)
      : `${quote(path)} already exists`;
  },
});
