/**
 * Counts how each language spells its words, for guessing encodings:
 * `deno run -A scripts/generate/statistics.ts DJANGO CLDR`, with the unpacked Python package
 * `django` 5.2.17 and npm package `cldr-annotations-full` 47.0.0. The first has sentences, and the
 * second the names of everyday things. NOTICE, next to the result, credits both.
 */

import { join } from "node:path";
import { COST_ZERO, isIdeographic, LANGUAGES } from "../../lib/formats/text/encodings/languages.ts";
import { messagesOf } from "../bench/catalogs.ts";

const [django, cldr] = Deno.args;
const TARGET = new URL("../../lib/formats/text/encodings/statistics.json", import.meta.url);
/** Rarer characters are judged by the level that their national standard gives them. */
const MAX_IDEOGRAPHS = 900;
const SCRIPTS: [RegExp, RegExp][] = [
  [/^(?:ru|uk|bg|sr|be)/, /\p{sc=Cyrillic}+/gu],
  [/^el/, /\p{sc=Greek}+/gu],
  [/^he/, /[א-ת]+/g],
  [/^(?:ar|fa)/, /(?:(?=\p{scx=Arabic})[\p{L}\p{M}])+/gu],
  [/^th/, /[ก-๎]+/g],
  [/^(?:zh|ja|ko)/, /[\p{sc=Han}\p{sc=Hangul}ぁ-ヺー]+/gu],
  [/^/, /[\p{sc=Latin}\p{M}]+/gu],
];

/** Spells text as the language's legacy encodings do, where they lack its modern letters. */
function asLegacy(text: string, locale: string): string {
  if (locale === "ro") return `${text} ${text.replaceAll("ș", "ş").replaceAll("ț", "ţ")}`;
  if (locale === "fa") return text.replaceAll("ی", "ي");
  if (locale !== "vi") return text;
  return text.replace(/[^ -~àáèéíóùú]/g, (char) => {
    const parts = char.normalize("NFD");
    const tone = /[\u0300\u0301\u0303\u0309\u0323]/.exec(parts)?.[0] ?? "";
    return parts.replace(tone, "").normalize() + tone;
  });
}

function textOf(locale: string): string {
  const name = { zh_CN: "zh_Hans", zh_TW: "zh_Hant", en: "en_GB" }[locale] ?? locale;
  const messages = messagesOf(django, name).join("\n").replace(/%\(\w+\)\w|\{\w*\}|<.*?>/g, "");
  const tag = name.replace(/_(?:Hans|BR|GB)/, "").replace("_", "-");
  const names = Deno.readTextFileSync(join(cldr, "annotations", tag, "annotations.json"));
  // Values stand on lines of their own, and keys are followed by a colon.
  return `${messages}\n${names.replace(/^.*":.*$/gm, "").normalize()}`;
}

/** Each word with the root of its count, so that the jargon of either source does not dominate. */
function wordsOf(locale: string): [string, number][] {
  const text = textOf(locale);
  const [, word] = SCRIPTS.find(([pattern]) => pattern.test(locale))!;
  const counts = new Map<string, number>();
  const lower = text.replaceAll("İ", "i").toLowerCase();
  for (const [one] of asLegacy(lower, locale).matchAll(word)) add(counts, one, 1);
  return [...counts].map(([one, count]) => [one, Math.sqrt(count)]);
}

function add(counts: Map<string, number>, key: string, weight: number): void {
  counts.set(key, (counts.get(key) ?? 0) + weight);
}

function spell(probability: number): string {
  return String.fromCharCode(COST_ZERO + Math.min(40, Math.round(-2 * Math.log2(probability))));
}

/** The letters, and their costs: one row after an unknown letter, then one after each letter. */
function statisticsOf(words: [string, number][], locale: string): [string, string] {
  const singles = new Map<string, number>();
  const pairs = new Map<string, number>();
  let total = 0;
  for (const [word, weight] of words) {
    let previous = " ";
    for (const letter of isIdeographic(locale) ? word : `${word} `) {
      add(singles, letter, weight);
      add(pairs, previous + letter, weight);
      total += weight;
      previous = letter;
    }
  }
  const share = (letter: string): number => singles.get(letter)! / total;
  const ranked = [...singles.keys()].filter(({ length }) => length === 1)
    .sort((a, b) => share(b) - share(a));
  if (isIdeographic(locale)) {
    const letters = ranked.slice(0, MAX_IDEOGRAPHS);
    return [letters.join(""), letters.map((letter) => spell(share(letter) * 0.7)).join("")];
  }
  const letters = ranked.filter((letter) => share(letter) > 0.00005).sort();
  const rows = letters.map((first) => {
    // Names and loans break the rules, so some weight always goes to pairs that were never seen.
    const seen = singles.get(first)!;
    const spare = 5 + seen * 0.03;
    return letters.map((second) =>
      spell(((pairs.get(first + second) ?? 0) + spare * share(second)) / (seen + spare))
    );
  });
  return [
    letters.join(""),
    [letters.map((letter) => spell(share(letter))), ...rows].flat().join(""),
  ];
}

const lines = Object.keys(LANGUAGES).map((locale) => {
  const [letters, costs] = statisticsOf(wordsOf(locale), locale);
  return `  "${locale}": {\n    "letters": "${letters}",\n    "costs": "${costs}"\n  }`;
});
await Deno.writeTextFile(TARGET, `{\n${lines.join(",\n")}\n}\n`);
