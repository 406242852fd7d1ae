import { formatSize } from "../lib/base/bytes.ts";
import { showName } from "../lib/base/show_name.ts";
import { defineTool } from "../lib/features/tool.ts";
import type { Feature } from "../lib/protocol/definition.ts";
import { READS_FILES } from "./shared/annotations.ts";

export const fileInfo: Feature = defineTool({
  name: "file_info",
  title: "File info",
  description:
    "Show a file's or folder's real path, size, format, times and whether it is writable.",
  input: (z) => z.strictObject({ path: z.string() }),
  needs: ["read"],
  annotations: READS_FILES,
  async run({ path }, { files }) {
    const { absolutePath, type, size = 0, format, modified, created, mode, writable } = await files
      .info(path);
    const fields = {
      path: showName(absolutePath),
      type,
      size: type === "file"
        ? `${size} bytes${size < 1024 ? "" : ` (${formatSize(size)})`}`
        : undefined,
      format,
      modified: modified?.toISOString(),
      created: created?.toISOString(),
      mode: mode?.toString(8).padStart(4, "0"),
      writable: writable ? "yes" : "no",
    };
    return Object.entries(fields).filter(([, value]) => value !== undefined)
      .map((field) => field.join(": ")).join("\n");
  },
});
