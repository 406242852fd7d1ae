import { Failure } from "../../lib/base/failure.ts";
import { plural } from "../../lib/base/plural.ts";
import { showName } from "../../lib/base/show_name.ts";
import type { Context } from "../../lib/features/context.ts";
import { scopeOf } from "../../lib/files/files.ts";
import { compileMatcher } from "../../lib/files/search/matcher.ts";
import { compileFilter } from "../../lib/files/search/name_filter.ts";
import { Omissions } from "../../lib/files/search/omissions.ts";
import { NO_TEXT, prepare, search, type Step } from "../../lib/files/search/search.ts";
import { placeOf } from "../../lib/files/search/study.ts";
import { filesAt, type Found } from "../../lib/files/search/survey.ts";
import { aimed } from "./aim.ts";
import { cutNote, readCursor } from "./cursor.ts";
import { LineBudget } from "./line_budget.ts";
import { noteWhatIsLeft } from "./what_is_left.ts";

interface Input {
  pattern: string;
  path?: string;
  glob?: string;
  regex?: boolean;
  ignore_case?: boolean;
  context?: number;
  from?: string;
}

interface Stop {
  cursor: string;
  line: number;
  isLate?: boolean;
}

const LOOSE = "[No exact match. These hits are loose: " +
  "they differ in case, accents, spaces, punctuation, markup or line breaks]";

/** The work of `search_text`. */
export function searchLines(input: Input, context: Context<"read">): Promise<string> {
  return aimed(scopeOf(context.files), { input, run: (input) => searchPage(input, context) });
}

async function searchPage(input: Input, context: Context<"read">): Promise<string> {
  const { pattern, path, glob, regex, ignore_case: ignoreCase } = input;
  const scope = scopeOf(context.files);
  const budget = new LineBudget(context);
  const omissions = new Omissions();
  const filter = glob ? compileFilter(glob, { forContent: true }) : undefined;
  const filesFrom = (from?: string): Iterable<Found | undefined> =>
    filesAt(scope.locator, { path, filter, from }).files;
  const resumed = readCursor(input.from);
  const [, cursor, line = "1"] = resumed.place?.match(/^(.+?)(?::(\d+))?$/s) ?? [];
  const { files, isNamed } = filesAt(scope.locator, { path, filter, from: cursor, omissions });
  const candidates = new Set<Found>();
  let { stage } = resumed;
  let takesRaw = false;

  function show({ file, facts, lines }: Step): Stop | undefined {
    const notes = omissions.notes({ isEmpty: false }).join("\n").length;
    const reserve = 2 * file.cursor.length + Math.min(notes, context.limits.resultChars / 3);
    for (const { number, text, isHit } of lines) {
      const { line, label } = placeOf(facts?.extract, number);
      const fields = [showName(file.path), line, label ? `[${label}] ${text}` : text];
      if (!budget.add(fields.join(isHit ? ":" : "-"), reserve)) {
        return { cursor: file.cursor, line: number };
      }
      scope.touch(file.real, "read");
      if (stage === "none") stage = "strict";
    }
  }

  async function pass(
    files: Iterable<Found | undefined>,
    { from, heard }: { from?: Stop; heard: Omissions },
  ): Promise<Stop | undefined> {
    const matcher = await compileMatcher({
      pattern,
      regex,
      ignoreCase,
      isLoose: stage === "loose",
    });
    takesRaw = matcher.rawCue !== undefined;
    const options = { matcher, from, isNamed, context: input.context ?? 0, until: budget.until };
    let counted: Found | undefined;
    for await (const step of search(scope, files, options)) {
      const { file, facts, problem, nextLine } = step;
      if (isNamed && problem) throw new Failure(problem);
      if (isNamed && facts?.kind === "binary") throw NO_TEXT;
      if (problem) heard.fail(file.path, problem);
      else if (facts && file !== counted) heard.tally((counted = file).path, facts);
      if (step.isScanned) candidates.add(file);
      const stop = step.lines.length > 0 && show(step);
      if (stop) return stop;
      if (!budget.step() || file.isWanted && !facts) {
        return { cursor: file.cursor, line: nextLine, isLate: true };
      }
    }
  }

  const from = cursor === undefined ? undefined : { cursor, line: Number(line) };
  let stop = await pass(files, { from, heard: omissions });
  if (!stop && stage === "none" && !regex) {
    stage = "loose";
    // A signature is loose itself, so what it ruled out stays ruled out.
    stop = await pass(from ? filesFrom() : [...candidates], { heard: new Omissions() });
  }

  const isEmpty = !stop && budget.lines.length === 0;
  const lead = isEmpty ? ["[No matches]"] : [];
  // The last page cannot say what an earlier one left out.
  const follow = omissions.notes({ isEmpty: budget.lines.length === 0 });
  if (isEmpty) {
    const searched = plural(omissions.searched, from ? "more file" : "file");
    follow.unshift(`[Searched ${searched}]`, ...hints(input, omissions));
  }
  if (stop) lead.push(cutNote(`${stop.cursor}:${stop.line}`, stage));
  if (stage === "loose" && budget.lines.length > 0) lead.push(LOOSE);
  if (stop?.isLate) {
    follow.unshift(await noteWhatIsLeft(scope, { files: filesFrom(stop.cursor), omissions }));
    await prepare(scope, { files: filesFrom(stop.cursor), takesRaw });
  }
  return budget.text({ lead, follow });
}

/** What else the pattern may have meant. */
function hints(
  { pattern, glob, regex, ignore_case: ignoreCase }: Input,
  { searched }: Omissions,
): string[] {
  const advice = [
    searched === 0 && /^[^*!]+\//.test(glob ?? "") &&
    "A glob with a slash matches from path; put **/ before it to match at any depth",
    /^(["'`]).+\1$/.test(pattern) && "The quotes were sought too",
    /^\/.+\/[gims]+$/.test(pattern) && "The slashes and flags were sought too",
    !regex && /\||\.[*+?]|\\[\w.(]|^\^|\$$|\[.+\]|\(\?|\{\d|\*/.test(pattern) &&
    "The pattern was taken literally; set regex to true if it is a regular expression",
    !regex && /^[^|]+ [^|]+ [^|]+$/.test(pattern) &&
    "The words were sought in this order; find_passages takes them in any",
    regex && pattern.includes("\\|") && "In an expression \\| is a bar, and | alone means or",
    regex && !ignoreCase && !pattern.startsWith("(?i") &&
    "Case had to match; set ignore_case to true if it need not",
  ];
  return advice.filter(Boolean).map((text) => `[${text}]`);
}
