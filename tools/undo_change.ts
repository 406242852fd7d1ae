import { defineTool } from "../lib/features/tool.ts";
import type { Feature } from "../lib/protocol/definition.ts";
import { CHANGES_FILES } from "./shared/annotations.ts";

export const undoChange: Feature = defineTool({
  name: "undo_change",
  title: "Undo change",
  description: "Reverse the last change to a path. Call again to go further back.",
  input: (z) =>
    z.strictObject({
      path: z.string(),
      redo: z.boolean().optional().describe("Reverse the last undo"),
    }),
  needs: ["write"],
  annotations: CHANGES_FILES,
  run: ({ path, redo }, { files }) => files.undo(path, { redo }),
});
