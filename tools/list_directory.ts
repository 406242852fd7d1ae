import { formatSize } from "../lib/base/bytes.ts";
import { Failure } from "../lib/base/failure.ts";
import { showName } from "../lib/base/show_name.ts";
import type { Context } from "../lib/features/context.ts";
import { defineTool } from "../lib/features/tool.ts";
import type { FileEntry } from "../lib/files/entry.ts";
import { isBulk } from "../lib/files/walk.ts";
import type { Feature } from "../lib/protocol/definition.ts";
import { READS_FILES } from "./shared/annotations.ts";
import { LineBudget } from "./shared/line_budget.ts";

const ORDERS = {
  name: (): number => 0,
  size: (a: FileEntry, b: FileEntry): number => sizeOf(b) - sizeOf(a),
  time: (a: FileEntry, b: FileEntry): number => Number(b.modified ?? 0) - Number(a.modified ?? 0),
};

interface Listing {
  context: Context<"read">;
  depth: number;
  sort: keyof typeof ORDERS;
}

export const listDirectory: Feature = defineTool({
  name: "list_directory",
  title: "List directory",
  description: "List a folder as a tree, with file sizes. Folders end in /. " +
    "It enters .git and node_modules only when path is inside them.",
  input: (z) =>
    z.strictObject({
      path: z.string().optional().describe("Default: the first granted folder"),
      depth: z.int().min(1).optional().describe("Levels to show. Default: 1"),
      sort: z.enum(["name", "size", "time"]).optional().describe("Largest or newest first"),
      offset: z.int().min(0).optional().describe("Entries to skip, to continue a cut list"),
    }),
  needs: ["read"],
  annotations: READS_FILES,
  async run({ path = ".", depth = 1, sort = "name", offset = 0 }, context) {
    const budget = new LineBudget(context);
    let count = 0;
    for await (const { entry, level } of tree(path, { context, depth, sort }, 0)) {
      const inTime = budget.step();
      if (count++ < offset) continue;
      // A page that starts inside a folder has no line above to say which.
      const name = budget.lines.length === 0 && level > 0 ? entry.path : entry.names[0];
      const line = `${"  ".repeat(level)}${showName(name)}${details(entry, sort)}`;
      if (!inTime && budget.lines.length > 0 || !budget.add(line)) {
        return budget.text(`Cut: continue with offset=${count - 1}`);
      }
    }
    if (count > offset) return budget.text();
    return count === 0 ? "[The folder is empty]" : `[No more entries: there are ${count}]`;
  },
});

async function* tree(
  path: string,
  listing: Listing,
  level: number,
): AsyncGenerator<{ entry: FileEntry; level: number }> {
  const { context, depth, sort } = listing;
  let entries: FileEntry[] = [];
  try {
    entries = await Array.fromAsync(context.files.walk(path, { depth: 1, details: true }));
  } catch (error) {
    // A folder further down that cannot be read does not end the list.
    if (level === 0 || !(error instanceof Failure) || context.signal.aborted) throw error;
  }
  for (const entry of entries.sort(ORDERS[sort])) {
    yield { entry, level };
    if (entry.type === "directory" && level + 1 < depth && !isBulk(entry.names[0])) {
      yield* tree(entry.absolutePath, listing, level + 1);
    }
  }
}

function sizeOf({ type, size }: FileEntry): number {
  return type === "file" ? size ?? 0 : -1;
}

function details({ type, size = 0, modified }: FileEntry, sort: Listing["sort"]): string {
  const kind = {
    directory: "/",
    file: `  ${formatSize(size)}`,
    link: "  (link)",
    other: "  (special)",
  };
  const time = sort === "time" && modified ? `  ${modified.toISOString().slice(0, 16)}Z` : "";
  return kind[type] + time;
}
