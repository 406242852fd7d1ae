import { defineTool } from "../lib/features/tool.ts";
import { cutPoint, NOTE_CHARS } from "../lib/formats/text/paging.ts";
import type { Feature } from "../lib/protocol/definition.ts";
import { CHANGES_FILES } from "./shared/annotations.ts";

export const editFile: Feature = defineTool({
  name: "edit_file",
  title: "Edit file",
  description: "Replace exact text in a file and return the diff. Each old_text must occur " +
    "exactly once, unless replace_all. Edits apply in order, all or none.",
  input: (z) =>
    z.strictObject({
      path: z.string(),
      edits: z.array(
        z.strictObject({
          old_text: z.string(),
          new_text: z.string(),
          replace_all: z.boolean().optional(),
        }),
      ).min(1).max(
        1000,
      ),
      dry_run: z.boolean().optional().describe("Show the diff and change nothing"),
      encoding: z.string().optional(),
    }),
  needs: ["write"],
  annotations: CHANGES_FILES,
  async run({ path, edits, dry_run: dryRun, encoding }, { files, limits }) {
    const diff = await files.edit(path, {
      edits: edits.map((one) => ({
        oldText: one.old_text,
        newText: one.new_text,
        replaceAll: one.replace_all,
      })),
      dryRun,
      encoding,
    });
    if (diff === "") return "[No change: the new text is the same as the old]";
    const room = limits.resultChars - NOTE_CHARS - files.notes.join("[]\n").length;
    const notes = files.notes.map((note) => `[${note}]\n`).join("");
    const status = dryRun ? "Dry run: nothing was changed" : "All edits were made";
    if (diff.length <= room) return dryRun ? `[${status}]\n${diff}` : notes + diff;
    return `[Cut: the diff is longer. ${status}; read_file shows the file]\n${notes}` +
      diff.slice(0, cutPoint(diff, room));
  },
});
