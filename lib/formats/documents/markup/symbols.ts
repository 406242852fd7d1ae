/** Symbol fonts draw signs in place of letters: "m" in Symbol is μ, and "J" in Wingdings is ☺. */

/** From code 0x20 on. A space, after the first, is a code with no known sign. */
const SYMBOL = " !∀#∃%&∋()∗+,−./0123456789:;<=>?≅ΑΒΧΔΕΦΓΗΙϑΚΛΜΝΟΠΘΡΣΤΥςΩΞΨΖ[∴]⊥_" +
  `‾αβχδεφγηιϕκλμνοπθρστυϖωξψζ{|}∼${" ".repeat(33)}` +
  "€ϒ′≤⁄∞ƒ♣♦♥♠↔←↑→↓°±″≥×∝∂•÷≠≡≈…⏐⎯↵ℵℑℜ℘⊗⊕∅∩∪⊃⊇⊄⊂⊆∈∉∠∇®©™∏√⋅¬∧∨⇔⇐⇑⇒⇓" +
  "◊〈®©™∑⎛⎜⎝⎡⎢⎣⎧⎨⎩⎪ 〉∫⌠⎮⌡⎞⎟⎠⎤⎥⎦⎫⎬⎭";

/** Pairs of a code, as the letter that has it, and its sign. */
const DINGBATS: Record<string, string> = {
  "wingdings": '!✏"✂(☎*✉6⌛7⌨A✌E☜F☞G☝H☟J☺L☹N☠Q✈R☼T❄l●m❍n■o□p□q❑r❒s⬧t⧫u◆v❖w⬥x⌧' +
    "\x81①\x82②\x83③\x84④\x85⑤\x86⑥\x87⑦\x88⑧\x89⑨\x8a⑩\x8c❶\x8d❷\x8e❸\x8f❹\x90❺\x9e·\x9f•" +
    "\xa0▪¡○¤◉¥◎§▪¨☐«★Ø➢ß←à→á↑â↓ç←è→é↑ê↓ï⇦ð⇨ñ⇧ò⇩ó⬄û✗ü✓ý☒þ☑",
  "wingdings 2": "O✗P✓Q☒R☑S☒T☒£☐\x97•",
  "webdings": "a✓r✗c☐g■n●",
};

export function isSymbolFont(font: string | undefined): font is string {
  return font !== undefined && /^(symbol|w(ing|eb)dings( \d)?)$/i.test(font);
}

/** Text in a font, with the signs that it draws. Their codes may be moved up to U+F000. */
export function inFont(text: string, font: string | undefined): string {
  if (!isSymbolFont(font)) return text;
  const name = font.toLowerCase();
  return text.replace(/[!-\xff\uf020-\uf0ff]/g, (character) => {
    const code = character.charCodeAt(0) & 0xff;
    if (code === 0x20) return " ";
    const sign = name === "symbol" ? SYMBOL[code - 0x20] : dingbat(DINGBATS[name] ?? "", code);
    return sign?.trim() || `[${font} symbol ${code}]`;
  });
}

function dingbat(pairs: string, code: number): string | undefined {
  for (let at = 0; at < pairs.length; at += 2) {
    if (pairs.charCodeAt(at) === code) return pairs[at + 1];
  }
}
