/** The form in which text is compared loosely. Each character is folded alone, and no line moves. */

const LOOK_ALIKES: [RegExp, string][] = [
  [/[‘’‚‛′ʼʻ`´‹›]/u, "'"],
  [/[“”„‟″«»]/u, '"'],
  [/[\p{Pd}−]/u, "-"],
  [/[\p{Z}\x85]/u, " "],
  [/⁄/u, "/"],
];

/** Letters whose stroke Unicode does not count as an accent, those that stand for two, and a final form. */
const PLAIN: Record<string, string> = {
  æ: "ae",
  œ: "oe",
  ø: "o",
  đ: "d",
  ð: "d",
  ħ: "h",
  ł: "l",
  þ: "th",
  ς: "σ",
};

const ANY_ALIKE = new RegExp(
  [...LOOK_ALIKES.map(([{ source }]) => source), ...Object.keys(PLAIN)].join("|"),
  "gu",
);

/** Accents, the points of Hebrew and Arabic, and what cannot be seen. Indic vowel signs stay. */
const DROPPED =
  /\p{Default_Ignorable_Code_Point}|\u0640|(?=\p{M})[\u0300-\u06ff\u1ab0-\u20ff\ufe20-\ufe2f]/gu;

const folded = new Map<string, string>();

function alike(char: string): string {
  return PLAIN[char] ?? LOOK_ALIKES.find(([kind]) => kind.test(char))![1];
}

export function foldChar(char: string): string {
  let result = folded.get(char);
  if (result === undefined) {
    const bare = char.replace(ANY_ALIKE, alike).normalize("NFKD").replace(DROPPED, "");
    // Going through upper case joins ß with ss.
    result = bare.toLowerCase().toUpperCase().toLowerCase().replace(ANY_ALIKE, alike);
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
