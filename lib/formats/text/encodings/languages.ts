/** Which languages are looked for, and the legacy encodings that each is found in. */

export interface Language {
  /** How unusual it is to meet, in bits. */
  rarity: number;
  encodings: string[];
}

const WESTERN = ["windows-1252", "iso-8859-15", "ibm850", "ibm437", "macintosh"];
const CENTRAL = ["windows-1250", "iso-8859-2", "ibm852", "x-mac-ce"];
const BALTIC = ["windows-1257", "iso-8859-13", "iso-8859-4", "ibm775"];
const CYRILLIC = ["windows-1251", "ibm866", "iso-8859-5", "x-mac-cyrillic", "ibm855"];
const ARABIC = ["windows-1256", "iso-8859-6"];

/** By the name of the locale. English must be first: other languages quote it. */
export const LANGUAGES: Record<string, Language> = {
  en: { rarity: 0, encodings: WESTERN },
  de: { rarity: 0, encodings: WESTERN },
  fr: { rarity: 0, encodings: WESTERN },
  es: { rarity: 0, encodings: WESTERN },
  pt_BR: { rarity: 0, encodings: WESTERN },
  it: { rarity: 1, encodings: WESTERN },
  nl: { rarity: 2, encodings: WESTERN },
  sv: { rarity: 2, encodings: WESTERN },
  da: { rarity: 2, encodings: [...WESTERN, "ibm865"] },
  fi: { rarity: 3, encodings: WESTERN },
  ca: { rarity: 4, encodings: WESTERN },
  is: { rarity: 6, encodings: WESTERN },
  et: { rarity: 6, encodings: [...WESTERN, ...BALTIC] },
  pl: { rarity: 2, encodings: CENTRAL },
  cs: { rarity: 3, encodings: CENTRAL },
  hu: { rarity: 3, encodings: CENTRAL },
  sk: { rarity: 4, encodings: CENTRAL },
  hr: { rarity: 4, encodings: CENTRAL },
  sl: { rarity: 5, encodings: CENTRAL },
  ro: { rarity: 4, encodings: [...CENTRAL, "iso-8859-16"] },
  tr: { rarity: 3, encodings: ["windows-1254", "ibm857"] },
  lt: { rarity: 6, encodings: BALTIC },
  lv: { rarity: 6, encodings: BALTIC },
  vi: { rarity: 7, encodings: ["windows-1258"] },
  ru: { rarity: 1, encodings: [...CYRILLIC, "koi8-r"] },
  uk: { rarity: 4, encodings: [...CYRILLIC, "koi8-u"] },
  bg: { rarity: 4, encodings: CYRILLIC },
  sr: { rarity: 6, encodings: CYRILLIC },
  be: { rarity: 7, encodings: CYRILLIC },
  el: { rarity: 4, encodings: ["windows-1253", "iso-8859-7", "ibm737"] },
  he: { rarity: 4, encodings: ["windows-1255", "ibm862"] },
  ar: { rarity: 4, encodings: ARABIC },
  fa: { rarity: 6, encodings: ARABIC },
  th: { rarity: 4, encodings: ["windows-874"] },
  zh_CN: { rarity: 1, encodings: ["gb18030"] },
  zh_TW: { rarity: 3, encodings: ["big5", "gb18030"] },
  ja: { rarity: 1, encodings: ["shift_jis", "euc-jp"] },
  ko: { rarity: 2, encodings: ["euc-kr"] },
};

/** How unusual an encoding is among those of its language, in bits. */
export function rarityOf(encoding: string): number {
  // It is also what most programs assume, and so where stray symbols come from.
  if (encoding === "windows-1252") return -2;
  if (/^(?:iso-8859-(?:2|7)|koi8|euc-jp)/.test(encoding)) return 2;
  if (/^(?:iso-8859-|ibm(?:437|850|866)|macintosh)/.test(encoding)) return 4;
  return /^(?:ibm|x-mac)/.test(encoding) ? 7 : 0;
}

/** Whether a language is written with thousands of characters. */
export function isIdeographic(locale: string): boolean {
  return /^(?:zh|ja|ko)/.test(locale);
}

/** Statistics spell a cost in half bits as the character this far into ASCII. */
export const COST_ZERO = 0x30;
