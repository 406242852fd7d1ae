/** Prepares text for SQLite's tokenizer, which splits at spaces and signs and knows English stems. */

import { isAscii } from "../../../base/is_ascii.ts";
import { fold } from "../fold.ts";
import { MARKS } from "../marks.ts";

/** Scripts that put no space between words, and Korean, which puts none before its particles. */
const UNSPACED =
  /(?:(?=[\p{L}\p{N}])[\p{scx=Han}\p{scx=Hira}\p{scx=Kana}\p{sc=Hang}\p{sc=Thai}\p{sc=Laoo}\p{sc=Khmr}\p{sc=Mymr}]\p{M}*)+/gu;

/** Words that make a sentence a question, and say nothing of its subject. */
const STOP_WORDS = new Set(
  `a about above after again all also am an and any anyone anything are as at be because been before
  being between both but by can could did do does doing done during each else find for from get had
  has have having he her here him his how i if in into is it its just many me mention mentions more
  most much must my no nor not of on one only or other our out over please s said same say says she
  should show so some such t tell than that the their them then there these they this those through
  to too under until up us very was we were what when where whether which while who whom whose why
  will with would you your`.split(/\s+/),
);

/** A hyphen in a word, or a sign between the groups of a number. */
const JOINT = /[-‐‑](?<=\p{L}.)(?=\p{L})|[,.'’\xa0\u202f](?<=\d.)(?=(?:\d\d,)*\d{3}(?!\d))/gu;

export function spell(text: string): string {
  // The parts of a name in camel case are words too.
  const folded = fold(
    text.replace(
      /\b[A-Za-z][a-z\d]+(?:[A-Z][a-z\d]*){1,8}\b/g,
      (name) => `${name} ${name.replace(/(?<=[a-z\d])(?=[A-Z])/g, " ")}`,
    ),
  );
  return isAscii(folded) ? folded : folded.normalize("NFC").replace(UNSPACED, inPairs);
}

/** Pairs of characters stand in for words, with no need of a dictionary. A Han one is a word alone. */
function inPairs(run: string): string {
  const chars = run.match(/.\p{M}*/gu)!;
  const words = chars.flatMap((char, at) => [
    ...at > 0 ? [chars[at - 1] + char] : [],
    ...chars.length === 1 || /[\p{sc=Han}\p{sc=Hang}]/u.test(char) ? [char] : [],
  ]);
  return ` ${words.join(" ")} `;
}

function wordsIn(text: string): string[] {
  return spell(text).match(/[\p{L}\p{N}\p{M}]+/gu) ?? [];
}

/** The words that a reader's marks or a joint hide from the tokenizer, such as 21st in 21^(st). */
export function hiddenWords(text: string): string[] {
  return text.split(/[ \n]+/).filter((chunk) => /\P{L}.|\p{No}/u.test(chunk)).flatMap((chunk) => {
    const unmarked = MARKS.map((marks) => chunk.replace(marks, ""));
    const forms = new Set([chunk, ...unmarked, ...unmarked.map((one) => one.replace(JOINT, ""))]);
    if (forms.size === 1) return [];
    const [own, ...others] = [...forms].map(wordsIn);
    return [...new Set(others.flat()).difference(new Set(own))];
  });
}

/** The words of a text that bear on its subject. If it has no others, they all do. */
export function keywords(text: string): string {
  const words = wordsIn(text);
  const kept = words.filter((word) => !STOP_WORDS.has(word));
  return (kept.length > 0 ? kept : words).join(" ");
}
