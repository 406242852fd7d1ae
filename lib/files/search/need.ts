/** The literal text without which a pattern cannot match. Looking for that takes linear time. */

import { MASKS } from "../../secrets/find.ts";
import { fold } from "./fold.ts";

/** What a match must hold: each of these strings, and of each inner list one alternative. */
export type Need = (string | Need[])[];

export function escapeLiteral(literal: string): string {
  return literal.replace(/[\\^$.*+?()[\]{}|/]/g, "\\$&");
}

/** Tests a text for all that is needed, in any case. */
export function compileTest(need: Need): (text: string) => boolean {
  const tests = need.filter(Boolean).map((one): (text: string) => boolean => {
    if (typeof one === "string") {
      const expression = new RegExp(escapeLiteral(one), "iu");
      return (text) => expression.test(text);
    }
    const choices = one.map(compileTest);
    return (text) => choices.some((test) => test(text));
  });
  return (text) => tests.every((test) => test(text));
}

/** Finds something that every match holds, if there is such a thing. */
export function compileCue(need: Need): RegExp | undefined {
  const cues = cuesOf(need);
  return shortest(cues) > 0 ? new RegExp(cues.map(escapeLiteral).join("|"), "giu") : undefined;
}

/** What a text must hold for `compileCue` to find something in it. */
export function needOfCue(need: Need): Need {
  return [cuesOf(need).map((cue) => [cue])];
}

/** The longer they are, the rarer. */
function cuesOf(need: Need): string[] {
  return need.map((one) => typeof one === "string" ? [one] : one.flatMap(cuesOf))
    .reduce((best, cues) => shortest(cues) > shortest(best) ? cues : best, [""]);
}

function shortest(cues: string[]): number {
  return Math.min(...cues.map(({ length }) => length));
}

/** The part of a need that a text meets before masking, if it does afterwards. */
export function beforeMasks(need: Need): Need {
  return need.map((one) =>
    typeof one !== "string" ? one.map(beforeMasks) : mayTouchMask(one) ? "" : one
  );
}

/** Whether a match could lie partly in the label of a mask, which the file itself does not hold. */
export function mayTouchMask(literal: string): boolean {
  const folded = fold(literal).trim();
  // A loose match overlooks a hyphen in a word.
  return overlaps(folded, MASKS) || overlaps(joined(folded), MASKS.map(joined));
}

function joined(text: string): string {
  return text.replace(/\b-\b/g, "");
}

function overlaps(folded: string, masks: readonly string[]): boolean {
  const [head, tail] = [folded.split("]", 1)[0], folded.split("[").at(-1)!];
  return masks.some((mask) =>
    folded.includes(mask) || mask.includes(folded) ||
    folded.includes("]") && mask.endsWith(`${head}]`) ||
    folded.includes("[") && mask.startsWith(`[${tail}`)
  );
}
