/** Guesses a legacy encoding: the one in which the text is least surprising in some language. */

import { concat } from "../../../base/bytes.ts";
import { decode } from "./decoder.ts";
import { LANGUAGES, rarityOf } from "./languages.ts";
import { modelOf } from "./surprise.ts";
import { count } from "./unicode.ts";

/** This much of a text's words decides, so a guess takes the same time for any size. */
const EXCERPT_BYTES = 1024;
const MAX_WORD_BYTES = 200;
const MAX_PLAIN_WORDS = 40;
/** A rival within this many bits of the best makes the guess weak. */
const DOUBT = 8;
const MAX_OTHERS = 3;
/** Words in ASCII hint at the language, but a table's headings may be in another. */
const MAX_HINT = 10;
/** English words are a little less likely in a text whose own script is another. */
const FOREIGN_HINT = 3;
/** No language is this surprising, in bits a byte, so the true encoding is one that we lack. */
const POOR_FIT = 7.5;
/** The share of bytes that may spell nothing in a good guess, as where a word was cut short. */
const MAX_BROKEN = 0.01;

/** The encoding that fits best. A weak guess has `others`, which fit nearly as well. */
export function likeliestEncoding(sample: Uint8Array): { name: string; others?: string[] } {
  const { telling, plain } = excerptOf(sample);
  const hints = hintsOf(plain);
  const texts = new Map<string, string>();
  // Encodings that agree on the text are one guess, under the name that fits best.
  const guesses = new Map<string, { name: string; bits: number }>();
  let least = Infinity;
  for (const [locale, { rarity, encodings }] of Object.entries(LANGUAGES)) {
    const surprises = new Map<string, number>();
    for (const name of [...encodings, "utf-8"]) {
      const text = texts.get(name) ?? decode(telling, name);
      texts.set(name, text);
      const surprise = surprises.get(text) ?? modelOf(locale).surprise(text, least + DOUBT);
      surprises.set(text, surprise);
      const bits = surprise + rarity + rarityOf(name) + hints.get(locale)!;
      if (bits < (guesses.get(text)?.bits ?? Infinity)) guesses.set(text, { name, bits });
      least = Math.min(least, bits);
    }
  }
  const [name, ...others] = [...guesses.values()].filter(({ bits }) => bits < least + DOUBT)
    .sort((a, b) => a.bits - b.bits).slice(0, 1 + MAX_OTHERS)
    .map(({ name }) => name);
  // The sample may end within a character.
  const broken = count(texts.get(name)!, /\ufffd(?! $)/g);
  const isPoor = least > 40 + telling.length * POOR_FIT || broken > telling.length * MAX_BROKEN;
  return others.length > 0 || isPoor ? { name, others } : { name };
}

/** For each language, how much worse than the best it explains the words that are in ASCII. */
function hintsOf(words: string[]): Map<string, number> {
  const english = words.map((word) => modelOf("en").surprise(`${word} `));
  const totals = Object.keys(LANGUAGES).map((locale) => {
    const model = modelOf(locale);
    const costs = words.map((word, at) =>
      model.isLatin ? Math.min(model.surprise(`${word} `), english[at] + 1) : english[at]
    );
    const foreign = model.isLatin || words.length === 0 ? 0 : FOREIGN_HINT;
    return { locale, bits: foreign + costs.reduce((sum, cost) => sum + cost, 0) / 2 };
  });
  const least = Math.min(...totals.map(({ bits }) => bits));
  return new Map(totals.map(({ locale, bits }) => [locale, Math.min(bits - least, MAX_HINT)]));
}

/**
 * Splits the sample at bytes that are part of no character in any encoding, and keeps each word
 * once. Close relatives differ in a few letters, so a word with a new byte is always kept.
 */
function excerptOf(sample: Uint8Array): { telling: Uint8Array; plain: string[] } {
  // One character for each byte, so that positions agree.
  const text = decode(sample, "windows-1252");
  const seen = new Set<string>();
  const times = new Uint32Array(256);
  const parts: Uint8Array[] = [];
  const plain: string[] = [];
  let length = 0;
  for (const { 0: word, index } of text.matchAll(/[^\0-/:-?]+/g)) {
    if (!/[^\0-\x7f]/.test(word)) {
      const isWanted = plain.length < MAX_PLAIN_WORDS && /^[A-Za-z][a-z]{1,20}$/.test(word);
      if (isWanted && !plain.includes(word)) plain.push(word);
      continue;
    }
    const bytes = sample.subarray(index, index + word.length);
    const isNew = bytes.some((byte) => byte > 0x7f && times[byte] < 2);
    if (seen.has(word) || length > EXCERPT_BYTES * (isNew ? 4 : 1)) continue;
    seen.add(word);
    // A long word is kept from just before its first telling byte, which starts a character.
    const start = Math.max(0, word.search(/[^\0-\x7f]/) - 20);
    const part = bytes.subarray(start, start + MAX_WORD_BYTES);
    for (const byte of part) times[byte]++;
    parts.push(part, new Uint8Array([0x20]));
    length += part.length + 1;
  }
  return { telling: concat(parts), plain };
}
