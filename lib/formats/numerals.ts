/** The numbers of list items, in formats that go by Word's names for them. */

const ROMAN = Object.entries(
  {
    M: 1000,
    CM: 900,
    D: 500,
    CD: 400,
    C: 100,
    XC: 90,
    L: 50,
    XL: 40,
    X: 10,
    IX: 9,
    V: 5,
    IV: 4,
    I: 1,
  },
);
const SMALL_WORDS = ("Zero One Two Three Four Five Six Seven Eight Nine Ten Eleven Twelve " +
  "Thirteen Fourteen Fifteen Sixteen Seventeen Eighteen Nineteen Twenty").split(" ");
const ORDINAL_WORDS = ("Zeroth First Second Third Fourth Fifth Sixth Seventh Eighth Ninth Tenth " +
  "Eleventh Twelfth").split(" ");
/** Formats that go through a series of signs. */
const SERIES: Record<string, string> = {
  lowerLetter: "abcdefghijklmnopqrstuvwxyz",
  upperLetter: "ABCDEFGHIJKLMNOPQRSTUVWXYZ",
  lowerGreek: "αβγδεζηθικλμνξοπρστυφχψω",
  russianLower: "абвгдежзиклмнопрстуфхцчшщыэюя",
  russianUpper: "АБВГДЕЖЗИКЛМНОПРСТУФХЦЧШЩЫЭЮЯ",
  hebrew2: "אבגדהוזחטיכלמנסעפצקרשת",
  arabicAlpha: "أبتثجحخدذرزسشصضطظعغفقكلمنهوي",
  ganada: "가나다라마바사아자차카타파하",
  chosung: "ㄱㄴㄷㄹㅁㅂㅅㅇㅈㅊㅋㅌㅍㅎ",
  aiueoFullWidth:
    "アイウエオカキクケコサシスセソタチツテトナニヌネノハヒフヘホマミムメモヤユヨラリルレロワヲン",
  irohaFullWidth:
    "イロハニホヘトチリヌルヲワカヨタレソツネナラムウヰノオクヤマケフコエテアサキユメミシヱヒモセスン",
  ideographTraditional: "甲乙丙丁戊己庚辛壬癸",
  chicago: "*†‡§",
};

/** A number in a format. Digits stand in where the format is unknown or has no such number. */
export function numeral(number: number, format: string): string {
  if (format === "none" || format === "bullet") return "";
  if (number < 1 || number > 3999) return String(number);
  if (Object.hasOwn(SERIES, format)) {
    const signs = SERIES[format];
    return signs[(number - 1) % signs.length].repeat(Math.ceil(number / signs.length));
  }
  if (format === "lowerAlpha") return alphabetic(number);
  if (format === "upperAlpha") return alphabetic(number).toUpperCase();
  if (format === "upperRoman") return roman(number);
  if (format === "lowerRoman") return roman(number).toLowerCase();
  if (format === "decimalZero") return String(number).padStart(2, "0");
  if (format === "cardinalText") return SMALL_WORDS[number] ?? String(number);
  if (format === "ordinalText") return ORDINAL_WORDS[number] ?? ordinal(number);
  if (format === "ordinal") return ordinal(number);
  if (format.startsWith("decimalEnclosedCircle") && number <= 20) {
    return String.fromCharCode("①".charCodeAt(0) + number - 1);
  }
  if (/^(chinese|japanese|taiwanese)Counting/.test(format) && number < 100) {
    const digit = (value: number): string => "一二三四五六七八九"[value - 1] ?? "";
    const tens = Math.floor(number / 10);
    return (tens > 1 ? digit(tens) : "") + (tens > 0 ? "十" : "") + digit(number % 10);
  }
  return String(number);
}

/** After z, a browser counts aa, ab, where Word counts aa, bb. */
function alphabetic(number: number): string {
  if (number === 0) return "";
  return alphabetic(Math.floor((number - 1) / 26)) + SERIES.lowerLetter[(number - 1) % 26];
}

function roman(number: number): string {
  let text = "";
  for (const [signs, value] of ROMAN) for (; number >= value; number -= value) text += signs;
  return text;
}

function ordinal(number: number): string {
  const isTeen = Math.floor(number / 10) % 10 === 1;
  return number + (!isTeen && ["st", "nd", "rd"][number % 10 - 1] || "th");
}
