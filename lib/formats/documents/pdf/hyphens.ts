/** Rejoins words that a hyphen breaks across lines, so that they can be searched for. */

/** The start of a word at the end of a line, its hyphen, its rest, and what clings to that. */
const BROKEN = /([-\u2010\xad])\n(\p{L}[\p{L}\p{M}]*)(\S*) ?(\n?)/gu;
const WORD = /[\p{L}\p{M}]+(?:-[\p{L}\p{M}]+)*/gu;
/** "Pre-" and "post-war" in "pre- and post-war" are two words. */
const CONJUNCTION = /^(?:and|or|und|oder|bzw|och|eller|og)$/;
/** English words that take a hyphen after them, and those that take one before them. */
const FIRST_HALF =
  /^(?:self|well|ill|all|half|non|quasi|cross|high|low|long|short|full|two|three|(?:twen|thir|for|fif|six|seven|eigh|nine)ty)$/i;
const SECOND_HALF =
  /^(?:based|related|specific|free|owned|known|term|year|old|scale|level|class|friendly|oriented|driven|dependent)$/;
/** Endings that are no words, so that a hyphen before one only breaks a word. */
const ENDING =
  /^(?:[ts]ions?|ings?|ments?|ness|less|ish|i?ties|[ai]ble|tive|ture|ung(?:en)?|\p{L}{1,2})$/u;
/** Text that is set with hyphenation has a broken word at least once in so many lines of running text. */
const LINES_PER_BREAK = 8;

/**
 * A hyphen may be the word's own, as in "well-known". The rest of the document shows which way its
 * author spells the word, whether both halves are words, and whether it breaks words at all.
 */
export class Hyphens {
  readonly #texts: string[];
  #words: Set<string> | undefined;
  #breaksWords: boolean | undefined;

  constructor(texts: string[]) {
    this.#texts = texts;
  }

  rejoin(text: string): string {
    return text.replace(BROKEN, (all, hyphen, rest, tail, end, at: number) => {
      const { before, start } = endingAt(text, at);
      const isLast = at + all.length === text.length;
      if (!start || CONJUNCTION.test(rest) && !this.#has(start + rest)) return all;
      // In an address or a code, every character counts.
      const isOwn = hyphen !== "\xad" &&
        (/[\d/@_=]/.test(before) || this.#keeps(start, rest, /-/.test(before + tail)));
      return (isOwn ? hyphen : "") + rest + tail + (isLast ? end : "\n");
    }).replaceAll("\xad", "-");
  }

  #keeps(start: string, rest: string, isCompound: boolean): boolean {
    if (this.#has(start + rest)) return false;
    if (isCompound || this.#has(`${start}-${rest}`)) return true;
    if (/\p{Ll}$/u.test(start) !== /^\p{Ll}/u.test(rest)) return true;
    if (ENDING.test(rest)) return false;
    if (FIRST_HALF.test(start)) return true;
    if (start.length < 3) return false;
    return SECOND_HALF.test(rest) || this.#has(start) && this.#has(rest) || !this.#hyphenates();
  }

  /** Where lines end only between words and at their own hyphens, few end in one. */
  #hyphenates(): boolean {
    if (this.#breaksWords !== undefined) return this.#breaksWords;
    let [lines, breaks, certain] = [0, 0, 0];
    for (const text of this.#texts) {
      lines += text.match(/\p{L}[ ,]*\n\p{Ll}/gu)?.length ?? 0;
      for (const { 2: rest, index } of text.matchAll(BROKEN)) {
        const { start } = endingAt(text, index);
        if (!start) continue;
        breaks++;
        if (this.#has(start + rest) || ENDING.test(rest)) certain++;
      }
    }
    return this.#breaksWords = certain * 4 > breaks || breaks * LINES_PER_BREAK > lines;
  }

  #has(word: string): boolean {
    this.#words ??= new Set(this.#texts.flatMap((text) => {
      const whole = text.replace(/(?<!\S)\S{1,40}[-\u2010\xad](?:\n\S+|$)|^\p{Ll}\S*/gu, " ");
      return [...new Set(whole.toLowerCase().match(WORD))].flatMap((
        one,
      ) => [one, ...one.split("-")]);
    }));
    return this.#words.has(word.toLowerCase());
  }
}

/** What stands before a hyphen, back to a space, and the letters at the end of that. */
function endingAt(text: string, at: number): { before: string; start?: string } {
  const before = /\S*$/.exec(text.slice(Math.max(0, at - 40), at))![0];
  return { before, start: /[\p{L}\p{M}]{2,}$/u.exec(before)?.[0] };
}
