import { formatSize } from "../../lib/base/bytes.ts";
import { showName } from "../../lib/base/show_name.ts";
import type { Context } from "../../lib/features/context.ts";
import { explainFor, scopeOf } from "../../lib/files/files.ts";
import { outline, type OutlineOptions, type Row } from "../../lib/files/search/outline.ts";
import { LineBudget } from "./line_budget.ts";

/** The work of `list_directory`. */
export function listTree(
  input: Partial<OutlineOptions>,
  context: Context<"read">,
): Promise<string> {
  const { path, depth = 1, sort = "name", offset = 0 } = input;
  const fail = explainFor(scopeOf(context.files), ["list", path ?? "."]);
  return listPage({ path, depth, sort, offset }, context).catch(fail);
}

async function listPage(options: OutlineOptions, context: Context<"read">): Promise<string> {
  const budget = new LineBudget(context);
  const rows = outline(scopeOf(context.files), options);
  for (let next = await rows.next();; next = await rows.next()) {
    if (next.done) {
      if (next.value > options.offset) return budget.text();
      return next.value === 0
        ? "[The folder is empty]"
        : `[No more entries: there are ${next.value}]`;
    }
    const row = next.value;
    // A page that starts inside a folder has no line above to say which.
    const name = budget.lines.length === 0 && row.level > 0 ? row.path : row.name;
    const line = `${"  ".repeat(row.level)}${showName(name)}${details(row, options.sort)}`;
    if (!budget.step() || !budget.add(line)) {
      const offset = options.offset + budget.lines.length;
      return budget.text({ lead: [`[Cut: continue with offset=${offset}]`] });
    }
  }
}

function details({ type, size, modified, remark }: Row, sort: OutlineOptions["sort"]): string {
  const kind = {
    directory: "/",
    file: size === undefined ? "" : `  ${formatSize(size)}`,
    link: "  (link)",
    other: "  (special)",
  };
  const time = sort === "time" && modified ? `  ${modified.toISOString().slice(0, 16)}Z` : "";
  return kind[type] + time + (remark ? `  (${remark})` : "");
}
