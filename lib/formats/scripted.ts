/** Raised and lowered text, written so that 10³ does not read as 103. */

const LEVEL = "0123456789+-−=()";
const SCRIPTS = {
  raised: { sign: "^", forms: "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻⁼⁽⁾" },
  lowered: { sign: "_", forms: "₀₁₂₃₄₅₆₇₈₉₊₋₋₌₍₎" },
};

export function scripted(text: string, { script }: { script?: string }): string {
  // These signs are raised as they are.
  if (/^[®™©°*†‡′″ºª]+$/.test(text)) return text;
  const { sign, forms } = SCRIPTS[script === "raised" ? "raised" : "lowered"];
  return /^[\d+\-−=()]+$/.test(text)
    ? text.replace(/./g, (character) => forms[LEVEL.indexOf(character)])
    : `${sign}(${text})`;
}
