import { Failure, quote } from "../../lib/base/failure.ts";
import { showName } from "../../lib/base/show_name.ts";
import type { Context } from "../../lib/features/context.ts";
import { explainFor, scopeOf } from "../../lib/files/files.ts";
import { isMisnamed, NOT_UTF8 } from "../../lib/files/listing.ts";
import { compileFilter } from "../../lib/files/search/name_filter.ts";
import { Omissions } from "../../lib/files/search/omissions.ts";
import { survey } from "../../lib/files/search/survey.ts";
import { splitAbsolute } from "./aim.ts";
import { cutNote, readCursor } from "./cursor.ts";
import { LineBudget } from "./line_budget.ts";

interface Input {
  pattern: string;
  path?: string;
  from?: string;
}

const LOOSE = "[No name matches exactly. These matches are loose: in part, depth, case or accents]";

/** The work of `find_files`. */
export async function findNames(input: Input, context: Context<"read">): Promise<string> {
  const scope = scopeOf(context.files);
  const { pattern, path } = aimOf(input);
  const budget = new LineBudget(context);
  let { place, stage } = readCursor(input.from);
  let omissions = new Omissions();

  /** Gives the cursor at which it had to stop, if it did. */
  async function pass(): Promise<string | undefined> {
    const filter = compileFilter(pattern, { isLoose: stage === "loose" });
    for (const found of survey(scope.locator, { path, from: place, filter, omissions })) {
      const pause = scope.checkpoint();
      if (pause) await pause;
      if (!found) continue;
      if (!budget.step()) return found.cursor;
      if (!found.isWanted) continue;
      const mark = found.type === "directory" ? "/" : "";
      const remark = isMisnamed(found.real) ? `  (${NOT_UTF8})` : "";
      if (!budget.add(showName(found.path) + mark + remark, 2 * found.cursor.length)) {
        return found.cursor;
      }
      if (stage === "none") stage = "strict";
    }
  }

  const fail = explainFor(scope, ["list", path ?? "."]);
  let cut = await pass().catch(fail);
  if (cut === undefined && stage === "none") {
    [place, stage, omissions] = [undefined, "loose", new Omissions()];
    cut = await pass().catch(fail);
  }
  const isEmpty = cut === undefined && budget.lines.length === 0;
  const lead = isEmpty ? [`[No file matches ${quote(input.pattern)}]`] : [];
  if (isEmpty && /\.[*+]\\|\\[.dw]|^\^|\$$/.test(pattern)) {
    lead.push("[The pattern is a glob, like *.txt, and not a regular expression]");
  }
  if (cut !== undefined) lead.push(cutNote(cut, stage));
  if (stage === "loose" && budget.lines.length > 0) lead.push(LOOSE);
  return budget.text({ lead, follow: omissions.notes({ isEmpty }) });
}

function aimOf({ pattern, path }: Input): Input {
  if (!/^(?:\/|~\/|\.\.\/|[a-z]:[/\\])/i.test(pattern)) return { pattern, path };
  const whole = path === undefined && splitAbsolute(pattern);
  if (whole) return { pattern: whole.glob, path: whole.path };
  throw new Failure(
    `Cannot find ${quote(pattern)}: a glob is relative to path; pass the folder as path`,
  );
}
