/** The pieces of TeX that equations are written in. Signs such as α and ≤ stay as they are. */

const ESCAPES: Record<string, string> = { "\\": "\\backslash ", "^": "\\^{}", "~": "\\sim " };
const OPERATORS: Record<string, string> = {
  "∑": "\\sum",
  "∏": "\\prod",
  "∐": "\\coprod",
  "∫": "\\int",
  "∬": "\\iint",
  "∭": "\\iiint",
  "∮": "\\oint",
  "⋃": "\\bigcup",
  "⋂": "\\bigcap",
};
/** Each accent has a combining form and spacing ones. */
const ACCENTS = Object.entries({
  hat: "\u0302^ˆ",
  tilde: "\u0303~˜",
  bar: "\u0304\u0305¯‾",
  dot: "\u0307˙",
  ddot: "\u0308¨",
  check: "\u030cˇ",
  vec: "\u20d7→",
  overbrace: "⏞︷",
});

export function equation(tex: string): string {
  return tex.trim() && `$${tex.trim()}$`;
}

export function escaped(text: string): string {
  // U+2061 to U+2064 are operators that are never drawn.
  return text.replace(/[\u2061-\u2064]/g, "")
    .replace(/[\\^~{}$%&#_]/g, (sign) => ESCAPES[sign] ?? `\\${sign}`);
}

export function operator(sign: string): string {
  return Object.hasOwn(OPERATORS, sign) ? `${OPERATORS[sign]} ` : escaped(sign);
}

export function scripts(base: string, { below = "", above = "" }): string {
  const atom = /^(.|\\?[\p{L}\d]+)$/u.test(base.trim()) ? base.trim() : `{${base}}`;
  return atom + (below && `_{${below}}`) + (above && `^{${above}}`);
}

export function fraction(top: string, bottom: string, hasBar: boolean): string {
  return hasBar ? `\\frac{${top}}{${bottom}}` : `{${top} \\atop ${bottom}}`;
}

export function root(base: string, degree = ""): string {
  return `\\sqrt${degree && `[${degree}]`}{${base}}`;
}

/** `base` under an accent, if `sign` is one. */
export function accented(base: string, sign: string): string | undefined {
  const name = ACCENTS.find(([, signs]) => sign.length === 1 && signs.includes(sign))?.[0];
  return name && `\\${name}{${base}}`;
}

export function matrix(rows: string[][]): string {
  return `\\begin{matrix}${rows.map((row) => row.join(" & ")).join(" \\\\ ")}\\end{matrix}`;
}
