/** Helps with an `old_text` that was not found. */

import { quote } from "../../../base/failure.ts";

const MAX_LINES = 100_000;

/** Characters that look like others, or like nothing. */
const DECEPTIVE =
  /(?![ -~])[\t\p{Zs}\p{Cf}\p{M}\p{Pi}\p{Pf}\p{Pd}\u02bc\u2026\u2212\ufb00-\ufb06]/gu;

const NAMES: Record<string, string> = {
  "\t": "a tab",
  "\u00a0": "a no-break space",
  "\u00ad": "a soft hyphen",
  "\u200b": "a zero-width space",
  "\u2009": "a thin space",
  "\u202f": "a narrow no-break space",
  "\u2011": "a non-breaking hyphen",
  "\u2013": "an en dash",
  "\u2014": "an em dash",
  "\u2018": "a curly quote",
  "\u2019": "a curly apostrophe",
  "\u201c": "a curly double quote",
  "\u201d": "a curly double quote",
  "\u2212": "a minus sign",
};

/** Points at the line that is most like the first line of `oldText` that does not match. */
export function nearestLine(text: string, oldText: string): string {
  const lines = text.split("\n", MAX_LINES);
  const asked = oldText.split("\n").filter((line) => line.trim());
  const present = new Set(lines);
  const wanted =
    asked.find((line, at) =>
      at === 0 || at === asked.length - 1 ? !text.includes(line) : !present.has(line)
    ) ?? asked.find((line) => !present.has(line)) ?? asked[0] ?? "";
  const look = lookOf(wanted);
  let at = look ? lines.findIndex((line) => lookOf(line).includes(look)) : -1;
  if (at === -1) at = mostAlike(lines, wanted);
  if (at === -1) return "no line is like it; read the file again";
  const differences = [
    ...deceptiveIn(lines[at], wanted).map((name) => `the file has ${name}`),
    ...deceptiveIn(wanted, lines[at]).map((name) => `old_text has ${name}`),
  ];
  const where = differences.length > 0 ? `, where ${differences.slice(0, 4).join(" and ")}` : "";
  return `the nearest is line ${at + 1}: ${quote(lines[at])}${where}; copy the text exactly`;
}

function lookOf(line: string): string {
  return line.normalize("NFKD").replace(/[\p{M}\p{Cf}]/gu, "").replace(/\s+/g, " ")
    .replace(/[\u2018\u2019\u02bc]/g, "'").replace(/[\u201c\u201d]/g, '"')
    .replace(/[\p{Pd}\u2212]/gu, "-").trim();
}

function deceptiveIn(line: string, other: string): string[] {
  return [...new Set(line.match(DECEPTIVE))].filter((char) => !other.includes(char)).map((char) => {
    const code = `U+${char.codePointAt(0)!.toString(16).toUpperCase().padStart(4, "0")}`;
    const name = NAMES[char] ?? (/\p{M}/u.test(char) ? "a separate accent" : undefined);
    return name ? `${code} (${name})` : code;
  });
}

/** The line that shares the most pairs of letters. */
function mostAlike(lines: string[], wanted: string): number {
  const pairs = (line: string): Set<string> => {
    const trimmed = line.trim().slice(0, 200);
    return new Set(Array.from(trimmed, (_, at) => trimmed.slice(at, at + 2)));
  };
  const sought = pairs(wanted);
  let best = { score: 0, at: -1 };
  for (const [at, line] of lines.entries()) {
    const own = pairs(line);
    const score = own.intersection(sought).size / (own.size + sought.size);
    if (score > best.score) best = { score, at };
  }
  return best.at;
}
