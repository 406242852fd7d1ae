/** The form in which text is compared loosely. Each character is folded alone, and no line moves. */

const LOOK_ALIKES: [RegExp, string][] = [
  [/[‘’‚‛′ʼʻ`´‹›]/u, "'"],
  [/[“”„‟″«»]/u, '"'],
  [/[\p{Pd}−]/u, "-"],
  [/[\p{Z}\x85]/u, " "],
  [/⁄/u, "/"],
];

/** Letters whose stroke Unicode does not count as an accent, and those that stand for two. */
const PLAIN: Record<string, string> = {
  æ: "ae",
  œ: "oe",
  ø: "o",
  đ: "d",
  ð: "d",
  ħ: "h",
  ł: "l",
  þ: "th",
};

/** Accents, the points of Hebrew and Arabic, and what cannot be seen. Indic vowel signs stay. */
const DROPPED =
  /\p{Default_Ignorable_Code_Point}|\u0640|(?=\p{M})[\u0300-\u06ff\u1ab0-\u20ff\ufe20-\ufe2f]/gu;

const folded = new Map<string, string>();

export function foldChar(char: string): string {
  let result = folded.get(char);
  if (result === undefined) {
    const alike = (one: string): string =>
      LOOK_ALIKES.find(([kind]) => kind.test(one))?.[1] ?? PLAIN[one] ?? one;
    // Going through upper case joins ß with ss, and the final sigma with the other.
    const bare = alike(char).normalize("NFKD").replace(DROPPED, "").toLowerCase().toUpperCase();
    result = Array.from(bare, (one) => alike(one.toLowerCase())).join("");
    if (folded.size < 50_000) folded.set(char, result);
  }
  return result;
}

/** Drops case and accents, and makes spaces, quotes and dashes plain. */
export function fold(text: string): string {
  // One class and no Unicode mode make this several times as fast on ASCII.
  return text.replace(/[`\x80-\uffff]+/g, (run) => Array.from(run, foldChar).join(""))
    .toLowerCase();
}
