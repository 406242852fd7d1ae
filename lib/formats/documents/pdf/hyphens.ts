/** Rejoins words that a hyphen breaks across lines, so that they can be searched for. */

/** The start of a word at the end of a line, its hyphen, its rest, and what clings to that. */
const BROKEN = /([-\u2010\xad])\n(\p{L}[\p{L}\p{M}]*)(\S*) ?(\n?)/gu;
const WORD = /[\p{L}\p{M}]+(?:-[\p{L}\p{M}]+)*/gu;
/** "Pre-" and "post-war" in "pre- and post-war" are two words. */
const CONJUNCTION = /^(?:and|or|und|oder|bzw|och|eller|og)$/;

/**
 * A hyphen may be the word's own, as in "well-known". The rest of the document shows which way its
 * author spells the word, or at least whether both halves are words.
 */
export class Hyphens {
  readonly #texts: string[];
  #words: Set<string> | undefined;

  constructor(texts: string[]) {
    this.#texts = texts;
  }

  rejoin(text: string): string {
    return text.replace(BROKEN, (all, hyphen, rest, tail, end, at: number) => {
      const before = /\S*$/.exec(text.slice(Math.max(0, at - 40), at))![0];
      const start = /[\p{L}\p{M}]{2,}$/u.exec(before)?.[0];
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
    return Math.min(start.length, rest.length) > 2 && this.#has(start) && this.#has(rest);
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
