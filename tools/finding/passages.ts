import { plural } from "../../lib/base/plural.ts";
import { showName } from "../../lib/base/show_name.ts";
import type { Context } from "../../lib/features/context.ts";
import { scopeOf } from "../../lib/files/files.ts";
import { compileFilter } from "../../lib/files/search/name_filter.ts";
import { Omissions } from "../../lib/files/search/omissions.ts";
import { type Excerpt, preparePassages, rank } from "../../lib/files/search/passages/rank.ts";
import { filesAt } from "../../lib/files/search/survey.ts";
import { aimed } from "./aim.ts";
import { LineBudget } from "./line_budget.ts";
import { noteWhatIsLeft } from "./what_is_left.ts";

interface Input {
  query: string;
  path?: string;
  glob?: string;
  max_results?: number;
}

const INDEX_FULL = "[The index is full; narrow path or glob, or raise limits.indexBytes]";

/** The work of `find_passages`. */
export function bestPassages(input: Input, context: Context<"read">): Promise<string> {
  return aimed(scopeOf(context.files), { input, run: (input) => passagesPage(input, context) });
}

async function passagesPage(input: Input, context: Context<"read">): Promise<string> {
  const { query, path, glob, max_results: count = 10 } = input;
  const scope = scopeOf(context.files);
  const budget = new LineBudget(context);
  const omissions = new Omissions();
  const filter = glob ? compileFilter(glob, { forContent: true }) : undefined;
  const { excerpts, stoppedAt, isFull } = await rank(scope, {
    ...filesAt(scope.locator, { path, filter, omissions }),
    query,
    count,
    omissions,
    until: budget.until,
    step: () => budget.step(),
  });

  const isEmpty = excerpts.length === 0;
  const lead = isEmpty ? ["[No matches]"] : [];
  const follow = omissions.notes({ isEmpty });
  if (stoppedAt) {
    const from = stoppedAt.cursor;
    const rest = (): ReturnType<typeof filesAt> => filesAt(scope.locator, { path, filter, from });
    const left = await noteWhatIsLeft(scope, { ...rest(), omissions });
    lead.push(left, isFull ? INDEX_FULL : "[Ask again to rank those too]");
    await preparePassages(scope, rest().files);
  } else if (isEmpty) {
    follow.unshift(`[Searched ${plural(omissions.searched, "file")}; try other words]`);
  }
  const reserve = Math.min(follow.join("\n").length, context.limits.resultChars / 3);
  for (const excerpt of excerpts) {
    if (!budget.add(show(excerpt), reserve + 100)) {
      lead.push(`[Only the best ${budget.lines.length} fit in one result]`);
      break;
    }
    scope.touch(excerpt.file.real, "read");
  }
  return budget.text({ lead, follow });
}

/** The text is indented, so that none of it can pass for the start of another passage. */
function show({ file, line, section, text }: Excerpt): string {
  const heading = `${showName(file.path)}:${line}${section ? ` [${section}]` : ""}`;
  return `${heading}\n${text.replace(/^(?=.)/gm, "  ")}`;
}
